"""Gomory's mixed-integer cuts: the rounding of rows of the simplex tableau."""

import math

from solver.core.sorting import sort_indices
from solver.lp.cuts.rounding import LEAST_FRACTION, ROUNDING_ROOM, Rounding
from solver.lp.exact import Multiples
from solver.lp.pool import Pool, descending_key
from solver.lp.simplex import Place, Simplex
from solver.native import Struct, Vec, entry


class GomoryCuts(Struct):
    rounding: Rounding
    multiples: Multiples
    multipliers: Vec[float]
    fractional: Vec[int]
    keys: Vec[int]
    order: Vec[int]

    @entry
    def separate(self, pool: Pool, lp: Simplex, work_limit: int) -> int:
        """The objective's row, then the most fractional columns'. The LP must be solved."""
        work_before, found = pool.work, 0
        found += self.cut_objective(pool, lp)
        self.rank_columns(pool, lp)
        for place in self.order:
            if pool.work - work_before >= work_limit:
                break
            lp.write_inverse_row(self.fractional[place], self.multipliers)
            found += self.load(pool, 1.0) and self.rounding.cut_best(pool)
        return found

    def cut_objective(self, pool: Pool, lp: Simplex) -> int:
        """Divided by its largest coefficient, the duals' row counts the columns that are needed."""
        lp.write_duals(self.multipliers)
        if not self.load(pool, -1.0):
            return 0
        largest = 1
        for term in self.rounding.distances:
            largest = max(largest, 0 if term.is_row else abs(term.coefficient))
        found = self.rounding.cut(pool, largest)
        return found + (self.load(pool, -1.0) and self.rounding.cut_best(pool))

    def load(self, pool: Pool, sign: float) -> bool:
        self.multiples.items.clear()
        for index, number in enumerate(pool.in_lp):
            self.multiples.suggest(number, sign * self.multipliers[index])
        pool.work += len(pool.in_lp)
        self.multiples.round(pool.rows.all(), ROUNDING_ROOM)
        return self.rounding.load(pool, self.multiples.items.all())

    def rank_columns(self, pool: Pool, lp: Simplex) -> None:
        self.fractional.clear()
        self.keys.clear()
        for column, value in enumerate(pool.columns.point):
            fraction = abs(value - math.floor(value + 0.5))
            if fraction > LEAST_FRACTION and lp.place(column) == Place.BASIC:
                self.fractional.push(column)
                self.keys.push(descending_key(fraction))
        self.order.resize(len(self.keys))
        sort_indices(self.order.all(), self.keys.all())
        pool.work += pool.columns.count() + 20 * len(self.keys)
