"""Runs the rules of presolve to a fixpoint, within a budget of work."""

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from solver.model.model import Model
from solver.native import Struct, release
from solver.presolve.cliques import Cliques, find_exactly_ones
from solver.presolve.dominance import Dominance
from solver.presolve.duplicates import Duplicates
from solver.presolve.elimination import Eliminator
from solver.presolve.equivalences import Equivalences
from solver.presolve.locks import Locks, complete_reifications, fix_duals
from solver.presolve.one_hot import OneHots
from solver.presolve.postsolve import Postsolve
from solver.presolve.precedences import Precedences
from solver.presolve.simplify import simplify_slice
from solver.presolve.state import Presolver, Reduction
from solver.presolve.subsumption import subsume_clauses
from solver.presolve.value_symmetry import ValueSymmetry
from solver.presolve.variable_symmetry import VariableSymmetry

MOST_PASSES = 50  # of simplification in a row: bounds that still move are creeping
MOST_ROUNDS = 8
BASE_WORK = 5_000_000  # about as long as the solver takes to start
WORK_PER_OPERAND = 120
ALLOWANCE_PER_OPERAND = 10
SMALLEST_GAIN = 0.002  # the share of the constraints that a round must change for another to follow


class Scope(NamedTuple):
    """What the run allows presolve to do."""

    may_remove_solutions: bool
    may_rewrite_sums: bool


class Workspace(Struct):
    presolver: Presolver
    duplicates: Duplicates
    equivalences: Equivalences
    cliques: Cliques
    eliminator: Eliminator
    locks: Locks
    dominance: Dominance
    variable_symmetry: VariableSymmetry
    value_symmetry: ValueSymmetry
    one_hots: OneHots
    precedences: Precedences


class Schedule:
    def __init__(
        self, model: Model, postsolve: Postsolve, scope: Scope, tick: Callable[[], None]
    ) -> None:
        self.model, self.tick, self.workspace = model, tick, Workspace()
        presolver = self.presolver = self.workspace.presolver
        presolver.model, presolver.postsolve = model, postsolve
        presolver.may_remove_solutions, presolver.may_rewrite_sums = scope
        presolver.counts.resize(len(Reduction))
        size = len(model.operands) + len(model.constraints)
        presolver.allowance = BASE_WORK // 2 + ALLOWANCE_PER_OPERAND * size
        self.budget = BASE_WORK + WORK_PER_OPERAND * size
        self.simplified_changes = -1

    def may_go_on(self) -> bool:
        self.tick()
        return not self.model.is_infeasible and self.presolver.work < self.budget

    def simplify(self) -> None:
        """Forwards and backwards in turn, so that a chain in either order takes two passes."""
        model = self.model
        for number in range(MOST_PASSES):
            if model.changes == self.simplified_changes or not self.may_go_on():
                break
            self.simplified_changes, done = model.changes, 0
            model.clock += 1
            while done < len(model.constraints):
                self.tick()
                done = simplify_slice(self.presolver, done, number % 2 == 1)
            model.drop_removed()

    def apply(self, *rules: Callable[[Presolver], None]) -> None:
        for rule in rules:
            if self.may_go_on():
                rule(self.presolver)
                self.simplify()

    def reduce(self) -> None:
        workspace, model = self.workspace, self.model
        for _ in range(MOST_ROUNDS):
            changes = model.changes
            self.apply(
                lambda presolver: fix_duals(presolver, workspace.locks),
                lambda presolver: complete_reifications(presolver, workspace.locks),
                workspace.duplicates.merge_all,
                workspace.precedences.merge_literals,
                workspace.equivalences.merge_all,
                subsume_clauses,
                workspace.eliminator.eliminate_all,
            )
            if model.changes - changes <= SMALLEST_GAIN * len(model.constraints):
                break

    def presolve(self) -> None:
        workspace = self.workspace
        self.simplify()
        self.reduce()
        self.budget = max(self.budget, self.presolver.work + self.budget // 2)
        if self.presolver.may_remove_solutions:  # each sees what the one before has added
            self.apply(
                workspace.value_symmetry.order_all,
                lambda presolver: workspace.dominance.add_clauses(presolver, workspace.locks),
                workspace.variable_symmetry.order_all,
            )
        self.apply(workspace.cliques.merge_all, find_exactly_ones)
        if self.presolver.may_rewrite_sums:
            self.apply(workspace.one_hots.recover_all)
        self.apply(workspace.precedences.add_disjunctives)

    def counts(self) -> dict[Reduction, int]:
        return dict(zip(Reduction, self.presolver.counts.to_list(), strict=True))

    def close(self) -> None:
        self.model.drop_removed()
        release(self.workspace)


def presolve(
    model: Model, postsolve: Postsolve, scope: Scope, tick: Callable[[], None]
) -> dict[Reduction, int]:
    with closing(Schedule(model, postsolve, scope, tick)) as schedule:
        schedule.presolve()
        return schedule.counts()


def narrow_domains(model: Model, tick: Callable[[], None]) -> None:
    """Only what each constraint says by itself, which removes no solution and no variable."""
    with closing(Schedule(model, Postsolve(), Scope(False, False), tick)) as schedule:
        schedule.simplify()
