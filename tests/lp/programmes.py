"""Random LPs, held in NumPy arrays beside the simplex that solves them."""

import math

import numpy as np

from solver.lp.simplex import NO_LIMIT, Simplex, Status
from solver.native import Vec, span_of

KINDS = ("plain", "degenerate", "infeasible", "badly scaled", "wide", "sparse")


def vec_of(item, values):
    result = Vec[item]()
    for value in values:
        result.push(item(value))
    return result


def written(write, *arguments):
    result = Vec[float]()
    write(*arguments, result)
    numbers = np.array(result.to_list())
    result.free()
    return numbers


class Programme:
    """The arrays hold small integers. The simplex sees them with rows and columns in other units."""

    def __init__(self, kind, seed, size=25):
        self.kind, self.draw = kind, np.random.default_rng(seed)
        draw, self.lp = self.draw, Simplex()
        count = int(draw.integers(1, 2 * size))
        reach = {"degenerate": 1, "wide": 10**6}.get(kind, 9)
        self.widest_low = -draw.integers(0, reach + 1, count) * (draw.random(count) < 0.3)
        self.widest_high = self.widest_low + draw.integers(0, reach + 1, count) + (reach == 1)
        self.low, self.high = self.widest_low.copy(), self.widest_high.copy()
        self.inside = draw.integers(self.low, self.high + 1)
        self.costs = draw.integers(-20, 21, count)
        if kind == "degenerate":
            self.costs = np.sign(self.costs) * (draw.random(count) < draw.random())
        self.units = np.array([self.draw_unit() for _ in range(count)])
        self.matrix, self.sides, self.row_units = np.zeros((0, count)), np.zeros((0, 2)), np.ones(0)
        for cost, low, high, unit in zip(self.costs, self.low, self.high, self.units, strict=True):
            self.lp.add_column(float(cost * unit), float(low / unit), float(high / unit))
        for _ in range(draw.integers(0, size)):
            self.add_row()

    def draw_unit(self):
        return 10 ** self.draw.uniform(-4, 4) if self.kind == "badly scaled" else 1.0

    def add_row(self):
        draw, count = self.draw, len(self.costs)
        largest = 1 if self.kind == "degenerate" else 9
        density = 3 / count if self.kind == "sparse" else draw.uniform(0.1, 0.7)
        row = draw.integers(-largest, largest + 1, count) * (draw.random(count) < density)
        if len(self.matrix) and draw.random() < 0.1:
            row = self.matrix[draw.integers(len(self.matrix), size=2)].sum(axis=0)
        centre = row @ self.inside + (draw.integers(-30, 31) if self.kind == "infeasible" else 0)
        below, above = draw.integers(0, largest, 2)
        shapes = [(-below, above), (-below, math.inf), (-math.inf, above), (0, 0)]
        sides, unit = centre + np.array(shapes[draw.integers(4)], float), self.draw_unit()
        self.matrix, self.sides = np.vstack([self.matrix, row]), np.vstack([self.sides, sides])
        self.row_units = np.append(self.row_units, unit)
        (columns,) = row.nonzero()
        values = vec_of(float, (row * self.units * unit)[columns])
        self.lp.add_row(span_of(columns.tolist()), values.all(), *(sides * unit).tolist())

    def delete_rows(self):
        doomed = vec_of(bool, self.draw.random(len(self.matrix)) < 0.5)
        self.lp.delete_rows(doomed.all())
        kept = ~np.array(doomed.to_list(), bool)
        self.matrix, self.sides = self.matrix[kept], self.sides[kept]
        self.row_units = self.row_units[kept]

    def change_bounds(self):
        for column in self.draw.integers(len(self.costs), size=3).tolist():
            low, high = self.widest_low[column], self.widest_high[column]
            if self.draw.random() < 0.6:
                low, high = sorted(self.draw.integers(low, high + 2, 2))
            self.low[column], self.high[column], unit = low, high, self.units[column]
            self.lp.set_bounds(column, float(low / unit), float(high / unit))

    def change(self):
        changes = [self.change_bounds] * 3 + [self.add_row, self.delete_rows]
        for index in self.draw.integers(len(changes), size=self.draw.integers(1, 3)):
            changes[index]()

    def solve(self):
        return Status(self.lp.solve(NO_LIMIT, NO_LIMIT, math.inf))

    def values(self):
        return written(self.lp.write_values) * self.units

    def duals(self):
        return written(self.lp.write_duals) * self.row_units

    def ray(self):
        return written(self.lp.write_ray) * self.row_units

    def bound_from(self, multipliers, costs):
        """Weak duality, which any multipliers satisfy."""
        sides = np.where(multipliers > 0, self.sides[:, 0], self.sides[:, 1])
        usable = np.isfinite(sides)
        reduced = costs - multipliers[usable] @ self.matrix[usable]
        least = np.minimum(reduced * self.low, reduced * self.high).sum()
        return multipliers[usable] @ sides[usable] + least
