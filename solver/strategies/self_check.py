"""Finds the solutions that the audit holds against the search, on copies of the solver."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from solver.core.literal import NO_VIEW
from solver.native import deep_copy, release
from solver.nogoods.audit import Audit, attach_audit
from solver.options import Options
from solver.search.enumeration import close_branch
from solver.search.state import Solver
from solver.strategies.configure import configure_search
from solver.strategies.driver import Complete, Driver, Event
from solver.strategies.solo import Job, Solo
from solver.strategies.wishes import Wishes

MOST_WITNESSES = 1500
MOST_VALUES = 2_000_000
WORK_WITHOUT_LEARNING = 2_000_000
WORK_WITH_LEARNING = 300_000_000


def audited(job: Job, tick: Callable[[], None]) -> Job:
    """The same job, which raises AssertionError if its search rules out a known solution."""
    solver, plain, learning = job.solver, deep_copy(job.solver), deep_copy(job.solver)
    audit = attach_audit(solver.engine, solver.learner, solver.objective)
    room = min(MOST_WITNESSES, MOST_VALUES // audit.variables + 1)
    try:
        for holder in _solutions(job, plain, learning, room, tick):
            job.capture(holder)
            audit.add_witness(holder.engine)
    finally:
        release(plain)
        release(learning)
    if job.guard:
        audit.assume(job.guard)

    def capture(holder: Solver) -> list[int]:
        own = holder.learner.observer(Audit)
        assert own is not None
        if holder.objective == NO_VIEW:
            own.retire_equal(holder.engine, holder.outputs.all())
        return job.capture(holder)

    return job._replace(capture=capture)


def _solutions(
    job: Job, plain: Solver, learning: Solver, room: int, tick: Callable[[], None]
) -> Iterator[Solver]:
    """Plain backtracking uses no explanation. If it finds nothing, another search is tried."""
    plain.objective = NO_VIEW
    configure_search(plain, Options(learning="none"), None)
    driver, limit = Driver(plain, job.wishes.standing), plain.engine.work + WORK_WITHOUT_LEARNING
    with suppress(Complete):
        while driver.solutions < room and plain.engine.work < limit:
            tick()
            if next(driver.explore()) is Event.SOLUTION:
                yield plain
                if not close_branch(plain, plain.engine.level):
                    return
        if driver.solutions == 0:
            options = Options(free_search=True, minimise="none", random_seed=1)
            asked = job.wishes
            wishes = Wishes(asked.describe, asked.standing, [], asked.objective_constant)
            for found in Solo(Job(learning, options, wishes, job.capture)).steps():
                tick()
                if found:
                    yield learning
                if learning.engine.work > WORK_WITH_LEARNING or (found and found.objective is None):
                    return
