"""Finds a column for each integer and literal that the rows mention."""

from solver.core.literal import (
    FALSE,
    NONE,
    TRUE,
    ZERO,
    Literal,
    View,
    at_least,
    bare,
    is_mirrored,
    margin_of,
    negate,
    offset_of,
    plus,
    threshold_of,
    variable_of,
    view_of,
)
from solver.core.tables import Table
from solver.loading.loader import Loader
from solver.lp.column import ZERO_COLUMN, Column
from solver.lp.rows import literal_of
from solver.model.model import Model
from solver.model.reference import Reference
from solver.native import Ref, Span, Struct, Vec, entry
from solver.propagators.problem import Problem
from solver.propagators.values import equality_in_search


class Unknown(Struct):
    column: Column
    values: Vec[int]  # of an integer: those whose literals were asked for, perhaps repeatedly
    thresholds: Vec[int]  # and those of its bound literals that have columns
    is_encoded: bool  # all its values were asked for
    is_pinned: bool  # it is needed, whether or not a row has it
    definition: int  # one more than the index of a row that gives it in terms of literals
    uses: int  # by the other rows
    number: int  # in the finished LP


class Unknowns(Struct):
    """A reference of the model is `sign * column + offset`."""

    loader: Ref[Loader]
    model: Ref[Model]
    engine: Ref[Problem]
    unknowns: Vec[Unknown]
    by_variable: Table
    by_literal: Table
    parts: Vec[Literal]

    def add_unknown(self, view: View, width: int) -> int:
        column = self.unknowns.add().column
        column.view, column.width = view, width
        return len(self.unknowns) - 1

    def start_unknowns(self) -> None:
        self.unknowns[self.add_unknown(ZERO, 0)].is_pinned = True

    def width(self, column: int) -> int:
        return self.unknowns[column].column.width

    @entry
    def integer_column(self, variable: int) -> int:
        """Of a variable that is not fixed. It counts from the variable's lower bound."""
        view = view_of(variable)
        low, width = self.engine.lower(view), self.engine.width(view)
        if width == 1:
            return self.boolean_column(at_least(view, low + 1))
        if self.by_variable.get(variable) == 0:
            self.by_variable.put(variable, self.add_unknown(plus(view, -low), width))
        return self.by_variable.get(variable)

    def boolean_column(self, plain: Literal) -> int:
        if self.by_literal.get(plain) == 0:
            self.by_literal.put(plain, self.add_unknown(plus(margin_of(plain), 1), 1))
        return self.by_literal.get(plain)

    @entry
    def lp_literal(self, literal: Literal) -> int:
        """See `rows.literal_of`."""
        engine = self.engine
        if not engine.is_open(literal):
            return literal_of(ZERO_COLUMN, engine.is_true(literal))
        plain = negate(literal) if is_mirrored(literal) else literal
        if self.by_literal.get(plain) == 0 and engine.width(bare(plain)) > 1:
            integer = self.integer_column(variable_of(plain))
            self.unknowns[integer].thresholds.push(threshold_of(plain) - engine.lower(bare(plain)))
        return literal_of(self.boolean_column(plain), is_mirrored(literal))

    def conjunction_column(self, literals: Span[Literal]) -> int:
        column = self.unknowns.add().column
        column.width, column.first_part, column.parts = 1, len(self.parts), len(literals)
        self.parts.extend(literals)
        return len(self.unknowns) - 1

    def resolve_view(self, view: View) -> tuple[int, int, int]:
        if self.engine.is_fixed(view):
            return ZERO_COLUMN, 1, self.engine.lower(view)
        sign = -1 if is_mirrored(view) else 1
        offset = offset_of(view) + sign * self.engine.lower(view_of(variable_of(view)))
        return self.integer_column(variable_of(view)), sign, offset

    @entry
    def resolve(self, reference: Reference) -> tuple[int, int, int]:
        root, sign, offset = self.model.resolve(reference)
        variable, binding = self.model.variables[root], self.loader.bindings[root]
        if variable.low == variable.high:
            return ZERO_COLUMN, 1, sign * variable.low + offset
        if binding.literal == NONE:
            column, own_sign, own_offset = self.resolve_view(binding.view)
            return column, sign * own_sign, sign * own_offset + offset
        higher = self.lp_literal(binding.literal)
        is_complemented = higher & 1
        own_offset = variable.low + is_complemented
        return higher >> 1, -sign if is_complemented else sign, sign * own_offset + offset

    def low(self, reference: Reference) -> int:
        column, sign, offset = self.resolve(reference)
        return offset if sign > 0 else offset - self.width(column)

    def high(self, reference: Reference) -> int:
        column, sign, offset = self.resolve(reference)
        return offset + self.width(column) if sign > 0 else offset

    def column_reaches(self, column: int, value: int) -> Literal:
        if value <= 0:
            return TRUE
        if value > self.width(column):
            return FALSE
        return at_least(self.unknowns[column].column.view, value)

    @entry
    def reaches(self, reference: Reference, value: int) -> Literal:
        """The literal "reference >= value"."""
        column, sign, offset = self.resolve(reference)
        if sign > 0:
            return self.column_reaches(column, value - offset)
        return negate(self.column_reaches(column, offset - value + 1))

    def literal(self, reference: Reference) -> Literal:
        return self.reaches(reference, 1)

    @entry
    def column_equals(self, column: int, value: int) -> Literal:
        """NONE if the engine has no room for the literal."""
        if value < 0 or value > self.width(column):
            return FALSE
        if self.width(column) <= 1:
            return (
                self.column_reaches(column, 1) if value else negate(self.column_reaches(column, 1))
            )
        unknown = self.unknowns[column]
        literal = equality_in_search(self.engine, unknown.column.view, value)
        if literal != NONE and not unknown.is_encoded:
            unknown.values.push(value)
        return literal

    def equals(self, reference: Reference, value: int) -> Literal:
        column, sign, offset = self.resolve(reference)
        return self.column_equals(column, sign * (value - offset))

    def next_value(self, column: int, value: int) -> int:
        """The column's least value above this one, or one beyond its width."""
        if self.width(column) <= 1:
            return value + 1
        return self.engine.next_value(self.unknowns[column].column.view, value)

    def size(self, column: int) -> int:
        if self.width(column) <= 1:
            return self.width(column) + 1
        return self.engine.size(self.unknowns[column].column.view)

    @entry
    def list_values(self, reference: Reference, values: Vec[int]) -> None:
        column, sign, offset = self.resolve(reference)
        values.clear()
        value = self.next_value(column, -1)
        while value <= self.width(column):
            values.push(sign * value + offset)
            value = self.next_value(column, value)

    @entry
    def encode_column(self, column: int) -> bool:
        """Give each value a literal, and later a column. False if they are too many."""
        if self.width(column) <= 1 or self.unknowns[column].is_encoded:
            return True
        if self.size(column) > self.engine.thresholds.most_lp_values:
            return False
        value = self.next_value(column, -1)
        while value <= self.width(column):
            literal = self.column_equals(column, value)
            if literal == NONE:
                return False
            value = self.next_value(column, value)
        self.unknowns[column].is_encoded = True
        return True

    def encode(self, reference: Reference) -> bool:
        return self.encode_column(self.resolve(reference)[0])
