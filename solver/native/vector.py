"""Growable vectors, and spans that borrow a part of one.

Growing a vector moves its items: spans, NumPy views and references into it are then stale.
"""

import array
import ctypes
from collections.abc import Iterable, Iterator
from enum import EnumType
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from solver.native.entry import entry
from solver.native.layout import Struct, i32, is_struct, plain_type, storage
from solver.native.primitives import (
    address_of,
    at,
    erase,
    free,
    move_bytes,
    reallocate,
    retyped,
    zero_bytes,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

T = TypeVar("T")
Word = TypeVar("Word", bound=int)
MOST_ITEMS = 2**31 - 1


class Header(Struct):
    """Any vector, seen without its item type."""

    data: int
    size: i32
    capacity: i32


@entry
def grow(header: Header, needed: int, width: int) -> None:
    capacity = min(max(needed, 2 * header.capacity, 2), MOST_ITEMS)
    data = reallocate(header.data, capacity * width) if needed <= capacity else 0
    if data == 0:
        raise MemoryError("out of memory")
    header.data = data
    header.capacity = capacity


if TYPE_CHECKING:

    class _Items(Struct, Generic[T]):
        data: int
        size: int
        capacity: int
        item: Any
        width: int

        def __len__(self) -> int: ...
        def __getitem__(self, index: int) -> T: ...
        def __setitem__(self, index: int, value: T) -> None: ...
        def __iter__(self) -> Iterator[T]: ...
        def part(self, start: int, size: int) -> "Span[T]": ...
        def to_bytes(self) -> bytes: ...
        def to_list(self) -> list[T]: ...
        def to_array(self) -> NDArray[Any]: ...

else:

    class _Items(Struct):
        """Indexing for the interpreter; the compiler has its own. `to_*` are Python only."""

        data: int
        size: i32
        capacity: i32

        def __class_getitem__(cls, item):
            if isinstance(item, TypeVar):
                return cls
            item = plain_type(item)
            made = _SPECIALISED.get((cls, item))
            if made is None:
                cell = storage(item)
                is_named = is_struct(item) or isinstance(item, EnumType)
                label = item.__name__ if is_named else cell.__name__
                facts = {"item": item, "cell": cell, "width": ctypes.sizeof(cell)}
                facts["__module__"] = cell.__module__
                made = _SPECIALISED[cls, item] = type(cls)(
                    f"{cls.__name__}[{label}]", (cls,), facts
                )
            return made

        def _cell(self, index):
            if not 0 <= index < self.size:
                raise IndexError(f"index {index} is outside 0..{self.size - 1}")
            return self.cell.from_address(self.data + index * self.width)

        def __len__(self):
            return self.size

        def __getitem__(self, index):
            cell = self._cell(index)
            return cell if isinstance(cell, Struct) else cell.value

        def __setitem__(self, index, value):
            cell = self._cell(index)
            if isinstance(cell, Struct):
                move_bytes(address_of(cell), address_of(value), self.width)
            else:
                cell.value = value

        def __iter__(self):
            index = 0
            while index < self.size:
                yield self[index]
                index += 1

        def part(self, start, size):
            if start < 0 or size < 0 or start + size > self.size:
                raise IndexError(f"{size} items from {start} are outside 0..{self.size - 1}")
            return Span[self.item](self.data + start * self.width, size)

        def to_bytes(self):
            return ctypes.string_at(self.data, self.size * self.width)

        def to_list(self):
            return memoryview(self.to_bytes()).cast(self.cell._type_).tolist()

        def to_array(self):
            """The items as a NumPy array that shares their memory."""
            import numpy as np

            memory = (ctypes.c_char * (self.size * self.width)).from_address(self.data)
            return np.frombuffer(memory, _dtype(self.cell))

    _SPECIALISED = {}

    def _dtype(cell):
        if not is_struct(cell):
            return cell
        plain = {name: field for name, field in cell.layout.items() if not is_struct(field.hint)}
        return {
            "names": list(plain),
            "formats": [storage(field.hint) for field in plain.values()],
            "offsets": [field.offset for field in plain.values()],
            "itemsize": ctypes.sizeof(cell),
        }


class Span(_Items[T]):
    """Consecutive items of a vector. It is passed by value, and never kept in a field."""


class Vec(_Items[T]):
    """A vector that owns its items."""

    def all(self) -> "Span[T]":
        return self.part(0, len(self))

    def last(self) -> "T":
        return self[len(self) - 1]

    def reserve(self, capacity: int) -> None:
        if capacity > self.capacity:
            grow(at(Header, address_of(self)), capacity, self.width)

    def push(self, value: "T") -> None:
        size = len(self)
        self.reserve(size + 1)
        self.size = size + 1
        self[size] = value

    def add(self) -> "T":
        """Append a struct of zeros, and return it to be filled."""
        size = len(self)
        self.reserve(size + 1)
        self.size = size + 1
        erase(self[size])
        return self[size]

    def pop(self) -> "T":
        value = self.last()
        self.size -= 1
        return value

    def truncate(self, size: int) -> None:
        assert 0 <= size <= len(self)
        self.size = size

    def clear(self) -> None:
        self.size = 0

    def resize(self, size: int) -> None:
        """New items are zero."""
        self.reserve(size)
        if size > len(self):
            zero_bytes(self.data + len(self) * self.width, (size - len(self)) * self.width)
        self.size = size

    def reset(self, size: int, value: "T") -> None:
        """Hold `size` copies of the value."""
        self.reserve(size)
        self.size = size
        items = self.all()
        for index in range(size):
            items[index] = value

    def extend(self, items: "Span[T]") -> None:
        size = len(self)
        self.reserve(size + len(items))
        move_bytes(self.data + size * self.width, items.data, len(items) * self.width)
        self.size = size + len(items)

    def assign(self, items: "Span[T]") -> None:
        self.size = 0
        self.extend(items)

    def insert(self, index: int) -> "T":
        """Make room for a struct at an index, and return it to be filled."""
        self.add()
        start = self.data + index * self.width
        move_bytes(start + self.width, start, (len(self) - 1 - index) * self.width)
        return self[index]

    def remove(self, index: int, count: int) -> None:
        start, tail = self.data + index * self.width, len(self) - index - count
        move_bytes(start, start + count * self.width, tail * self.width)
        self.size -= count

    def free(self) -> None:
        """Give the memory back. The items must own nothing."""
        free(self.data)
        erase(self)

    def load(self, raw: bytes) -> None:
        """Append items given as bytes. Python only."""
        size = len(self)
        self.reserve(size + len(raw) // self.width)
        ctypes.memmove(self.data + size * self.width, raw, len(raw))
        self.size = size + len(raw) // self.width


def span_of(values: Iterable[Word]) -> Span[Word]:
    """A span of integers for Python to pass to an entry. It keeps its own memory alive."""
    memory, span = array.array("q", values), retyped(Span[int]())
    span.data, span.size = memory.buffer_info()
    span.memory = memory
    return cast("Span[Word]", span)
