"""One solver at work, as the layers above see a search."""

from collections.abc import Callable, Generator
from typing import NamedTuple, Protocol

from solver.core.literal import NONE, Literal
from solver.nogoods.audit import Audit
from solver.options import Options
from solver.search.state import Solver
from solver.strategies.configure import configure_search
from solver.strategies.driver import Driver, Event
from solver.strategies.statistics import Statistics, gather
from solver.strategies.strategy import run
from solver.strategies.wishes import Wishes


class Found(NamedTuple):
    objective: int | None  # as minimised
    values: list[int]
    strategy: str


class Job(NamedTuple):
    solver: Solver
    options: Options
    wishes: Wishes
    capture: Callable[[Solver], list[int]]  # checks the solution that a solver holds, and reads it
    guard: Literal = NONE


class Search(Protocol):
    def steps(self) -> Generator[Found | None, None, None]:
        """Improving or new solutions, and None every few milliseconds. Ends only when complete."""

    def statistics(self) -> Statistics: ...

    def bound(self) -> int | None:
        """Of the objective as minimised, for solutions that are still to be found."""

    def core(self) -> set[int]:
        """When complete: the standing assumptions that the proof needed."""

    def stop(self) -> None:
        """Leave the job's solver alone from now on."""

    def close(self) -> None: ...


class Solo:
    def __init__(self, job: Job) -> None:
        self.job = job
        configure_search(job.solver, job.options, job.wishes.restarts)
        self.driver = Driver(job.solver, job.wishes.standing, job.guard)
        self.driver.advise = job.wishes.advise
        job.solver.wants_advice = job.wishes.advise is not None
        self.audit = job.solver.learner.observer(Audit)
        if self.audit:
            self.driver.on_improvement = self.audit.retire_from

    def steps(self) -> Generator[Found | None, None, None]:
        driver, solver = self.driver, self.job.solver
        for event in run(driver, self.job.options, self.job.wishes):
            if event is Event.TICK:
                yield None
                continue
            objective = driver.engine.lower(solver.objective) if driver.is_optimising else None
            yield Found(objective, self.job.capture(solver), driver.strategy_name())
        if self.audit and self.job.wishes.own_search is None:
            self.audit.confirm_complete()

    def statistics(self) -> Statistics:
        return gather([self.job.solver])

    def bound(self) -> int | None:
        return self.driver.bound if self.driver.is_optimising else None

    def core(self) -> set[int]:
        return {index for index, _ in self.driver.core() if 0 <= index < self.driver.standing}

    def stop(self) -> None:
        pass

    def close(self) -> None:
        pass
