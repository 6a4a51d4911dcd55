"""Collects a sum, and turns comparisons of it into rows. What is too wide is left out."""

from solver.core.literal import FALSE, NONE, TRUE, Literal, negate
from solver.lp.column import ZERO_COLUMN
from solver.lp.relaxation.unknowns import Unknowns
from solver.lp.rows import Row, Sum
from solver.model.reference import Reference
from solver.native import Vec, entry

WIDEST_ROW = 2.0**54  # in magnitude; it leaves room for a big M, and a few bits for multipliers
LARGEST_BIG_M = 1 << 26  # a larger one says next to nothing, and upsets the simplex


class Writer(Unknowns):
    total: Sum
    constant: int
    magnitude: float  # of all that was added; beyond WIDEST_ROW the sum means nothing
    rows: Vec[Row]
    definitions: Vec[Row]  # each says that its column equals its terms plus its low side
    terms_written: int

    @entry
    def start(self) -> None:
        self.total.clear()
        self.constant, self.magnitude = 0, 0.0

    def is_exact(self) -> bool:
        return self.magnitude < WIDEST_ROW

    def has_room(self, terms: int) -> bool:
        return self.terms_written + terms <= self.engine.thresholds.most_lp_terms

    @entry
    def add_affine(self, coefficient: int, column: int, sign: int, offset: int) -> None:
        self.magnitude += abs(float(coefficient)) * (abs(float(offset)) + self.width(column))
        if self.is_exact():
            self.constant += coefficient * offset
            if column != ZERO_COLUMN:
                self.total.make_room(len(self.unknowns))
                self.total.add(column, sign * coefficient)

    def add_column(self, coefficient: int, column: int) -> None:
        self.add_affine(coefficient, column, 1, 0)

    def add_constant(self, first_factor: int, second_factor: int) -> None:
        self.add_affine(first_factor, ZERO_COLUMN, 1, second_factor)

    @entry
    def add(self, coefficient: int, reference: Reference) -> None:
        column, sign, offset = self.resolve(reference)
        self.add_affine(coefficient, column, sign, offset)

    @entry
    def add_literal(self, coefficient: int, literal: Literal) -> None:
        """NONE spoils the sum."""
        if literal == NONE:
            self.magnitude = WIDEST_ROW
            return
        own = self.lp_literal(literal)
        self.add_affine(coefficient, own >> 1, 1 - 2 * (own & 1), own & 1)

    def start_difference(self, first: Reference, second: Reference) -> None:
        self.start()
        self.add(1, first)
        self.add(-1, second)

    def greatest(self, sign: int) -> int:
        """Of sign * sum."""
        greatest = sign * self.constant
        for column in self.total.support:
            greatest += max(sign * self.total.coefficients[column], 0) * self.width(column)
        return greatest

    @entry
    def write_side(self, sign: int, bound: int, condition: Literal) -> None:
        """The condition implies sign * sum <= bound. The sum stays as it is."""
        if not self.is_exact() or abs(bound) >= WIDEST_ROW or self.engine.is_false(condition):
            return
        excess = self.greatest(sign) - bound
        is_enforced = self.engine.is_true(condition)
        if excess <= 0 or (excess > LARGEST_BIG_M and not is_enforced):
            return
        constant, magnitude = self.constant, self.magnitude
        self.magnitude = 0.0
        self.add_literal(-sign * excess, negate(condition))
        self.write_tightened(sign, bound)
        self.magnitude = 0.0
        self.add_literal(sign * excess, negate(condition))
        self.constant, self.magnitude = constant, magnitude

    def write_tightened(self, sign: int, bound: int) -> None:
        """No coefficient need exceed what the sum can pass its bound by."""
        excess = self.greatest(sign) - bound
        if excess <= 0:
            return
        row = self.rows.add()
        row.clear()
        row.high = bound - sign * self.constant
        for column in self.total.support:
            old = sign * self.total.coefficients[column]
            if old != 0:
                row.push(column, max(-excess, min(old, excess)))
                row.high -= max(old - excess, 0) * self.width(column)
        self.terms_written += row.size()

    def at_most(self, bound: int, condition: Literal) -> None:
        self.write_side(1, bound, condition)

    def at_least(self, bound: int, condition: Literal) -> None:
        self.write_side(-1, -bound, condition)

    @entry
    def equal_to(self, bound: int, condition: Literal) -> None:
        if not self.engine.is_true(condition):
            self.at_most(bound, condition)
            self.at_least(bound, condition)
        elif self.is_exact() and abs(bound) < WIDEST_ROW:
            row = self.rows.add()
            self.total.write(row, bound - self.constant)
            row.low = row.high
            self.terms_written += row.size()

    @entry
    def define(self, column: int, sign: int, offset: int) -> None:
        """sign * column + offset equals the sum, which is of literals and is used up."""
        if self.width(column) <= 1 or self.unknowns[column].definition:
            self.add_affine(-1, column, sign, offset)
            self.equal_to(0, TRUE)
        elif self.is_exact():
            row = self.definitions.add()
            self.total.write(row, 0)
            for place in range(row.size()):
                row.coefficients[place] *= sign
            row.low = sign * (self.constant - offset)
            self.unknowns[column].definition = len(self.definitions)
            self.terms_written += row.size()

    @entry
    def imply(self, premise: Literal, conclusion: Literal) -> None:
        if premise != conclusion and premise != FALSE and conclusion != TRUE:
            self.start()
            self.add_literal(1, premise)
            self.add_literal(-1, conclusion)
            self.at_most(0, TRUE)
