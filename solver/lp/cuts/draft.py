"""A cut in the making, and the tidying that it gets on its way to the pool."""

from solver.core.arithmetic import divide_up
from solver.lp.pool import LEAST_EFFICACY, REFUSED, Kind, Pool
from solver.lp.rows import Columns, Row, Sum
from solver.native import Struct, entry

CUT_ROOM = 2.0**58  # for a draft's magnitude; tidying adds to it
LARGEST_COEFFICIENT = 1 << 20  # keeps the simplex stable, and leaves bits for exact multipliers


class Draft(Struct):
    """`terms <= high`."""

    terms: Sum
    high: int
    row: Row

    def start(self, columns: Columns, high: int) -> None:
        self.terms.start(columns)
        self.high = high

    def add_distance(self, column: int, coefficient: int, bound: int, is_high: bool) -> None:
        """Add a multiple of `bound - column` if the bound is the high one, else of the reverse."""
        signed = -coefficient if is_high else coefficient
        self.terms.add(column, signed)
        self.high += signed * bound

    def add_literal(self, literal: int, coefficient: int) -> None:
        self.add_distance(literal >> 1, coefficient, literal & 1, literal & 1 == 1)

    @entry
    def offer(self, pool: Pool) -> bool:
        """True if the cut is violated and new to the pool."""
        row, columns = self.row, pool.columns
        self.terms.write(row, self.high)
        row.measure(columns)
        pool.work += 12 * len(self.terms.support)
        if row.magnitude > CUT_ROOM or not row.has_high():
            return False
        self.saturate(columns)
        row.divide_by_gcd()
        self.coarsen(columns)
        row.measure(columns)
        if row.activity(columns.point.all()) - row.high <= LEAST_EFFICACY * row.norm:
            return False
        return pool.add(row, Kind.CUT) != REFUSED

    def saturate(self, columns: Columns) -> None:
        """Drop fixed columns. No coefficient need exceed what the sum can pass its side by."""
        row, kept = self.row, 0
        excess = max(row.extremes(columns)[1] - row.high, 0)
        for place, column in enumerate(row.columns):
            old, low, high = row.coefficients[place], columns.low[column], columns.high[column]
            new = 0 if low == high else max(-excess, min(old, excess))
            row.high -= (old - new) * (high if old > 0 else low)
            row.columns[kept], row.coefficients[kept] = column, new
            kept += new != 0
        row.truncate(kept)

    def coarsen(self, columns: Columns) -> None:
        """Chvatal-Gomory rounding over each column's distance from its nearer bound."""
        row, largest = self.row, 0
        for coefficient in row.coefficients:
            largest = max(largest, abs(coefficient))
        if largest <= LARGEST_COEFFICIENT:
            return
        divisor, slack, shift = divide_up(largest, LARGEST_COEFFICIENT), row.high, 0
        for place, column in enumerate(row.columns):
            old, bound = row.coefficients[place], columns.nearer_bound(column)
            new = divide_up(old, divisor) if columns.is_nearer_high(column) else old // divisor
            row.coefficients[place] = new
            slack -= old * bound
            shift += new * bound
        row.high = slack // divisor + shift
