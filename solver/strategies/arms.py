"""The ways to spend an episode on an optimisation problem. Each starts and ends at the root."""

import random
from collections.abc import Callable
from typing import Protocol

from solver.core.literal import INFINITY, NONE
from solver.native import release, span_of
from solver.search.cores import Cores
from solver.search.loop import Status
from solver.search.neighbourhoods import Neighbourhoods, Shape
from solver.search.state import Solver
from solver.strategies.driver import Driver, Steps


class Arm(Protocol):
    name: str

    def episode(self) -> Steps[None]: ...

    def close(self) -> None: ...


class TreeSearch:
    """Plain branch and bound, which leaps ahead when solutions improve only in small steps."""

    CRAWL = 30  # steps, at the present rate, from here to the bound

    def __init__(self, driver: Driver, conflicts: int) -> None:
        self.name, self.driver, self.conflicts = "search", driver, conflicts
        self.until = INFINITY  # the work at which an episode ends in any case
        self.small_steps = 0
        self.patience = 2

    def episode(self) -> Steps[None]:
        driver = self.driver
        previous, start = driver.best, driver.conflicts
        status = yield from driver.explore(self.conflicts, until=self.until)
        if status != Status.SOLUTION or previous is None or driver.best is None:
            return
        step = previous - driver.best
        self.small_steps += self.CRAWL * step < driver.best - driver.bound
        if self.small_steps >= self.patience:
            self.small_steps = 0
            yield from self.leap(2 * step, 2 * (driver.conflicts - start) + 50)

    def leap(self, stride: int, conflicts: int) -> Steps[None]:
        """Ask for ever larger improvements, and bisect once one is refuted."""
        driver = self.driver
        driver.strategy = "leap"
        self.patience *= 2
        while driver.best is not None and stride > 1:
            best, target = driver.best, max(driver.best - stride, driver.bound)
            status = yield from aim_for(driver, target, conflicts)
            if status == Status.LIMIT:
                return
            if status == Status.SOLUTION:
                self.patience = 2
                stride = 2 * (best - driver.best)
            stride = min(stride, (driver.best - driver.bound + 1) // 2)

    def close(self) -> None:
        pass


def aim_for(driver: Driver, target: int, conflicts: int, until: int = INFINITY) -> Steps[Status]:
    """Look for an objective of at most the target; if there is none, the bound rises."""
    yield from driver.settle()
    driver.solver.assumptions.literals.push(driver.engine.leq(driver.solver.objective, target))
    status = yield from driver.explore(conflicts, is_brief=until == INFINITY, until=until)
    driver.restart()
    if status == Status.EXHAUSTED:
        driver.limit_objective(target + 1, INFINITY)
    return status


class BoundProbe:
    """Aims at a point just above the bound, which moves up after each refutation."""

    def __init__(self, driver: Driver) -> None:
        self.name, self.driver = "probe", driver
        self.share = 0.25  # of the gap

    def episode(self) -> Steps[None]:
        driver = self.driver
        assert driver.best is not None
        target = driver.bound + int(self.share * (driver.best - 1 - driver.bound))
        status = yield from aim_for(driver, target, 300)
        self.share = self.share / 2 if status == Status.LIMIT else min(2 * self.share + 0.01, 0.5)

    def close(self) -> None:
        pass


class Lookahead:
    """Activity search that follows the objective's bound, whatever the best solution has."""

    def __init__(self, driver: Driver, candidates: int, conflicts: int) -> None:
        self.name, self.driver = "lookahead", driver
        self.candidates, self.last_conflict = candidates, driver.conflicts + conflicts

    def episode(self) -> Steps[None]:
        solver = self.driver.solver
        usual = solver.lookahead_candidates
        if self.driver.conflicts < self.last_conflict:
            solver.lookahead_candidates = self.candidates
        yield from self.driver.explore(100, is_brief=True)
        solver.lookahead_candidates = usual

    def close(self) -> None:
        pass


class NeighbourhoodSearch:
    """Picks a shape by its past success, and adapts its size to be solved half the time."""

    CONFLICTS = 50

    def __init__(
        self,
        driver: Driver,
        describe: Callable[[Solver, Neighbourhoods], None],
        seed: int,
        kept: float,
    ) -> None:
        """With `kept` above zero, the model fixes that share of the variables, at random."""
        self.name, self.driver, self.kept = "lns", driver, kept
        self.random = random.Random(seed)
        self.neighbourhoods = Neighbourhoods()
        self.neighbourhoods.random.seed(self.random.getrandbits(30))
        describe(driver.solver, self.neighbourhoods)
        self.neighbourhoods.find_timed(driver.solver)
        shapes = [Shape.RANDOM] if len(self.neighbourhoods.variables) else []
        if shapes and not kept:
            shapes += [Shape.SEGMENT, Shape.VALUES, Shape.GRAPH]
            shapes += [Shape.COSTLY] * (len(driver.solver.objective_terms) > 1)
        if len(self.neighbourhoods.timed) > 3 and not kept:
            shapes += [Shape.WINDOW, Shape.TASKS]
        self.shares = dict.fromkeys(shapes, 0.2)
        self.merits = dict.fromkeys(shapes, 1.0)
        self.failures = 0
        self.switches_left = 200_000  # each is a variable for good

    def episode(self) -> Steps[None]:
        driver, solver = self.driver, self.driver.solver
        if not self.shares or not len(solver.best_values):
            yield from driver.explore(self.CONFLICTS)
            return
        (shape,) = self.random.choices(list(self.merits), list(self.merits.values()))
        driver.strategy = f"lns {shape.name.lower()}"
        self.neighbourhoods.assume(
            solver, shape, 1 - self.kept if self.kept else self.shares[shape]
        )
        switch = NONE
        if shape >= Shape.WINDOW and len(driver.engine.resources) and self.switches_left:
            self.switches_left -= 1
            switch = self.neighbourhoods.chain_tasks(solver)
            solver.assumptions.literals.push(switch)
        solver.assumptions.is_lenient = True
        status = yield from driver.explore(self.CONFLICTS + self.failures // 2)
        driver.restart()
        if switch:
            self.neighbourhoods.unchain(solver, switch)
        self.failures = 0 if status == Status.SOLUTION else self.failures + 1
        self.merits[shape] = 0.9 * self.merits[shape] + (status == Status.SOLUTION) + 0.02
        if status == Status.EXHAUSTED:
            self.shares[shape] = min(self.shares[shape] * 1.15, 0.95)
        elif status == Status.LIMIT:
            self.shares[shape] = max(self.shares[shape] / 1.15, 0.005)

    def close(self) -> None:
        release(self.neighbourhoods)


class CoreSearch:
    """Finds cores until the assumptions can hold, and then lets in lighter terms."""

    def __init__(self, driver: Driver, constant: int) -> None:
        self.name, self.driver = "core", driver
        self.cores = Cores()
        self.cores.start(driver.solver, constant)

    def episode(self) -> Steps[None]:
        driver, solver = self.driver, self.driver.solver
        self.cores.bound(solver)
        yield from driver.settle()
        self.cores.assume(solver)
        status = yield from driver.explore(500, is_brief=True)
        if status == Status.EXHAUSTED:
            standing = solver.assumptions.standing
            core = {
                index - standing: needed for index, needed in driver.core() if index >= standing
            }
            driver.restart()
            self.cores.relax(solver, span_of(core), span_of(core.values()))
            self.cores.bound(solver)
        elif status == Status.SOLUTION:
            self.cores.descend(solver)

    def close(self) -> None:
        release(self.cores)
