"""Every fact is a lower bound on one side of a variable, packed into one integer.

Variable v has two sides: side 2v is the variable and side 2v + 1 is its negation.

    literal   side << VALUE_BITS | value + BIAS       "side >= value"
    view      the literal "view >= 0"                 a side plus a constant

So stronger literals on one side are larger numbers, and `view + k` is the literal "view >= k".
A Boolean is a variable in 0..1, and a constant is a view of variable 0, which is fixed at 0.
"""

Literal = int
View = int

VALUE_BITS = 40
VALUE_MASK = (1 << VALUE_BITS) - 1
BIAS = VALUE_MASK >> 1
NEGATION_MASK = 2 * VALUE_MASK + 1
LARGEST = 2**38  # of any value, which leaves as much room again for a view's offset
MOST_VARIABLES = 1 << (62 - VALUE_BITS)
INFINITY = 2**62  # beyond every sum that a constraint may form

NONE = 0  # stands for no literal and no view
ZERO = BIAS
TRUE = ZERO
FALSE = TRUE ^ NEGATION_MASK


def side_of(literal: Literal) -> int:
    return literal >> VALUE_BITS


def variable_of(literal: Literal) -> int:
    return literal >> (VALUE_BITS + 1)


def threshold_of(literal: Literal) -> int:
    """The value in "side >= value"."""
    return (literal & VALUE_MASK) - BIAS


def is_mirrored(literal: Literal) -> bool:
    """Whether this is on the negated side of its variable."""
    return side_of(literal) & 1 == 1


def negate(literal: Literal) -> Literal:
    """Not (x >= v) is -x >= 1 - v."""
    return literal ^ NEGATION_MASK


def view_of(variable: int) -> View:
    return (variable << (VALUE_BITS + 1)) + BIAS


def bare(view: View) -> View:
    """The same side, without the offset."""
    return (side_of(view) << VALUE_BITS) + BIAS


def offset_of(view: View) -> int:
    return -threshold_of(view)


def plus(view: View, offset: int) -> View:
    return view - offset


def minus(view: View) -> View:
    return negate(view + 1)


def constant(value: int) -> View:
    return plus(ZERO, value)


def at_least(view: View, value: int) -> Literal:
    """The value must lie within the view's first bounds, or one step outside them."""
    return view + value


def at_most(view: View, value: int) -> Literal:
    return negate(view + value + 1)
