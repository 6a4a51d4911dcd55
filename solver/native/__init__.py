"""Typed Python over flat memory, which runs either as machine code or in the interpreter.

Engine code declares `Struct` classes and ordinary annotated functions. An `@entry` function, and
everything that it calls, is compiled. docs/architecture.md lists the subset of Python allowed.
"""

from solver.native.entry import entry
from solver.native.layout import Ref, Struct, i8, i32, u8
from solver.native.ownership import Box, deep_copy, release
from solver.native.primitives import (
    address_of,
    at,
    count_bits,
    highest_bit,
    move_bytes,
    retyped,
    tag_of,
)
from solver.native.vector import Span, Vec, span_of

__all__ = [
    "Box",
    "Ref",
    "Span",
    "Struct",
    "Vec",
    "address_of",
    "at",
    "count_bits",
    "deep_copy",
    "entry",
    "highest_bit",
    "i8",
    "i32",
    "move_bytes",
    "release",
    "retyped",
    "span_of",
    "tag_of",
    "u8",
]
