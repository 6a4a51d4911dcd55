"""LLVM instructions for fields, items and failures."""

import ctypes
import functools
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from solver.native.compiler.kinds import Slice
from solver.native.layout import is_borrowed, is_callback, is_struct, storage
from solver.native.mode import MODE, Mode
from solver.native.vector import Vec

WORD = ir.IntType(64)
BYTE = ir.IntType(8)
ADDRESS = BYTE.as_pointer()
CHECKED = MODE is Mode.CHECKED


def fail(builder: Any, message: str) -> None:
    """Leave the function with a failure: the address of the text "ExceptionName: message"."""
    text = cgutils.make_bytearray(message.encode() + b"\0")
    constant = cgutils.global_constant(builder.module, builder.module.get_unique_name("why"), text)
    builder.ret(builder.bitcast(constant, ADDRESS))


def require(builder: Any, condition: Any, problem: str) -> None:
    with builder.if_then(builder.not_(condition), likely=False):
        fail(builder, f"{problem} at {builder.place}")


def _alias_class(module: Any, name: str) -> Any:
    """Accesses in different classes never overlap, so LLVM may keep values in registers."""
    root = module.add_metadata(["lazuli"])
    node = module.add_metadata([name, root, WORD(0)])
    return module.add_metadata([node, node, WORD(0)])


class Cell:
    """A place in memory that holds a value of an annotated type."""

    def __init__(self, builder: Any, address: Any, hint: Any, alias_class: str) -> None:
        self.builder, self.address, self.hint = builder, address, hint
        self.alias_class = alias_class

    @functools.cached_property
    def pointer(self) -> Any:
        if self.hint is ctypes.c_void_p or is_borrowed(self.hint) or is_callback(self.hint):
            stored = ADDRESS
        elif self.hint is float:
            stored = ir.DoubleType()
        else:
            stored = ir.IntType(8 * ctypes.sizeof(storage(self.hint)))
        return self.builder.bitcast(self.address, stored.as_pointer())

    def field(self, name: str) -> "Cell":
        hint, offset, owner = self.hint.layout[name]
        if issubclass(self.hint, Vec):
            owner = self.hint.tag
        address = self.builder.gep(self.address, [WORD(offset)], inbounds=True)
        return Cell(self.builder, address, hint, f"{owner}.{name}")

    def load(self) -> Any:
        if is_struct(self.hint):
            return self.address
        value = self.builder.load(self.pointer)
        value.set_metadata("tbaa", _alias_class(self.builder.module, self.alias_class))
        if self.hint is bool:
            return self.builder.trunc(value, ir.IntType(1))
        if not isinstance(value.type, ir.IntType):
            return value
        unsigned = storage(self.hint) is ctypes.c_uint8
        return (self.builder.zext if unsigned else self.builder.sext)(value, WORD)

    def store(self, value: Any | None) -> None:
        """Store a value, or zeros for None. A struct is copied field by field."""
        builder = self.builder
        if is_struct(self.hint):
            source = value and Cell(builder, value, self.hint, "")
            for name in self.hint.layout:
                self.field(name).store(source and source.field(name).load())
            return
        stored = self.pointer.type.pointee
        if value is None:
            value = stored(None)
        elif self.hint is bool:
            value = builder.zext(value, stored)
        elif value.type != stored:
            wide, value = value, builder.trunc(value, stored)
            if CHECKED and stored.width == 32:
                fits = builder.icmp_signed("==", builder.sext(value, WORD), wide)
                require(builder, fits, "AssertionError: a value does not fit its field")
        instruction = builder.store(value, self.pointer)
        instruction.set_metadata("tbaa", _alias_class(builder.module, self.alias_class))


def length(builder: Any, kind: Any, items: Any) -> Any:
    if isinstance(kind, Slice):
        return builder.extract_value(items, 1)
    return Cell(builder, items, kind.layout, "").field("size").load()


def first_item(builder: Any, kind: Any, items: Any) -> Any:
    if isinstance(kind, Slice):
        return builder.extract_value(items, 0)
    return Cell(builder, items, ctypes.c_void_p, f"{kind.layout.tag}.data").load()


def item(builder: Any, kind: Any, items: Any, index: Any) -> Cell:
    """The item at an index, unchecked."""
    layout = kind.layout
    stride = ir.ArrayType(BYTE, layout.width).as_pointer()
    first = builder.bitcast(first_item(builder, kind, items), stride)
    address = builder.bitcast(builder.gep(first, [index], inbounds=True), ADDRESS)
    return Cell(builder, address, layout.item, f"item {layout.cell.__name__}")


def checked_item(builder: Any, kind: Any, items: Any, index: Any) -> Cell:
    if CHECKED:
        inside = builder.icmp_unsigned("<", index, length(builder, kind, items))
        require(builder, inside, "IndexError: an index is out of range")
    return item(builder, kind, items, index)
