"""Chooses the arms for a run, and shares the work among them."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

from solver.core.literal import INFINITY
from solver.native import Vec
from solver.options import Options
from solver.search.arms import (
    Arm,
    BoundProbe,
    CoreSearch,
    Lookahead,
    NeighbourhoodSearch,
    TreeSearch,
)
from solver.search.driver import Complete, Driver, Event, Steps
from solver.search.enumeration import focus_on_outputs, forbid_outputs, leave_solution, read_outputs
from solver.search.loop import Status
from solver.search.state import Guidance
from solver.search.wishes import Wishes, start_warm

EPISODE = 400  # conflicts
EPISODE_OVERHEAD = 20_000  # the work that stands for the Python around an episode


@dataclass(eq=False, repr=False)
class Account:
    """An arm's claim on the work. Progress raises its weight, and failure lets it sink."""

    make: Callable[[], Arm]
    lowest: float
    highest: float
    weight: float
    used: float = 0.0
    arm: Arm | None = field(default=None)

    def charge(self, work: int, made_progress: bool, total: int) -> None:
        self.used += work / self.weight
        if made_progress:
            self.weight = min(2 * self.weight + 0.1, self.highest)
        else:  # by half for each tenth of the run so far
            self.weight = max(self.weight * 0.5 ** (10 * work / total), self.lowest)


def run(driver: Driver, options: Options, wishes: Wishes) -> Iterator[Event]:
    """Yields solutions and ticks, and ends only when the search is complete."""
    with suppress(Complete):
        if options.lookahead == "on":
            driver.solver.lookahead_candidates = options.lookahead_candidates
        if wishes.own_search is not None:
            yield from wishes.own_search(driver)
        if driver.is_optimising:
            yield from optimise(driver, options, wishes)
        else:
            yield from satisfy(driver, options, wishes)


def episode_length(driver: Driver, options: Options) -> int:
    """A lone fixed search has no reason to come back to the root."""
    is_alone = not driver.at_root and driver.solver.guidance == Guidance.ANNOTATION
    return INFINITY if is_alone or not options.stores_nogoods else EPISODE


def satisfy(driver: Driver, options: Options, wishes: Wishes) -> Steps[None]:
    conflicts = episode_length(driver, options) if driver.at_root else INFINITY
    status = yield from start_warm(driver, wishes)
    while status != Status.SOLUTION:
        yield from driver.settle()
        status = yield from driver.explore(conflicts)
    yield from enumerate_the_rest(driver)


def enumerate_the_rest(driver: Driver) -> Steps[None]:
    """After a first solution: each other assignment of the outputs, once."""
    solver, values = driver.solver, Vec[int]()
    seen: set[bytes] = set()

    def is_new() -> bool:
        read_outputs(solver, values)
        count = len(seen)
        seen.add(hashlib.blake2b(values.to_bytes(), digest_size=16).digest())
        return len(seen) > count

    try:
        is_new()
        driver.restart()
        focus_on_outputs(solver)
        while True:
            for event in driver.explore():
                if event is Event.TICK or is_new():
                    yield event
                else:
                    forbid_outputs(solver, driver.guard)
                    yield Event.TICK
            if not leave_solution(solver):
                return
    finally:
        values.free()


def optimise(driver: Driver, options: Options, wishes: Wishes) -> Steps[None]:
    tree = TreeSearch(driver, episode_length(driver, options))
    accounts = [Account(lambda: tree, 1.0, 1.0, 1.0), *extra_accounts(driver, options, wishes)]
    yield from start_warm(driver, wishes)
    yield from driver.settle()
    while driver.best is None:
        yield from tree.episode()
        if driver.at_root:
            yield from driver.settle()
    lookahead_ends = driver.conflicts + options.lookahead_conflicts
    latest = accounts[0]
    with ExitStack() as cleanup:
        while True:
            account = min(accounts, key=lambda account: account.used)
            if account is not latest or account.arm is not tree or driver.at_root:
                yield from driver.settle()
            if account.arm is None:
                account.arm = account.make()
                cleanup.callback(account.arm.close)
            if driver.conflicts >= lookahead_ends:
                driver.solver.lookahead_candidates = 0
            latest = account
            yield from play(driver, account, account.arm)


def play(driver: Driver, account: Account, arm: Arm) -> Steps[None]:
    solver, engine = driver.solver, driver.engine
    start, solutions, bound, guidance = engine.work, driver.solutions, driver.bound, solver.guidance
    driver.strategy = arm.name
    if not isinstance(arm, TreeSearch) and guidance == Guidance.ALTERNATE:
        solver.guidance = Guidance.ACTIVITY
    yield from arm.episode()
    solver.guidance = guidance
    engine.work += EPISODE_OVERHEAD
    assert driver.best is not None
    closed_gap = 200 * (driver.bound - bound) >= driver.best - bound
    made_progress = driver.solutions > solutions or (closed_gap and arm.name in ("core", "probe"))
    account.charge(engine.work - start, made_progress, engine.work)


def extra_accounts(driver: Driver, options: Options, wishes: Wishes) -> Iterator[Account]:
    if not options.stores_nogoods:
        return
    is_mix = options.free_search and options.search_strategy != "annotation"

    def neighbourhood_search() -> Arm:
        return NeighbourhoodSearch(driver, wishes.describe, options.random_seed, wishes.kept_share)

    if options.lns == "on" or (options.lns == "auto" and wishes.kept_share and not is_mix):
        yield Account(neighbourhood_search, 6.0, 6.0, 6.0)
    elif options.lns == "auto" and is_mix:
        yield Account(neighbourhood_search, 0.15, 4.0, 1.0)
    # A core's consequences are facts at the root, so they must not rest on assumptions.
    has_cores = len(driver.solver.objective_terms) > 1 and not driver.solver.assumptions.standing
    if options.optimiser == "core":
        strict = CoreSearch if has_cores else None
        yield Account(
            lambda: CoreSearch(driver, wishes.objective_constant) if strict else BoundProbe(driver),
            10.0,
            10.0,
            10.0,
        )
    elif options.optimiser == "auto" and is_mix:
        if has_cores:
            yield Account(lambda: CoreSearch(driver, wishes.objective_constant), 0.08, 3.0, 0.5)
        yield Account(lambda: BoundProbe(driver), 0.03, 0.5, 0.1)
    if options.lookahead == "auto" and is_mix:
        limits = options.lookahead_candidates, options.lookahead_conflicts
        yield Account(lambda: Lookahead(driver, *limits), 0.01, 1.0, 0.1)
