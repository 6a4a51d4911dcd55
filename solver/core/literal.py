"""Every fact is a lower bound on one side of a variable, packed into one integer.

Variable v has two sides: side 2v is the variable and side 2v + 1 is its negation.

    literal   side << VALUE_BITS | value + BIAS       "side >= value"
    view      the literal "view >= 0"                 a side plus a constant

So stronger literals on one side are larger numbers, and `view + k` is the literal "view >= k".
A Boolean is a variable in 0..1, and a constant is a view of variable 0, which is fixed at 0.
"""

from typing import NewType

Literal = NewType("Literal", int)
View = NewType("View", int)

VALUE_BITS = 40
VALUE_MASK = (1 << VALUE_BITS) - 1
BIAS = VALUE_MASK >> 1
NEGATION_MASK = 2 * VALUE_MASK + 1
LARGEST = 2**38  # of any value, which leaves as much room again for a view's offset
MOST_VARIABLES = 1 << (62 - VALUE_BITS)
INFINITY = 2**62  # beyond every sum that a constraint may form
LARGEST_SUM = INFINITY // 4  # so that a bound, a sum and a term can be added up

NONE = Literal(0)  # stands for no literal
NO_VIEW = View(0)
ZERO = View(BIAS)
TRUE = Literal(BIAS)
FALSE = Literal(TRUE ^ NEGATION_MASK)

Packed = Literal | View


def side_of(packed: Packed) -> int:
    return packed >> VALUE_BITS


def variable_of(packed: Packed) -> int:
    return packed >> (VALUE_BITS + 1)


def is_mirrored(packed: Packed) -> bool:
    """Whether this is on the negated side of its variable."""
    return side_of(packed) & 1 == 1


def bare(packed: Packed) -> View:
    """The same side, without the offset."""
    return View((side_of(packed) << VALUE_BITS) + BIAS)


def threshold_of(literal: Literal) -> int:
    """The value in "side >= value"."""
    return (literal & VALUE_MASK) - BIAS


def negate(literal: Literal) -> Literal:
    """Not (x >= v) is -x >= 1 - v."""
    return Literal(literal ^ NEGATION_MASK)


def strengthened(literal: Literal, steps: int) -> Literal:
    """The literal whose threshold is this much higher."""
    return Literal(literal + steps)


def margin_of(literal: Literal) -> View:
    """The view that is not negative exactly when the literal is true."""
    return View(literal)


def view_of(variable: int) -> View:
    return View((variable << (VALUE_BITS + 1)) + BIAS)


def offset_of(view: View) -> int:
    return BIAS - (view & VALUE_MASK)


def plus(view: View, offset: int) -> View:
    return View(view - offset)


def minus(view: View) -> View:
    return View((view + 1) ^ NEGATION_MASK)


def constant(value: int) -> View:
    return plus(ZERO, value)


def at_least(view: View, value: int) -> Literal:
    """The value must lie within the view's first bounds, or one step outside them."""
    return Literal(view + value)


def at_most(view: View, value: int) -> Literal:
    return negate(at_least(view, value + 1))
