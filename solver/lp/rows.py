"""Integer rows over integer columns, and exact sums of them."""

import math

from solver.core.arithmetic import divide_up, gcd
from solver.native import Span, Struct, Vec, entry

LARGEST_SUM = 1 << 60  # a side at or beyond plus or minus this is missing
FRACTIONAL = 1e-6  # a value farther than this from a bound is not on it


class Columns(Struct):
    """Root bounds, which may only tighten, and the point to be cut off."""

    low: Vec[int]
    high: Vec[int]
    point: Vec[float]

    def count(self) -> int:
        return len(self.low)

    @entry
    def add(self, low: int, high: int) -> None:
        self.low.push(low)
        self.high.push(high)
        self.point.push(float(low))

    def magnitude(self, column: int) -> float:
        return float(max(1, abs(self.low[column]), abs(self.high[column])))

    def is_nearer_high(self, column: int) -> bool:
        return self.high[column] - self.point[column] < self.point[column] - self.low[column]

    def nearer_bound(self, column: int) -> int:
        return self.high[column] if self.is_nearer_high(column) else self.low[column]

    def distance(self, column: int) -> float:
        """From the point to the nearer bound."""
        return min(self.point[column] - self.low[column], self.high[column] - self.point[column])

    def literal_value(self, literal: int) -> float:
        value = self.point[literal >> 1]
        return 1.0 - value if literal & 1 else value


def literal_of(column: int, is_complemented: bool) -> int:
    """A column in 0..1, or one minus it."""
    return 2 * column + is_complemented


class Row(Struct):
    """`low <= sum <= high`. Its columns differ."""

    columns: Vec[int]
    coefficients: Vec[int]
    low: int
    high: int
    magnitude: float  # of all terms at root bounds and a side; set by `measure`
    norm: float  # set by `measure`

    def size(self) -> int:
        return len(self.columns)

    def has_low(self) -> bool:
        return abs(self.low) < LARGEST_SUM

    def has_high(self) -> bool:
        return abs(self.high) < LARGEST_SUM

    @entry
    def clear(self) -> None:
        self.truncate(0)
        self.low, self.high = -LARGEST_SUM, LARGEST_SUM

    def truncate(self, size: int) -> None:
        self.columns.truncate(size)
        self.coefficients.truncate(size)

    @entry
    def push(self, column: int, coefficient: int) -> None:
        self.columns.push(column)
        self.coefficients.push(coefficient)

    @entry
    def measure(self, columns: Columns) -> None:
        magnitude = squares = 0.0
        for place, column in enumerate(self.columns):
            size = abs(float(self.coefficients[place]))
            magnitude += size * columns.magnitude(column)
            squares += size * size
        side = max(abs(self.low) if self.has_low() else 0, abs(self.high) if self.has_high() else 0)
        self.magnitude, self.norm = magnitude + side, max(math.sqrt(squares), 1.0)

    def activity(self, point: Span[float]) -> float:
        total = 0.0
        for place in range(self.size()):
            total += self.coefficients[place] * point[self.columns[place]]
        return total

    def extremes(self, columns: Columns) -> tuple[int, int]:
        """The least and the greatest sum at root bounds. The magnitude must fit."""
        least = greatest = 0
        for place, column in enumerate(self.columns):
            at_low = self.coefficients[place] * columns.low[column]
            at_high = self.coefficients[place] * columns.high[column]
            least += min(at_low, at_high)
            greatest += max(at_low, at_high)
        return least, greatest

    @entry
    def divide_by_gcd(self) -> None:
        """Rounds the sides inwards."""
        divisor = 0
        for coefficient in self.coefficients:
            divisor = gcd(coefficient, divisor)
            if divisor == 1:
                return
        if divisor > 1:
            for place in range(self.size()):
                self.coefficients[place] //= divisor
            self.low = divide_up(self.low, divisor) if self.has_low() else -LARGEST_SUM
            self.high = self.high // divisor if self.has_high() else LARGEST_SUM


class Sum(Struct):
    """Collects terms by column. Its user rules out overflow beforehand."""

    coefficients: Vec[int]
    is_listed: Vec[bool]
    support: Vec[int]

    def start(self, columns: Columns) -> None:
        self.clear()
        self.make_room(columns.count())

    def clear(self) -> None:
        for column in self.support:
            self.coefficients[column], self.is_listed[column] = 0, False
        self.support.clear()

    def make_room(self, columns: int) -> None:
        if len(self.coefficients) < columns:
            self.coefficients.resize(columns)
            self.is_listed.resize(columns)

    def add(self, column: int, coefficient: int) -> None:
        if not self.is_listed[column]:
            self.is_listed[column] = True
            self.support.push(column)
        self.coefficients[column] += coefficient

    @entry
    def add_row(self, row: Row, multiplier: int) -> None:
        for place in range(row.size()):
            self.add(row.columns[place], multiplier * row.coefficients[place])

    @entry
    def write(self, row: Row, high: int) -> None:
        """Make the row `sum <= high`."""
        row.clear()
        row.high = high
        for column in self.support:
            if self.coefficients[column] != 0:
                row.columns.push(column)
                row.coefficients.push(self.coefficients[column])
