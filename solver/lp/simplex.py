"""A bounded dual simplex that is made to be solved again after small changes.

It minimises `cost . x` over boxed columns and rows `low <= a . x <= high`. A `Simplex` of zeros is
an empty LP; it owns only vectors, so `deep_copy` works. Add the columns first. Then, in any order:

- change it: `set_bounds`, `set_cost`, `add_row`, `delete_rows`. Bounds cost only their column's
  length. The others cost one refactorisation at the next solve, however many there were.
- `solve` it, from the basis that it has. `iterations` and `work()` count up over its life.
- read it, after a solve of any status and before the next change: `objective`, `value`, `activity`,
  `reduced_cost`, `place`, `is_slack`, and the `write_` methods, which fill a vector.
- `save` it and `restore` it, for strong branching.

All numbers here are unscaled. In duals and rays, a positive multiplier takes its row's low side
and a negative one its high side, so the sum of the rows is `(y A) . x >= y . sides`. No result is
exact: whatever the numbers do, a solve ends, at worst with `LIMIT`. `random.seed` varies its path.
"""

import math
from enum import IntEnum

from solver.lp.dual import DualSimplex, Status
from solver.lp.factor import Factor
from solver.lp.iterate import NONE, Iterate
from solver.lp.problem import SMALLEST, finite
from solver.native import Span, Vec, entry

__all__ = ["NO_LIMIT", "Place", "Simplex", "Status"]

NO_LIMIT = 1 << 60


class Place(IntEnum):
    BASIC = 0
    AT_LOW = 1  # fixed ones too
    AT_HIGH = 2


class Simplex(DualSimplex):
    is_built: bool  # the matrix, the factors and the iterate are those of the problem
    has_saved: bool
    saved_state: Iterate
    saved_factor: Factor
    saved_update_work: int

    def column_count(self) -> int:
        return len(self.problem.costs)

    def row_count(self) -> int:
        return len(self.problem.sides)

    def invalidate(self) -> None:
        self.is_built = self.has_saved = False

    @entry
    def add_column(self, cost: float, low: float, high: float) -> int:
        """Give the widest bounds that it will have: going beyond them costs a refactorisation."""
        assert self.row_count() == 0
        box = self.problem.boxes.add()
        box.low, box.high = finite(low), max(finite(low), finite(high))
        self.problem.costs.push(finite(cost))
        self.problem.scale.push(1.0)
        self.state.add_variable(box.low, box.high, NONE)
        self.invalidate()
        return self.column_count() - 1

    @entry
    def set_cost(self, column: int, cost: float) -> None:
        self.problem.costs[column] = finite(cost)
        self.invalidate()

    @entry
    def set_bounds(self, column: int, low: float, high: float) -> None:
        """Bounds that cross fix the column at `low`."""
        state, box, scale = self.state, self.problem.boxes[column], self.problem.scale[column]
        least, greatest = finite(low), max(finite(low), finite(high))
        if least < box.low or greatest > box.high:
            box.low, box.high = min(box.low, least), max(box.high, greatest)
            self.invalidate()
        least, greatest = least / scale, greatest / scale
        if least == state.low[column] and greatest == state.high[column]:
            return
        state.low[column], state.high[column] = least, greatest
        if not self.is_built:
            return
        if state.position[column] != NONE:
            state.inspect(column)
            return
        if state.direction[column] == 0.0:
            state.reduced[column] = self.compute_reduced_cost(column)
        self.move(column, state.choose_bound(column))
        self.matrix.set_priced(column, least != greatest)

    @entry
    def add_row(self, columns: Span[int], values: Span[float], low: float, high: float) -> int:
        """The columns must differ. A side may be infinite. The row's slack enters the basis."""
        problem, row = self.problem, self.row_count()
        problem.rows.start_line()
        for place in range(len(columns)):
            if abs(values[place]) >= SMALLEST:
                problem.rows.append(columns[place], finite(values[place]))
        sides = problem.sides.add()
        sides.low = finite(low) if low > -math.inf else -math.inf
        sides.high = max(sides.low, finite(high)) if high < math.inf else math.inf
        problem.scale.push(1.0)
        self.state.add_variable(0.0, 0.0, row)
        self.invalidate()
        return row

    @entry
    def delete_rows(self, doomed: Span[bool]) -> None:
        """Takes a flag for each row, and clears it unless `is_slack`. The rest keep their order."""
        state, kept = self.state, self.column_count()
        for row in range(self.row_count()):
            slack = self.column_count() + row
            doomed[row] = doomed[row] and self.is_slack(row)
            if not doomed[row]:
                state.value[kept], state.weight[kept] = state.value[slack], state.weight[slack]
                state.position[kept] = state.position[slack]
                kept += 1
        if kept < len(state.value):
            for numbers in (state.low, state.high, state.value, state.weight):
                numbers.truncate(kept)
            state.position.truncate(kept)
            self.problem.delete_rows(doomed)
            self.invalidate()

    def build(self) -> None:
        if not self.is_built:
            self.rebuild()
            self.is_built = True

    @entry
    def solve(self, iteration_limit: int, work_limit: int, cutoff: float) -> Status:
        """The limits are for this call. `CUTOFF` means that the objective exceeds the cutoff."""
        work_before = self.work()
        self.build()
        work_left = work_limit - (self.work() - work_before)
        return self.optimise(iteration_limit, work_left, cutoff / self.problem.cost_scale)

    def objective(self) -> float:
        """That of the dual solution: a lower bound, also when the solve did not finish."""
        return self.state.objective * self.problem.cost_scale

    def value(self, column: int) -> float:
        return self.state.value[column] * self.problem.scale[column]

    def activity(self, row: int) -> float:
        return self.value(self.column_count() + row)

    def reduced_cost(self, column: int) -> float:
        reduced = self.state.reduced[column]
        if self.state.direction[column] == 0.0 and self.state.position[column] == NONE:
            reduced = self.compute_reduced_cost(column)
        return reduced * self.problem.cost_scale / self.problem.scale[column]

    def place(self, column: int) -> Place:
        if self.state.position[column] != NONE:
            return Place.BASIC
        return Place.AT_HIGH if self.state.direction[column] < 0.0 else Place.AT_LOW

    def is_slack(self, row: int) -> bool:
        """Whether the row's slack is basic. This may be asked at any time."""
        return self.state.position[self.column_count() + row] != NONE

    @entry
    def write_values(self, values: Vec[float]) -> None:
        """One for each column."""
        values.resize(self.column_count())
        for column in range(self.column_count()):
            values[column] = self.value(column)
        self.own_work += len(values) // 4

    def write_multipliers(self, scaled: Span[float], factor: float, result: Vec[float]) -> None:
        result.resize(self.row_count())
        scale = self.problem.scale.part(self.column_count(), self.row_count())
        for row in range(len(scale)):
            result[row] = scaled[row] * factor / scale[row]
        self.own_work += len(scale) // 2

    @entry
    def write_duals(self, duals: Vec[float]) -> None:
        """One for each row; the reduced costs are `cost - duals A`."""
        self.write_multipliers(self.state.duals.all(), self.problem.cost_scale, duals)

    @entry
    def write_ray(self, ray: Vec[float]) -> None:
        """Straight after `INFEASIBLE`: multipliers whose sum of rows the bounds cannot satisfy."""
        self.write_multipliers(self.inverse_row.values.all(), self.ray_sign, ray)

    @entry
    def write_inverse_row(self, column: int, multipliers: Vec[float]) -> None:
        """Those whose sum of rows has 1 for this basic column, and 0 for the other basic ones."""
        self.invert_row(column)
        scaled = self.inverse_row.values.all()
        self.write_multipliers(scaled, self.problem.scale[column], multipliers)

    @entry
    def save(self) -> None:
        """Remember the columns' bounds, the basis, its factors and its solution."""
        self.build()
        self.settle()
        self.saved_state.copy(self.state)
        self.saved_factor.copy(self.factor)
        self.saved_update_work, self.has_saved = self.update_work, True
        self.count_copy()

    @entry
    def restore(self) -> bool:
        """Go back to the last `save`; False if more than bounds and the basis changed since."""
        if not self.has_saved:
            return False
        self.state.copy(self.saved_state)
        self.factor.copy(self.saved_factor)
        self.update_work = self.saved_update_work
        self.moves.clear()
        for variable, direction in enumerate(self.state.direction):
            self.matrix.set_priced(variable, direction != 0.0)
        self.count_copy()
        return True

    def count_copy(self) -> None:
        entries = len(self.factor.upper_rows.index) + len(self.factor.lower_rows.index)
        self.own_work += 2 * len(self.state.value) + self.row_count() + entries // 2
