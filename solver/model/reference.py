"""How a constraint names a variable: 2v stands for variable v, and 2v + 1 for 1 - v.

So a reference whose values are 0 and 1 is a literal, and its complement is its negation.
"""

from typing import NewType

from solver.core.tables import Scratch
from solver.native import Span, retyped

Reference = NewType("Reference", int)

NEVER = Reference(0)  # variable 0 is fixed at 0
ALWAYS = Reference(1)


def reference_to(variable: int) -> Reference:
    return Reference(2 * variable)


def variable_in(reference: Reference) -> int:
    return reference >> 1


def is_complemented(reference: Reference) -> bool:
    return reference & 1 == 1


def complement(reference: Reference) -> Reference:
    return Reference(reference ^ 1)


def complement_if(reference: Reference, is_wanted: bool) -> Reference:
    return Reference(reference ^ int(is_wanted))


def take_references(scratch: Scratch, size: int) -> Span[Reference]:
    references: Span[Reference] = retyped(scratch.take(size))
    return references
