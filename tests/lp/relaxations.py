"""Small integer programmes in a pool, and the loop that cuts their relaxations."""

import itertools
import math

import numpy as np

from solver.lp.cuts.clique import CliqueCuts
from solver.lp.cuts.cover import CoverCuts
from solver.lp.cuts.gomory import GomoryCuts
from solver.lp.cuts.mir import MirCuts
from solver.lp.cuts.zero_half import ZeroHalfCuts
from solver.lp.pool import Kind, Pool
from solver.lp.rows import LARGEST_SUM, Row
from solver.lp.simplex import NO_LIMIT, Simplex, Status

SEPARATORS = (MirCuts, GomoryCuts, CoverCuts, CliqueCuts, ZeroHalfCuts)


def row_of(terms, low, high):
    row = Row()
    for column, coefficient in terms.items():
        row.push(int(column), int(coefficient))
    row.low, row.high = int(max(low, -LARGEST_SUM)), int(min(high, LARGEST_SUM))
    return row


def terms_of(row):
    return dict(zip(row.columns.to_list(), row.coefficients.to_list(), strict=True))


def admits(row, points):
    sums = points[:, row.columns.to_list()] @ np.array(row.coefficients.to_list(), np.int64)
    return (row.low <= sums) & (sums <= row.high)


class Relaxation:
    def __init__(self, costs, bounds, rows):
        self.pool, self.lp, self.bounds = Pool(), Simplex(), bounds
        self.rows = [row_of(*row) for row in rows]
        for cost, (low, high) in zip(costs, bounds, strict=True):
            self.pool.columns.add(low, high)
            self.lp.add_column(float(cost), float(low), float(high))
        for row in self.rows:
            self.pool.add(row, Kind.MODEL)

    def solutions(self):
        points = np.array(list(itertools.product(*(range(a, b + 1) for a, b in self.bounds))))
        for row in self.rows:
            points = points[admits(row, points)]
        return points

    def solve(self):
        """Feed violated rows until there are none. False if that ends infeasible."""
        while self.lp.solve(NO_LIMIT, NO_LIMIT, math.inf) == Status.OPTIMAL:
            self.pool.read_point(self.lp)
            if not self.pool.feed(self.lp, 50):
                return True
        return False

    def make(self, kind):
        separator = kind()
        if kind is CliqueCuts:
            for row in self.pool.rows:
                separator.add_conflicts_of(row, self.pool.columns)
        return separator

    def separate(self, separator):
        arguments = [self.lp] if isinstance(separator, GomoryCuts) else []
        return separator.separate(self.pool, *arguments, 10**7)

    def cut(self, separators, rounds):
        """Yields the number of cuts that each round found."""
        for _ in range(rounds):
            if not self.solve():
                return
            self.pool.age(self.lp)
            found = sum(self.separate(separator) for separator in separators)
            yield found
            if not found:
                return
            self.pool.retire(self.lp, 3)

    def cuts(self):
        pairs = zip(self.pool.rows, self.pool.standings, strict=True)
        return [row for row, standing in pairs if standing.kind == Kind.CUT]


def small_relaxation(draw):
    """Feasible, over Booleans or small ranges that may lie far from zero."""
    is_boolean = draw.random() < 0.6
    count = draw.randint(4, 10 if is_boolean else 6)
    offset = 0 if is_boolean else draw.choice([3, 3, 10**4, 2**36])
    lows = [draw.randint(-offset, offset) for _ in range(count)]
    bounds = [(low, low + (1 if is_boolean else draw.randint(0, 4))) for low in lows]
    inside, rows = [draw.randint(*pair) for pair in bounds], []
    largest = draw.choice([1, 3, 20, 1000, 10**6])
    for _ in range(draw.randint(1, 12 if largest == 1 else 5)):
        columns = draw.sample(range(count), draw.randint(2, 3 if largest == 1 else count))
        terms = {column: draw.choice([-1, 1, 1]) * draw.randint(1, largest) for column in columns}
        centre = sum(coefficient * inside[column] for column, coefficient in terms.items())
        low, high = centre - draw.randrange(largest), centre + draw.randrange(largest)
        sides = [(low, high), (low, math.inf), (-math.inf, high), (-math.inf, high)]
        rows.append((terms, *draw.choice(sides)))
    return Relaxation([draw.randint(-20, 10) for _ in range(count)], bounds, rows)
