"""The arguments of a global: how each is declared in MiniZinc, and its values in Python.

In Python, arrays are tuples, an absent value is None, and indices count from 0. In MiniZinc, index
sets start at `first`, and whatever stands for an index is shifted to match.
"""

import itertools
import math
from dataclasses import dataclass, replace


def shifted(value, offset):
    if isinstance(value, set | frozenset):
        return frozenset(member + offset for member in value)
    return value if value is None or not offset else value + offset


def literal(value):
    if isinstance(value, set | frozenset):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    return "<>" if value is None else str(value).lower()


def index_sets(shape, first):
    return ", ".join(f"{first}..{first + size - 1}" for size in shape)


@dataclass(frozen=True)
class Variable:
    kind: str  # int, bool or set
    low: int = 0
    high: int = 1
    is_index: bool = False
    is_optional: bool = False
    shape: tuple = ()

    def __getitem__(self, shape):
        """An array of these: `ints(0, 2)[3]`, `BOOL[2, 2]`."""
        return replace(self, shape=shape if isinstance(shape, tuple) else (shape,))

    def offset(self, first):
        return first if self.is_index else 0

    def declaration(self, name, first):
        span = f"{self.low + self.offset(first)}..{self.high + self.offset(first)}"
        domain = {"int": span, "bool": "bool", "set": f"set of {span}"}[self.kind]
        array = f"array [{index_sets(self.shape, first)}] of " if self.shape else ""
        return f"{array}var {'opt ' * self.is_optional}{domain}: {name};"

    def cells(self, name, first):
        if not self.shape:
            return [name]
        places = itertools.product(*(range(first, first + size) for size in self.shape))
        return [f"{name}{list(place)}" for place in places]

    def cell_values(self):
        span = range(self.low, self.high + 1)
        if self.kind == "set":
            sizes = range(len(span) + 1)
            return [frozenset(s) for size in sizes for s in itertools.combinations(span, size)]
        return [*(span if self.kind == "int" else (False, True)), *[None] * self.is_optional]

    def assignments(self):
        """Every way to give values to the cells."""
        return itertools.product(self.cell_values(), repeat=math.prod(self.shape))

    def value(self, cells):
        if len(self.shape) == 2:
            width = self.shape[1]
            return tuple(cells[start : start + width] for start in range(0, len(cells), width))
        return cells if self.shape else cells[0]


@dataclass(frozen=True)
class Constant:
    """An array of parameters, as a list or a list of rows."""

    value: list
    kind: str = "int"
    is_index: bool = False

    def declaration(self, name, first):
        rows = self.value and isinstance(self.value[0], list)
        shape = (len(self.value), len(self.value[0])) if rows else (len(self.value),)
        cells = itertools.chain(*self.value) if rows else self.value
        listed = ", ".join(literal(shifted(cell, first * self.is_index)) for cell in cells)
        sets = index_sets(shape, first)
        return f"array [{sets}] of {self.kind}: {name} = array{len(shape)}d({sets}, [{listed}]);"


BOOL = Variable("bool")


def ints(low, high):
    return Variable("int", low, high)


def sets(low, high):
    return Variable("set", low, high)


def optional(variable):
    return replace(variable, is_optional=True)


def indices(low, high):
    return Variable("int", low, high, is_index=True)


def around(size):
    """An index into an array of this size, which may leave it at either end."""
    return indices(-1, size)


def index_subsets(low, high):
    return Variable("set", low, high, is_index=True)


def fixed_indices(values):
    return Constant(values, is_index=True)
