"""What a column of the LP stands for in the engine."""

from solver.core.literal import NO_VIEW, Literal, View
from solver.native import Struct, i32

ZERO_COLUMN = 0  # is fixed at zero, so that constants need no case of their own


class Column(Struct):
    """A view, cut down to 0..width. With a width of one, that makes a column of any literal."""

    view: View
    width: int
    value_literal: Literal  # if the column says "x = v": the literal "x >= v"
    first_part: i32  # with no view, it is one when these literals all hold
    parts: i32

    def has_view(self) -> bool:
        return self.view != NO_VIEW
