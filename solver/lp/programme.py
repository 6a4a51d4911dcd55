"""The relaxation of one model, and its simplex kept in step with the engine's bounds."""

import math

from solver.core.arithmetic import clamp
from solver.core.engine import Engine
from solver.core.literal import Literal, variable_of
from solver.lp.column import Column
from solver.lp.cuts.energy import EnergyCuts
from solver.lp.cuts.subtour import SubtourCuts
from solver.lp.pool import REFUSED, Kind, Pool
from solver.lp.rows import FRACTIONAL, LARGEST_SUM, Row, Sum
from solver.lp.simplex import Simplex
from solver.native import Struct, Vec, entry, i32

CUTOFF_MARGIN = 1e-3  # beyond the objective's bound, so that the exact row is violated too
RELATIVE_MARGIN = 1e-9


class Range(Struct):
    low: int
    high: int


class Programme(Struct):
    columns: Vec[Column]
    parts: Vec[Literal]  # of the columns that have no view
    pool: Pool
    simplex: Simplex
    circuits: Vec[SubtourCuts]
    resources: Vec[EnergyCuts]

    objective: int  # a column; the objective is that times the sign, plus the offset
    objective_sign: int
    objective_offset: int
    objective_row: int  # the objective is at least the costs plus their constant; or REFUSED
    cost_constant: int
    total: Sum

    ranges: Vec[Range]  # by column: as the engine had them when it was last followed
    first_column: Vec[i32]  # by variable of the engine; zero ends a list
    next_column: Vec[i32]
    followed: int  # entries of the trail
    followed_level: int
    followed_serial: int
    is_optimal: bool  # `pool.columns.point` is an optimum within the ranges

    def add_column(self, column: Column) -> int:
        number, variable = len(self.columns), variable_of(column.view)
        self.columns.add()
        self.columns[number] = column
        self.pool.columns.add(0, column.width)
        self.ranges.add().high = column.width
        self.simplex.add_column(0.0, 0.0, float(column.width))
        self.first_column.resize(max(len(self.first_column), variable + 1))
        self.next_column.push(self.first_column[variable])
        if variable:
            self.first_column[variable] = number
        return number

    def set_costs(self, costs: Row) -> None:
        """The objective equals the row's terms plus its low side. The row is used up."""
        self.cost_constant = costs.low
        self.total.start(self.pool.columns)
        self.total.add_row(costs, -1)
        self.total.add(self.objective, self.objective_sign)
        for place, column in enumerate(costs.columns):
            self.simplex.set_cost(column, float(costs.coefficients[place]))
        self.total.write(costs, LARGEST_SUM)
        costs.low = self.cost_constant - self.objective_offset
        self.objective_row = self.pool.add(costs, Kind.ASIDE)

    def first_column_of(self, variable: int) -> int:
        return self.first_column[variable] if variable < len(self.first_column) else 0

    def has_objective(self) -> bool:
        return self.objective_row != REFUSED

    def highest_objective(self) -> int:
        own = self.ranges[self.objective]
        return self.objective_offset + (own.high if self.objective_sign > 0 else -own.low)

    def cutoff(self) -> float:
        """For the costs."""
        if not self.has_objective():
            return math.inf
        highest = float(self.highest_objective() - self.cost_constant)
        return highest + CUTOFF_MARGIN + RELATIVE_MARGIN * abs(highest)

    def work(self) -> int:
        return self.simplex.work() + self.pool.work

    @entry
    def follow(self, engine: Engine) -> None:
        """Take up the engine's bounds: from the trail, unless that has been undone."""
        is_extended = engine.serial_at(self.followed_level) == self.followed_serial
        if is_extended and self.followed_level > 0:
            for position in range(self.followed, len(engine.entries)):
                column = self.first_column_of(variable_of(engine.entries[position].literal))
                while column:
                    self.follow_column(engine, column)
                    column = self.next_column[column]
            self.pool.work += 4 * max(len(engine.entries) - self.followed, 0)
        else:
            for column, own in enumerate(self.columns):
                if own.has_view():
                    self.follow_column(engine, column)
            self.pool.work += 3 * len(self.columns)
        self.followed, self.followed_level = len(engine.entries), engine.level
        self.followed_serial = engine.serial_at(engine.level)

    def follow_column(self, engine: Engine, column: int) -> None:
        own, known = self.columns[column], self.ranges[column]
        low = clamp(engine.lower(own.view), 0, own.width)
        high = clamp(engine.upper(own.view), 0, own.width)
        if engine.level == 0:
            self.pool.columns.low[column], self.pool.columns.high[column] = low, high
        if low == known.low and high == known.high:
            return
        # The cutoff stands for the objective's upper bound. Its lower bound, which the LP itself
        # raises, would make the next basis degenerate.
        if column != self.objective:
            value = self.pool.columns.point[column]
            is_tighter = low >= known.low and high <= known.high
            self.is_optimal &= is_tighter and low - FRACTIONAL <= value <= high + FRACTIONAL
            self.simplex.set_bounds(column, float(low), float(high))
        known.low, known.high = low, high

    @entry
    def count_open(self, engine: Engine) -> int:
        """Columns that are not fixed at the root."""
        count = 0
        for column in self.columns:
            if not column.has_view():
                count += 1
            else:
                low = max(engine.root_lower(column.view), 0)
                count += low < min(engine.root_upper(column.view), column.width)
        return count
