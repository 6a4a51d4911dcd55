"""Turns multipliers that floating point suggests into one exact row.

Any multiples of valid rows add up to a valid row, so bad multipliers can only make it weak. After
`start`, `add` the duals or a ray (with `add_all(pool.in_lp, ...)`), then `derive`, and read `row`.

To bound an objective `z = cost . x` whose costs the simplex holds, set the row `z - cost . x >= 0`
aside in the pool, and `add` it with multiplier 1 beside the duals. The result is then a multiple of
`reduced costs . x - z <= -bound`, which also gives reduced-cost fixing.
"""

import math

from solver.lp.problem import SMALLEST, finite, power_of_two_near
from solver.lp.rows import Columns, Row, Sum
from solver.native import Span, Struct, Vec, entry

EXACT_ROOM = 2.0**59  # half of LARGEST_SUM, for the rounding in the magnitudes themselves
FINEST = 2.0**44  # the largest multiplier; more bits would only keep the noise of the others


class Multiple(Struct):
    row: int
    advice: float
    multiplier: int


class Multiples(Struct):
    items: Vec[Multiple]

    def suggest(self, row: int, advice: float) -> None:
        if SMALLEST <= abs(advice) < math.inf:
            item = self.items.add()
            item.row, item.advice = row, finite(advice)

    @entry
    def round(self, rows: Span[Row], room: float) -> None:
        """Scale by a power of two so that the multiples' magnitudes sum to at most `room`."""
        weight = largest = SMALLEST
        for item in self.items:
            weight += abs(item.advice) * max(rows[item.row].magnitude, 1.0)
            largest = max(largest, abs(item.advice))
        # Rounding at most doubles a multiplier, and the nearest power adds less than half again.
        scale = power_of_two_near(min(room / (3.0 * weight), FINEST / largest))
        if 2.0 * scale * weight > room:
            scale = 0.0
        kept = 0
        for item in self.items:
            size = int(abs(item.advice) * scale + 0.5)
            if size != 0:
                item.multiplier = size if item.advice > 0.0 else -size
                self.items[kept] = item
                kept += 1
        self.items.truncate(kept)


class ExactRow(Struct):
    row: Row  # `sum <= high`, whose terms at root bounds and side stay under LARGEST_SUM in all
    multiples: Multiples
    total: Sum
    work: int

    @entry
    def start(self) -> None:
        self.multiples.items.clear()

    @entry
    def add(self, rows: Span[Row], row: int, multiplier: float) -> None:
        """A positive multiplier takes the low side, and a negative one the high side."""
        if rows[row].has_low() if multiplier > 0.0 else rows[row].has_high():
            self.multiples.suggest(row, multiplier)

    @entry
    def add_all(self, rows: Span[Row], chosen: Span[int], multipliers: Span[float]) -> None:
        for place in range(len(chosen)):
            if multipliers[place] != 0.0:
                self.add(rows, chosen[place], multipliers[place])
        self.work += len(chosen)

    @entry
    def derive(self, rows: Span[Row], columns: Columns) -> None:
        """The rows must have been measured. With no usable multiplier the result is `0 <= 0`."""
        self.multiples.round(rows, EXACT_ROOM)
        self.total.start(columns)
        high = 0
        for item in self.multiples.items:
            row = rows[item.row]
            self.total.add_row(row, -item.multiplier)
            high -= item.multiplier * (row.low if item.multiplier > 0 else row.high)
            self.work += 2 * row.size() + 4
        self.total.write(self.row, high)
        self.row.divide_by_gcd()
        self.work += 3 * len(self.total.support)
