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
    inverse_row: Vec[float]
    fractional: Vec[int]
    keys: Vec[int]
    order: Vec[int]

    @entry
    def separate(self, pool: Pool, lp: Simplex, work_limit: int) -> int:
        """Takes the most fractional columns first. The LP must be unchanged since its solve."""
        work_before, found = pool.work, 0
        self.rank_columns(pool, lp)
        for place in self.order:
            if pool.work - work_before >= work_limit:
                break
            lp.write_inverse_row(self.fractional[place], self.inverse_row)
            self.multiples.items.clear()
            for index, number in enumerate(pool.in_lp):
                self.multiples.suggest(number, self.inverse_row[index])
            pool.work += len(pool.in_lp)
            self.multiples.round(pool.rows.all(), ROUNDING_ROOM)
            if self.rounding.load(pool, self.multiples.items.all()):
                found += self.rounding.cut_best(pool)
        return found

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
