"""MiniZinc's `on_restart`: at each restart some variables take values from the search so far."""

import itertools
import random
from collections.abc import Iterator
from enum import IntEnum

from flatzinc.instance.locator import Locator
from flatzinc.reader.columns import Operand, index_of
from solver.core.literal import Literal, View, at_least
from solver.search.restarts import luby
from solver.strategies.driver import Complete, Driver, Event, Steps


class Outcome(IntEnum):
    """MiniZinc's STATUS: how the last restart ended."""

    START = 1
    UNKNOWN = 2
    UNSAT = 3
    SAT = 4


class OnRestart:
    def __init__(
        self, calls: Iterator[tuple[str, list[list[Operand]]]], locator: Locator, seed: int
    ) -> None:
        self.random = random.Random(seed)
        self.statuses: list[View] = []
        self.markers: list[View] = []
        self.draws: list[tuple[int, int, View]] = []
        self.copies: list[tuple[View, View, bool]] = []  # and whether only from solutions
        self.remembered: dict[View, int] = {}
        for name, arguments in calls:
            last = locator.view_of(arguments[-1][0])
            if name.endswith("status"):
                self.statuses.append(last)
            elif name.endswith("complete"):
                self.markers.append(last)
            elif name.endswith("uniform_int"):
                low, high = index_of(arguments[0][0]), index_of(arguments[1][0])
                self.draws.append((low, max(low, high), last))
            else:
                self.copies.append((locator.view_of(arguments[0][0]), last, "_sol_" in name))

    def assumptions(self, driver: Driver, outcome: Outcome) -> Iterator[Literal]:
        values = {view: int(outcome) for view in self.statuses} | self.remembered
        values |= {view: self.random.randint(low, high) for low, high, view in self.draws}
        for view, value in values.items():
            yield driver.engine.geq(view, value)
            yield driver.engine.leq(view, value)

    def remember(self, driver: Driver, is_solution: bool) -> None:
        for source, target, needs_solution in self.copies:
            if is_solution or (not needs_solution and driver.engine.is_fixed(source)):
                self.remembered[target] = driver.engine.lower(source)

    def __call__(self, driver: Driver) -> Steps[None]:
        """Runs until the model marks the search complete, or no solution is left at all."""
        solver, outcome, is_marked = driver.solver, Outcome.START, False
        for count in itertools.count():
            yield from driver.settle()
            driver.strategy = "on_restart"
            for literal in self.assumptions(driver, outcome):
                solver.assumptions.literals.push(literal)
            start = driver.conflicts
            outcome, allowance = Outcome.UNSAT, max(solver.restarts.scale, 50) * luby(count)
            for event in driver.explore(allowance):
                if event is Event.SOLUTION:
                    outcome = Outcome.SAT
                    self.remember(driver, is_solution=True)
                    is_marked = any(driver.engine.lower(marker) for marker in self.markers)
                yield event
            if is_marked:
                raise Complete
            if outcome != Outcome.SAT:
                is_cut_short = driver.conflicts - start >= allowance
                outcome = Outcome.UNKNOWN if is_cut_short else Outcome.UNSAT
                is_marked = self.is_marked_by_assumptions(driver)
                self.remember(driver, is_solution=False)
                if is_marked:
                    raise Complete

    def is_marked_by_assumptions(self, driver: Driver) -> bool:
        """A marker counts when it follows from the assumptions, not from a decision."""
        engine, floor = driver.engine, driver.solver.assumptions.floor
        return any(
            engine.lower(marker) and engine.level_of(at_least(marker, 1)) <= floor
            for marker in self.markers
        )
