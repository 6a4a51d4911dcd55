"""Boxes that own a struct of any class, and copying and freeing all that a struct owns.

Ownership is a tree: a struct owns its vectors and boxes, and they own their contents.
"""

import ctypes
import functools
import threading
from typing import Any, TypeVar

from solver.native.entry import entry
from solver.native.layout import LAYOUTS, Struct, is_struct
from solver.native.primitives import (
    address_of,
    at,
    free,
    move_bytes,
    reallocate,
    size_of,
    tag_of,
    zero_bytes,
)
from solver.native.vector import Header, Vec

T = TypeVar("T")
PLAIN = -1  # the shape of items that own nothing


class Box(Struct):
    """Holds one struct whose class only its user knows. The struct never moves."""

    address: int
    content: int

    def create(self, layout: type[T]) -> T:
        self.allocate(size_of(layout), tag_of(layout))
        return at(layout, self.address)

    def allocate(self, size: int, tag: int) -> None:
        assert self.address == 0
        self.address = allocate(size)
        self.content = tag
        zero_bytes(self.address, size)

    def is_empty(self) -> bool:
        return self.address == 0

    def open(self) -> Any:
        return at(LAYOUTS[self.content], self.address)


def allocate(size: int) -> int:
    address = reallocate(0, max(size, 1))
    if address == 0:
        raise MemoryError("out of memory")
    return address


class Owned(Struct):
    """A vector or a box within a struct."""

    offset: int
    is_box: bool
    item_width: int
    item_shape: int


class Shape(Struct):
    content: int
    width: int
    owned: Vec[Owned]


class Shapes(Struct):
    """Where each struct class keeps what it owns."""

    shapes: Vec[Shape]

    def find(self, tag: int) -> int:
        for index, shape in enumerate(self.shapes):
            if shape.content == tag:
                return index
        raise AssertionError("a box holds a struct whose module is not imported")

    @entry
    def unshare(self, shape: int, address: int) -> None:
        """Give a struct that was copied bit for bit its own copy of everything it owns."""
        for owned in self.shapes[shape].owned:
            if owned.is_box:
                box = at(Box, address + owned.offset)
                if not box.is_empty():
                    inner = self.find(box.content)
                    box.address = duplicate(box.address, self.shapes[inner].width)
                    self.unshare(inner, box.address)
                continue
            vector = at(Header, address + owned.offset)
            vector.capacity = vector.size
            size = vector.size * owned.item_width
            vector.data = duplicate(vector.data, size) if size else 0
            for index in range(0 if owned.item_shape == PLAIN else vector.size):
                self.unshare(owned.item_shape, vector.data + index * owned.item_width)

    @entry
    def release(self, shape: int, address: int) -> None:
        for owned in self.shapes[shape].owned:
            if owned.is_box:
                box = at(Box, address + owned.offset)
                if not box.is_empty():
                    self.release(self.find(box.content), box.address)
                    free(box.address)
                continue
            vector = at(Header, address + owned.offset)
            for index in range(0 if owned.item_shape == PLAIN else vector.size):
                self.release(owned.item_shape, vector.data + index * owned.item_width)
            free(vector.data)


def duplicate(address: int, size: int) -> int:
    copy = allocate(size)
    move_bytes(copy, address, size)
    return copy


@functools.cache
def _owners(layout: Any) -> list[tuple[int, Any]]:
    """The offset and the class of each vector and box within a struct."""
    if layout is Box or issubclass(layout, Vec):
        return [(0, layout)]
    fields = [field for field in getattr(layout, "layout", {}).values() if is_struct(field.hint)]
    return [
        (field.offset + offset, owner) for field in fields for offset, owner in _owners(field.hint)
    ]


_shapes, _numbers, _lock = Shapes(), dict[Any, int](), threading.Lock()


def _describe() -> None:
    """Add the shapes of the struct classes that were imported since the last call."""
    fresh = list(LAYOUTS.values())[len(_numbers) :]
    _numbers.update({layout: number for number, layout in enumerate(fresh, len(_numbers))})
    for layout in fresh:
        shape = _shapes.shapes.add()
        shape.content, shape.width = layout.tag, ctypes.sizeof(layout)
        for offset, owner in _owners(layout) if layout is not Vec else ():
            owned = shape.owned.add()
            owned.offset, owned.is_box, owned.item_shape = offset, owner is Box, PLAIN
            if owner is not Box:
                owned.item_width = owner.width
                if is_struct(owner.item) and _owners(owner.item):
                    owned.item_shape = _numbers[owner.item]


def deep_copy(record: T) -> T:
    copy = type(record)()
    move_bytes(address_of(copy), address_of(record), size_of(record))
    with _lock:
        _describe()
        _shapes.unshare(_numbers[type(record)], address_of(copy))
    return copy


def release(record: Struct) -> None:
    """Free everything that a struct owns, and leave it filled with zeros."""
    with _lock:
        _describe()
        _shapes.release(_numbers[type(record)], address_of(record))
    zero_bytes(address_of(record), size_of(record))
