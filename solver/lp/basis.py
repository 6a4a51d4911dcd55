"""Keeps the matrix, the factors and the iterate in step, and computes the last two afresh."""

from solver.lp.factor import Factor
from solver.lp.iterate import NONE, UNKNOWN_WEIGHT, Iterate
from solver.lp.markowitz import Elimination
from solver.lp.matrix import Matrix, PivotRow
from solver.lp.problem import Problem
from solver.lp.sparse import SparseVector
from solver.native import Struct, Vec, entry

LEAST_WEIGHT = 1e-6  # rounding in the updates could make a weight negative


class Basis(Struct):
    problem: Problem
    matrix: Matrix
    factor: Factor
    elimination: Elimination
    state: Iterate
    old_scale: Vec[float]

    moves: SparseVector  # the matrix times the nonbasic moves that the basic values still lack
    inverse_row: SparseVector
    column: SparseVector  # the entering one
    edge: SparseVector  # the inverse times `inverse_row`, for the weights
    whole: SparseVector  # for solves with a dense right side
    pivot_row: PivotRow

    refresh_work: int  # what the last refactorisation cost
    update_work: int  # what the growth of the factors has cost since
    own_work: int

    def basis_work(self) -> int:
        return self.own_work + self.matrix.work + self.factor.work + self.elimination.work

    @entry
    def rebuild(self) -> None:
        """Take up a changed problem, and keep the basis."""
        problem, state = self.problem, self.state
        first_slack, row_count = len(problem.costs), len(problem.sides)
        self.old_scale.assign(problem.scale.all())
        if problem.rescale():
            state.weight.reset(first_slack + row_count, UNKNOWN_WEIGHT)
        for variable in range(first_slack + row_count):
            change = self.old_scale[variable] / problem.scale[variable]
            state.low[variable] *= change
            state.high[variable] *= change
            state.value[variable] *= change
        for row in range(row_count):
            state.low[first_slack + row], state.high[first_slack + row] = problem.slack_bounds(row)
        self.matrix.load(problem)
        for vector in (self.moves, self.inverse_row, self.column, self.edge, self.whole):
            vector.reset(row_count)
        self.pivot_row.reset(first_slack + row_count)
        state.cost.resize(first_slack + row_count)
        state.reduced.resize(first_slack + row_count)
        state.direction.resize(first_slack + row_count)
        state.basic.clear()
        for variable, position in enumerate(state.position):
            if position != NONE:
                state.basic.push(variable)
        state.is_perturbed = False
        self.refactorise()

    @entry
    def restart(self) -> None:
        """Go back to the basis of slacks, when the numbers have broken down."""
        state, first_slack = self.state, len(self.problem.costs)
        state.position.reset(len(state.position), NONE)
        state.value.assign(state.low.all())
        for row in range(len(state.basic)):
            state.basic[row] = first_slack + row
        state.is_perturbed = False
        self.refactorise()

    @entry
    def refactorise(self) -> None:
        state, started = self.state, self.basis_work()
        self.elimination.run(self.matrix.columns, state.basic.all(), len(state.basic))
        self.factor.load(self.elimination)
        for pivot in self.elimination.pivots:
            if state.position[pivot.variable] == NONE:
                state.weight[pivot.variable] = UNKNOWN_WEIGHT
        for variable in state.basic:
            state.position[variable], state.value[variable] = NONE, 0.0
        for pivot in self.elimination.pivots:
            state.basic[pivot.row], state.position[pivot.variable] = pivot.variable, pivot.row
        self.compute_duals()
        self.compute_values()
        self.refresh_work, self.update_work = self.basis_work() - started, 0
        for variable in state.basic:
            if state.weight[variable] == UNKNOWN_WEIGHT:
                has_only_slacks = len(self.elimination.variables) == 0
                state.weight[variable] = 1.0 if has_only_slacks else self.invert_row(variable)

    @entry
    def compute_duals(self) -> None:
        """Also puts each nonbasic variable on its proper bound, so `compute_values` must follow."""
        state, problem, whole = self.state, self.problem, self.whole
        if not state.is_perturbed:
            state.cost.reset(len(state.cost), 0.0)
            shrink = 1.0 / problem.cost_scale
            for column in range(len(problem.costs)):
                state.cost[column] = problem.costs[column] * problem.scale[column] * shrink
        for position, variable in enumerate(state.basic):
            whole.values[position] = state.cost[variable]
        whole.find_support()
        self.factor.btran(whole, False)
        state.duals.assign(whole.values.part(0, len(state.basic)))
        state.reduced.assign(state.cost.all())
        for row in whole.support():
            self.matrix.rows.subtract(row, whole.values[row], state.reduced.all())
            self.own_work += self.matrix.rows.size(row)
        for variable, position in enumerate(state.position):
            if position == NONE:
                state.value[variable] = state.choose_bound(variable)
            else:
                state.reduced[variable] = state.direction[variable] = 0.0
            self.matrix.set_priced(variable, state.direction[variable] != 0.0)
        self.own_work += 4 * len(state.position)

    @entry
    def compute_values(self) -> None:
        """Correct the basic values by the rows' residuals, which worn factors also do well."""
        state, whole = self.state, self.whole
        self.moves.clear()
        whole.values.reset(len(whole.values), 0.0)
        objective = 0.0
        for variable, value in enumerate(state.value):
            if value != 0.0:
                self.matrix.columns.subtract(variable, value, whole.values.all())
                self.own_work += self.matrix.columns.size(variable)
                objective += state.cost[variable] * value
        whole.find_support()
        self.factor.ftran(whole, False)
        state.suspects.clear()
        state.is_suspect.reset(len(state.value), False)
        for position, variable in enumerate(state.basic):
            state.value[variable] += whole.values[position]
            objective += state.cost[variable] * whole.values[position]
            state.inspect(variable)
        state.objective, state.travel = objective, 0.0
        self.own_work += len(state.value) + 4 * len(state.basic)

    @entry
    def invert_row(self, variable: int) -> float:
        """Compute a basic variable's `inverse_row`, and return its weight."""
        row, norm = self.inverse_row, 0.0
        row.clear()
        row.add(self.state.position[variable], 1.0)
        self.factor.btran(row, True)
        for index in row.support():
            norm += row.values[index] * row.values[index]
        return max(LEAST_WEIGHT, norm)

    def compute_reduced_cost(self, variable: int) -> float:
        self.own_work += self.matrix.columns.size(variable)
        return self.state.cost[variable] - self.matrix.columns.dot(variable, self.state.duals.all())

    def move(self, variable: int, target: float) -> None:
        """Move a nonbasic variable. The basic ones follow in `settle`."""
        state = self.state
        step = target - state.value[variable]
        if step != 0.0:
            state.value[variable] = target
            state.objective += step * state.reduced[variable]
            state.travel += abs(step)
            self.matrix.columns.scatter(variable, step, self.moves)
            self.own_work += 2 * self.matrix.columns.size(variable)

    def settle(self) -> None:
        if self.moves.count > 0:
            self.factor.ftran(self.moves, False)
            self.step_along(self.moves, 1.0)
            self.moves.clear()

    @entry
    def step_along(self, solved: SparseVector, step: float) -> None:
        state, longest = self.state, 0.0
        for position in solved.support():
            variable, change = state.basic[position], step * solved.values[position]
            state.value[variable] -= change
            longest = max(longest, abs(change))
            state.inspect(variable)
        state.travel += longest
        self.own_work += 3 * solved.count
