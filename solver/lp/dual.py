"""The iterations of the dual simplex, and what it does about stalling and rounding.

Every variable is boxed, so any basis is dual feasible once its nonbasic variables are on the right
bounds. Hence there is no first phase, and a perturbation is undone by flips and more dual pivots.
"""

import math
from enum import IntEnum

from solver.core.arithmetic import Random
from solver.lp.basis import LEAST_WEIGHT, Basis
from solver.lp.iterate import DUAL_TOLERANCE, NONE, PRIMAL_TOLERANCE, WRONG_SIGN
from solver.lp.ratio import RatioTest
from solver.native import entry

LEAST_PIVOT = 1e-9  # smaller entries of a pivot row count as zero,
LAST_RESORT_PIVOT = 1e-13  # unless nothing else can enter and the ray proves nothing
DOUBTFUL_PIVOT = 1e-6  # a smaller one is taken from fresh factors only
PIVOT_AGREEMENT = 1e-10  # between the pivot by row and by column; beyond it the factors are worn
ROUNDING = 1e-14  # of a sum, as a share of its terms' magnitudes
HARMLESS_VIOLATION = 1e-6  # is forgiven when no pivot mends it and no ray proves it
UNDERESTIMATE = 4.0  # a weight that was too low by this factor has the choice made again
MOST_UPDATES = 200
LONGEST_TRAVEL = 1e6  # after which rounding in the values may near the primal tolerance
STALL = 20  # degenerate pivots in a row before the costs are perturbed
PERTURBATION = 1e-5  # of a cost; it shrinks each time that it is undone,
SHRINKAGE = 0.1
MOST_UNDOINGS = 3  # and at last is small enough to stay
RANDOM_GRAIN = 1 << 20
PIVOTS_PER_VARIABLE = 30  # a solve that takes more is cycling
ROUNDS_PER_PIVOT = 8  # bounds the rounds that end in a repair and not in a pivot
HUGE = 1e100
PIVOT_WORK = 100  # the fixed cost of a round


class Status(IntEnum):
    OPTIMAL = 0
    INFEASIBLE = 1
    CUTOFF = 2
    LIMIT = 3


class Round(IntEnum):
    CONTINUES = 0
    FOUND_RAY = 1
    FAILED = 2


class DualSimplex(Basis):
    ratio_test: RatioTest
    random: Random
    iterations: int  # over all solves
    ray_sign: float  # the ray is this times `inverse_row`
    degenerate_run: int
    undoings: int  # of the perturbation, in this solve

    def work(self) -> int:
        """About one unit for each multiply-add, over the whole life of the LP."""
        return self.basis_work() + self.ratio_test.work

    @entry
    def optimise(self, iteration_limit: int, work_limit: int, cutoff: float) -> Status:
        """The cutoff is scaled."""
        state, work_before, iterations_before = self.state, self.work(), self.iterations
        pivots = max(0, min(iteration_limit, PIVOTS_PER_VARIABLE * (len(state.value) + STALL)))
        self.undoings = 0
        self.settle()
        for _ in range(ROUNDS_PER_PIVOT * (pivots + len(state.basic) + 1)):
            if not abs(state.objective) + state.travel < HUGE:
                self.restart()
                return Status.LIMIT
            self.own_work += PIVOT_WORK + 2 * len(state.suspects)
            leaving = state.choose_leaving()
            if leaving == NONE or state.objective > cutoff:
                if self.confirm():
                    return Status.CUTOFF if state.objective > cutoff else Status.OPTIMAL
                continue
            if (
                self.iterations - iterations_before >= pivots
                or self.work() - work_before >= work_limit
            ):
                break
            outcome = self.try_pivot(leaving)
            if outcome == Round.FOUND_RAY:
                return Status.INFEASIBLE
            if outcome == Round.FAILED:
                self.restart()
                break
        return Status.LIMIT

    def confirm(self) -> bool:
        """True if the iterate can be reported. Otherwise it is corrected, to be judged again."""
        if self.state.is_perturbed and self.undoings < MOST_UNDOINGS:
            self.undoings += 1
            self.state.is_perturbed = False
            self.compute_duals()
        elif self.state.travel <= LONGEST_TRAVEL:
            return True
        self.compute_values()
        return False

    def perturb(self) -> None:
        """Move the nonbasic costs away from their breakpoints, which leaves the duals alone."""
        state, size = self.state, PERTURBATION
        for _ in range(self.undoings):
            size *= SHRINKAGE
        if self.random.state == 0:
            self.random.seed(0)
        for variable, direction in enumerate(state.direction):
            if direction != 0.0:
                spread = (1 + self.random.below(RANDOM_GRAIN)) / RANDOM_GRAIN
                amount = size * spread * (1.0 + abs(state.cost[variable]))
                self.shift_cost(variable, direction * amount)
        state.is_perturbed = True
        self.degenerate_run = 0
        self.own_work += 4 * len(state.direction)

    def shift_cost(self, variable: int, amount: float) -> None:
        self.state.cost[variable] += amount
        self.state.reduced[variable] += amount
        self.state.objective += amount * self.state.value[variable]

    def try_pivot(self, leaving: int) -> Round:
        state, row = self.state, self.pivot_row
        estimate = state.weight[leaving]
        state.weight[leaving] = self.invert_row(leaving)
        if state.weight[leaving] > UNDERESTIMATE * estimate:
            return Round.CONTINUES
        sign = 1.0 if state.value[leaving] > state.high[leaving] else -1.0
        slope, is_fresh = state.violation(leaving), self.factor.update_count() == 0
        self.matrix.price(self.inverse_row, row)
        entering = self.ratio_test.choose(state, row, sign, slope, LEAST_PIVOT)
        if entering == NONE:
            if self.proves_infeasible(sign):
                self.ray_sign = sign
                return Round.FOUND_RAY
            if not is_fresh or state.travel > 0.0:
                self.refactorise()
                return Round.CONTINUES
            self.matrix.price(self.inverse_row, row)
            entering = self.ratio_test.choose(state, row, sign, slope, LAST_RESORT_PIVOT)
            if entering == NONE:
                return self.forgive(leaving, sign)
        self.column.clear()
        self.matrix.columns.scatter(entering, 1.0, self.column)
        self.factor.ftran(self.column, True)
        by_row, by_column = row.values[entering], self.column.values[state.position[leaving]]
        error = abs(by_row - by_column) / abs(by_row)
        is_sound = error <= PIVOT_AGREEMENT and abs(by_row) >= DOUBTFUL_PIVOT
        if not is_sound and not is_fresh:
            self.refactorise()
            return Round.CONTINUES
        if not error < 0.5:
            return self.forgive(leaving, sign)
        self.pivot(leaving, entering, sign)
        self.update_work += self.factor.growth
        is_worn = self.update_work > self.refresh_work or self.factor.update_count() >= MOST_UPDATES
        if is_worn or not is_sound:
            self.refactorise()
        if self.degenerate_run >= STALL:
            self.perturb()
        return Round.CONTINUES

    def forgive(self, variable: int, sign: float) -> Round:
        state = self.state
        bound = state.high[variable] if sign > 0.0 else state.low[variable]
        if self.ratio_test.slope > HARMLESS_VIOLATION * (1.0 + abs(bound)):
            return Round.FAILED
        state.value[variable] = bound
        return Round.CONTINUES

    def proves_infeasible(self, sign: float) -> bool:
        """Test the ray against the matrix itself, so that worn factors cannot mislead."""
        state, row = self.state, self.pivot_row
        row.wipe()
        for index in self.inverse_row.support():
            self.matrix.rows.scatter(index, sign * self.inverse_row.values[index], row)
            self.own_work += 2 * self.matrix.rows.size(index)
        greatest = magnitude = 0.0  # of a sum that must be zero
        for variable in row.support():
            coefficient = row.values[variable]
            term = max(coefficient * state.low[variable], coefficient * state.high[variable])
            greatest += term
            magnitude += abs(term)
        return -math.inf < greatest < -(0.5 * PRIMAL_TOLERANCE + ROUNDING * magnitude)

    def pivot(self, leaving: int, entering: int, sign: float) -> None:
        state = self.state
        position = state.position[leaving]
        pivot = self.column.values[position]
        for variable in self.ratio_test.flips:
            was_low = state.direction[variable] > 0.0
            state.direction[variable] = -1.0 if was_low else 1.0
            self.move(variable, state.high[variable] if was_low else state.low[variable])
        self.settle()
        gap = state.reduced[entering] * state.direction[entering]
        self.degenerate_run = self.degenerate_run + 1 if gap <= DUAL_TOLERANCE else 0
        if gap < 0.0:  # Harris's test let it pass zero; a step backwards could cycle
            self.shift_cost(entering, -state.reduced[entering])
            state.is_perturbed = state.is_perturbed or gap < -2.0 * WRONG_SIGN

        bound = state.high[leaving] if sign > 0.0 else state.low[leaving]
        step = (state.value[leaving] - bound) / pivot
        self.step_along(self.column, step)
        state.value[leaving] = bound
        state.value[entering] += step
        state.objective += step * state.reduced[entering]
        state.travel += abs(step)
        self.update_duals(leaving, entering)
        self.update_weights(leaving, entering, pivot)

        state.basic[position] = entering
        state.position[entering], state.position[leaving] = position, NONE
        is_fixed = state.low[leaving] == state.high[leaving]
        state.direction[entering], state.direction[leaving] = 0.0, 0.0 if is_fixed else -sign
        self.matrix.set_priced(entering, False)
        self.matrix.set_priced(leaving, not is_fixed)
        state.inspect(entering)
        self.factor.update(position, pivot)
        self.iterations += 1

    def update_duals(self, leaving: int, entering: int) -> None:
        state, row = self.state, self.pivot_row
        step = state.reduced[entering] / row.values[entering]
        if step != 0.0:
            row.subtract_from(state.reduced.all(), step)
            for index in self.inverse_row.support():
                state.duals[index] += step * self.inverse_row.values[index]
            self.own_work += self.inverse_row.count
            self.own_work += len(row.values) // 4 if row.is_dense else row.count
        state.reduced[entering], state.reduced[leaving] = 0.0, -step

    def update_weights(self, leaving: int, entering: int, pivot: float) -> None:
        """Forrest and Goldfarb's recurrence."""
        state, edge, column = self.state, self.edge, self.column
        edge.clear()
        for index in self.inverse_row.support():
            edge.add(index, self.inverse_row.values[index])
        self.factor.ftran(edge, False)
        entering_weight, cross = state.weight[leaving] / (pivot * pivot), 2.0 / pivot
        for position in column.support():
            variable, item = state.basic[position], column.values[position]
            change = item * (item * entering_weight - cross * edge.values[position])
            state.weight[variable] = max(LEAST_WEIGHT, state.weight[variable] + change)
        state.weight[entering] = max(LEAST_WEIGHT, entering_weight)
        self.own_work += 3 * column.count + self.inverse_row.count
