"""A worker's side of a cluster: one warm solver, which searches a cube for a while at a time."""

import functools
import hashlib
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from solver.core.engine import Outcome
from solver.core.literal import Literal, at_least, variable_of
from solver.native import Vec, span_of
from solver.options import Options
from solver.parallel.connection import ClusterError
from solver.parallel.splitting import choose_splits
from solver.strategies.solo import Found, Job, Solo
from solver.strategies.statistics import counters

POLL = 0.2  # seconds between looks at the incumbent
STOP = "stop"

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


class Report(NamedTuple):
    solutions: list[Found]
    is_closed: bool
    splits: list[Literal]
    core: set[int]
    solver: str
    counters: dict[str, int]
    seconds: float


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

    def settle(self) -> None:
        self.job.solver.backtrack(0)
        while self.job.solver.engine.propagate() == Outcome.PAUSED:
            pass

    def start(self, cube: Cube) -> Solo:
        """What follows from the cube must not become a fact at the root, hence the guard."""
        engine, wishes = self.job.solver.engine, self.job.wishes
        self.settle()
        guard = engine.new_variable(0, 1)
        engine.variables[variable_of(guard)].weight = 0
        wishes = replace(wishes, standing=[*wishes.standing, *cube.literals], own_search=None)
        return Solo(self.job._replace(wishes=wishes, guard=at_least(guard, 1)))

    def split(self, cube: Cube) -> list[Literal]:
        self.settle()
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


def search_cube(order: Order, content: bytes, cube: Cube) -> Report:
    """The task that Dask runs."""
    import distributed

    worker, client = distributed.get_worker(), distributed.get_client()
    if order.identity != identity():
        raise mismatch(worker.address)
    warm = warm_solver(order, content)
    solo, start = warm.start(cube), time.monotonic()
    incumbent, polled = client.get_metadata(order.key, STOP), start

    def adopt_incumbent(*_: object) -> None:
        if isinstance(incumbent, int):
            solo.driver.improve_on(incumbent)

    solo.driver.at_root.append(adopt_incumbent)
    solutions, is_closed = [], False
    for found in solo.steps():
        if found is not None and found.objective is None:
            solutions.append(found)
        elif found is not None:
            warm.best = found
            worker.log_event(order.key, list(found))
        now = time.monotonic()
        if now > polled + POLL:
            incumbent, polled = client.get_metadata(order.key, STOP), now
        is_enough = bool(solutions) and not len(warm.job.solver.outputs)
        if now > start + cube.seconds or incumbent == STOP or is_enough:
            break
    else:
        is_closed = True
    core = solo.core() if is_closed and not solutions else set()
    splits = [] if is_closed else warm.split(cube)
    solutions += [warm.best] if warm.best else []  # an event may be lost, but a report is not
    name = f"{worker.id} {threading.get_ident()}"
    return Report(
        solutions,
        is_closed,
        splits,
        core,
        name,
        counters(warm.job.solver),
        time.monotonic() - start,
    )
