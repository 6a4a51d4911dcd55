"""A worker's side of a cluster: one warm solver, which searches a cube for a while at a time."""

import functools
import hashlib
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from solver.core.engine import Outcome
from solver.core.literal import Literal, at_least, variable_of
from solver.machine import memory_use
from solver.native import Vec, span_of
from solver.options import Options
from solver.parallel.connection import ClusterError
from solver.parallel.splitting import choose_splits
from solver.stopping import Stopped
from solver.strategies.solo import Found, Job, Solo
from solver.strategies.statistics import counters

POLL = 0.2  # seconds between looks at the incumbent
NEWS_INTERVAL = 1.0  # seconds, at most, for which the client has no newer counters
STOP = "stop"  # in place of the incumbent, which the client deletes to end its run

MakeJob = Callable[[bytes, Options, ExitStack], Job]


class Order(NamedTuple):
    """What is the same for every cube of a run."""

    key: str  # names the incumbent, and the topic for solutions
    identity: str
    make_job: MakeJob
    options: Options


class Cube(NamedTuple):
    literals: tuple[Literal, ...]
    seconds: float
    splits: int  # literals wanted, if it stays open


class News(NamedTuple):
    """Sent while a cube is being searched. It may be lost, so the report repeats it."""

    solver: str
    counters: dict[str, int]
    found: Found | None


class Report(NamedTuple):
    solutions: list[Found]
    is_closed: bool
    splits: list[Literal]
    core: set[int]
    solver: str
    counters: dict[str, int]
    seconds: float
    is_out_of_memory: bool


@functools.cache
def identity() -> str:
    """Cubes are literals of the engine, so all machines must build it with the same code."""
    digest, root = hashlib.sha256(), Path(__file__).parents[2]
    for package in ("solver", "flatzinc"):
        for path in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r", b""))
    return digest.hexdigest()[:12]


def mismatch(worker: str) -> ClusterError:
    return ClusterError(
        f"worker {worker} has another version of Lazuli, or none: install this one there"
    )


class Warm:
    def __init__(self, order: Order, content: bytes) -> None:
        self.key, self.cleanup = order.key, ExitStack()
        self.job = order.make_job(content, order.options, self.cleanup)
        self.shared = self.job.solver.engine.variable_count()
        self.best: Found | None = None

    def settle(self, tick: Callable[[], None]) -> None:
        self.job.solver.backtrack(0)
        while self.job.solver.engine.propagate() == Outcome.PAUSED:
            tick()

    def start(self, cube: Cube, tick: Callable[[], None]) -> Solo:
        """What follows from the cube must not become a fact at the root, hence the guard."""
        engine, wishes = self.job.solver.engine, self.job.wishes
        self.settle(tick)
        guard = engine.new_variable(0, 1)
        engine.variables[variable_of(guard)].weight = 0
        wishes = replace(wishes, standing=[*wishes.standing, *cube.literals], own_search=None)
        return Solo(self.job._replace(wishes=wishes, guard=at_least(guard, 1)))

    def split(self, cube: Cube, tick: Callable[[], None]) -> list[Literal]:
        self.settle(tick)
        solver, chosen = self.job.solver, Vec[Literal]()
        if not solver.engine.failed:
            given = span_of([*self.job.wishes.standing, *cube.literals])
            choose_splits(solver, given, self.shared, cube.splits, chosen)
        splits = chosen.to_list()
        chosen.free()
        return splits


_local = threading.local()


def warm_solver(order: Order, content: bytes) -> Warm:
    warm: Warm | None = getattr(_local, "warm", None)
    if warm is None or warm.key != order.key:
        _local.warm = None
        if warm is not None:
            warm.cleanup.close()
        warm = _local.warm = Warm(order, content)
    return warm


def search_cube(order: Order, content: bytes, cube: Cube) -> Report | None:
    """The task that Dask runs. There is no report if the run ends outside the cube's search."""
    with suppress(Stopped):
        return _search_cube(order, content, cube)
    return None


def _search_cube(order: Order, content: bytes, cube: Cube) -> Report:
    import distributed

    worker, client = distributed.get_worker(), distributed.get_client()
    if order.identity != identity():
        raise mismatch(worker.address)

    def stop_if_over() -> None:
        if client.get_metadata(order.key, STOP) == STOP:
            raise Stopped

    incumbent = client.get_metadata(order.key, STOP)
    if incumbent == STOP:
        raise Stopped
    warm, name = warm_solver(order, content), f"{worker.id} {threading.get_ident()}"
    solo, solver = warm.start(cube, stop_if_over), warm.job.solver
    start = polled = told = time.monotonic()

    def adopt_incumbent(*_: object) -> None:
        if isinstance(incumbent, int):
            solo.driver.improve_on(incumbent)

    def tell(found: Found | None) -> None:
        if incumbent != STOP:  # or the scheduler would make the run's topic anew
            worker.log_event(order.key, [name, counters(solver), found and list(found)])

    solo.driver.at_root.append(adopt_incumbent)
    solutions, is_closed, is_out_of_memory = [], False, is_over_memory_limit(order.options)
    for found in solo.steps():
        if found is not None and found.objective is None:
            solutions.append(found)
        elif found is not None:
            warm.best = found
            tell(found)
        now = time.monotonic()
        if now > polled + POLL:
            incumbent, polled = client.get_metadata(order.key, STOP), now
            is_out_of_memory = is_over_memory_limit(order.options)
        if now > told + NEWS_INTERVAL:
            tell(None)
            told = now
        is_enough = bool(solutions) and not len(solver.outputs)
        if now > start + cube.seconds or incumbent == STOP or is_enough or is_out_of_memory:
            break
    else:
        is_closed = True
    core = solo.core() if is_closed and not solutions else set()
    splits = [] if is_closed else warm.split(cube, stop_if_over)
    solutions += [warm.best] if warm.best else []
    seconds = time.monotonic() - start
    return Report(
        solutions, is_closed, splits, core, name, counters(solver), seconds, is_out_of_memory
    )


def is_over_memory_limit(options: Options) -> bool:
    return 0 < options.memory_limit < memory_use()[0]
