"""Mixed-integer rounding of an integer combination of rows, after Marchand and Wolsey.

A row's activity is an integer variable too, so the combination is an equation and multipliers may
have either sign. Each variable is replaced by its distance from a bound, which is never negative.
"""

import math

from solver.lp.cuts.draft import CUT_ROOM, Draft
from solver.lp.exact import Multiple
from solver.lp.pool import LEAST_EFFICACY, Pool
from solver.lp.rows import FRACTIONAL, Sum
from solver.native import Span, Struct, Vec, entry

ROUNDING_ROOM = 2.0**50  # for a combination's magnitude, so that times STEPS it still fits
STEPS = 512  # at most, of the rounding function within one divisor
NOISE_BITS = 16  # a term this much smaller than the divisor is rounding noise in the multipliers
LEAST_FRACTION = 0.01  # a side nearer than this to a multiple of the divisor gives a poor cut
MOST_TRIALS = 8  # of divisors, and of complemented variables
HALVINGS = 3
WIDEST_DIVISORS = 10_000  # the ratio of the largest that is tried to the smallest


class Distance(Struct):
    """The term for a variable's distance from one of its bounds."""

    index: int  # of a column, or of a row of the pool
    is_row: bool
    is_from_high: bool
    bound: int
    width: int
    coefficient: int
    value: float
    norm: float  # of the row, or 1

    def rounded_up(self, divisor: int) -> int:
        """What to add to the coefficient to reach a multiple, if that is only noise."""
        if divisor >> NOISE_BITS == 0:
            return 0
        gap = -self.coefficient % divisor
        return gap if float(gap) * self.width <= divisor >> NOISE_BITS else 0


def rounded(number: int, divisor: int, remainder: int) -> int:
    """The rounding function, scaled to whole steps and rounded down."""
    slope_length = divisor - remainder
    steps, beyond = min(slope_length, STEPS), max(number % divisor - remainder, 0)
    return number // divisor * steps + beyond * steps // slope_length


class Rounding(Struct):
    """Works on `sum of distances <= side`."""

    combined: Sum
    distances: Vec[Distance]
    side: int
    inner: Vec[int]  # the distances that are not zero at the point
    divisors: Vec[int]
    draft: Draft

    @entry
    def load(self, pool: Pool, multiples: Span[Multiple]) -> bool:
        """False if the combination is too large."""
        columns, magnitude = pool.columns, 0.0
        for item in multiples:
            magnitude += abs(float(item.multiplier)) * pool.rows[item.row].magnitude
        if magnitude > ROUNDING_ROOM:
            return False
        self.combined.start(columns)
        self.distances.clear()
        self.inner.clear()
        self.side = 0
        for item in multiples:
            row, activity = pool.rows[item.row], pool.standings[item.row].activity
            self.combined.add_row(row, item.multiplier)
            low, high = row.extremes(columns)
            low = row.low if row.has_low() and row.low >= low else low
            high = row.high if row.has_high() and row.high <= high else high
            self.add_distance(item.row, -item.multiplier, low, high, activity, row.norm, True)
            pool.work += 4 * row.size()
        for column in self.combined.support:
            coefficient, value = self.combined.coefficients[column], columns.point[column]
            low, high = columns.low[column], columns.high[column]
            self.add_distance(column, coefficient, low, high, value, 1.0, False)
        pool.work += 4 * len(self.combined.support)
        return True

    def add_distance(
        self,
        index: int,
        coefficient: int,
        low: int,
        high: int,
        value: float,
        norm: float,
        is_row: bool,
    ) -> None:
        self.side -= coefficient * low
        if coefficient == 0 or low >= high:
            return
        term = self.distances.add()
        term.index, term.is_row, term.norm = index, is_row, norm
        term.bound, term.width = low, high - low
        term.coefficient, term.value = coefficient, value - low
        if 2.0 * term.value > term.width:
            self.complement(term)
        if term.value > FRACTIONAL:
            self.inner.push(len(self.distances) - 1)

    def complement(self, term: Distance) -> None:
        self.side -= term.coefficient * term.width
        term.bound += -term.width if term.is_from_high else term.width
        term.is_from_high = not term.is_from_high
        term.coefficient, term.value = -term.coefficient, term.width - term.value

    def efficacy(self, pool: Pool, divisor: int) -> float:
        """An estimate, in floats. Most divisors fail on the inner terms alone."""
        fraction = self.side % divisor / divisor
        if not LEAST_FRACTION < fraction < 1.0 - LEAST_FRACTION:
            return 0.0
        shrink, slope = 1.0 / divisor, 1.0 / (1.0 - fraction)
        violation, squares = -float(self.side // divisor), 0.0
        for index in self.inner:
            term = self.distances[index]
            violation += term.value * estimate(term.coefficient * shrink, fraction, slope)
        pool.work += 4 * len(self.inner) + 10
        if violation <= FRACTIONAL:
            return 0.0
        for term in self.distances:
            size = term.norm * estimate(term.coefficient * shrink, fraction, slope)
            squares += size * size
        pool.work += 4 * len(self.distances)
        return violation / math.sqrt(max(squares, FRACTIONAL))

    def list_divisors(self) -> None:
        largest = 0
        for index in self.inner:
            largest = max(largest, abs(self.distances[index].coefficient))
        self.divisors.clear()
        self.divisors.push(max(largest, 2))
        for index in self.inner:
            size = abs(self.distances[index].coefficient)
            is_new = size > max(1, largest // WIDEST_DIVISORS)
            for known in self.divisors:
                is_new = is_new and known != size
            if is_new and len(self.divisors) < MOST_TRIALS:
                self.divisors.push(size)

    @entry
    def cut_best(self, pool: Pool) -> bool:
        """Search for the divisor, then for variables to measure from their other bounds."""
        self.list_divisors()
        best, best_efficacy = 0, 0.0
        for divisor in self.divisors:
            efficacy = self.efficacy(pool, divisor)
            if efficacy > best_efficacy:
                best, best_efficacy = divisor, efficacy
        if best == 0:
            return False
        whole = best
        for halvings in range(1, HALVINGS + 1):
            efficacy = self.efficacy(pool, max(whole >> halvings, 1))
            if efficacy > best_efficacy:
                best, best_efficacy = whole >> halvings, efficacy
        for index in self.inner.part(0, min(len(self.inner), MOST_TRIALS)):
            self.complement(self.distances[index])
            efficacy = self.efficacy(pool, best)
            if efficacy > best_efficacy:
                best_efficacy = efficacy
            else:
                self.complement(self.distances[index])
        return best_efficacy > LEAST_EFFICACY and self.cut(pool, best)

    @entry
    def cut(self, pool: Pool, divisor: int) -> bool:
        """Derive the cut, which uses up the combination."""
        for term in self.distances:
            gap = term.rounded_up(divisor)
            term.coefficient += gap
            self.side += gap * term.width
        remainder, magnitude = self.side % divisor, 0.0
        for term in self.distances:
            term.coefficient = rounded(term.coefficient, divisor, remainder)
            if term.is_row:
                magnitude += abs(term.coefficient) * pool.rows[term.index].magnitude
            else:
                magnitude += abs(term.coefficient) * pool.columns.magnitude(term.index)
        pool.work += 12 * len(self.distances)
        if magnitude > CUT_ROOM:
            return False
        draft = self.draft
        draft.start(pool.columns, rounded(self.side, divisor, remainder))
        for term in self.distances:
            if not term.is_row:
                draft.add_distance(term.index, term.coefficient, term.bound, term.is_from_high)
            elif term.coefficient != 0:
                signed = -term.coefficient if term.is_from_high else term.coefficient
                draft.terms.add_row(pool.rows[term.index], signed)
                draft.high += signed * term.bound
                pool.work += 2 * pool.rows[term.index].size()
        return draft.offer(pool)


def estimate(ratio: float, fraction: float, slope: float) -> float:
    whole = math.floor(ratio)
    return whole + max(ratio - whole - fraction, 0.0) * slope
