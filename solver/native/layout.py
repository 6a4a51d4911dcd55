"""Annotated classes with a C layout, shared by the interpreter and by compiled code."""

import ctypes
import zlib
from collections.abc import Callable
from enum import IntEnum
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    NamedTuple,
    NewType,
    TypeVar,
    Union,
    get_args,
    get_origin,
)

from solver.native.mode import MODE, Mode

T = TypeVar("T")

# Narrow integers exist only in memory: each widens to 64 bits when it is read.
u8 = Annotated[int, ctypes.c_uint8]
i8 = Annotated[int, ctypes.c_int8]
i32 = Annotated[int, ctypes.c_int32]

Ref = Annotated[T, "borrowed"]
"""A field that points to a struct owned elsewhere. A copy of its holder shares the target."""

LAYOUTS: dict[int, Any] = {}
_SCALARS = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}
_CALLBACKS: dict[int, Callable[..., Any]] = {}


class Field(NamedTuple):
    hint: Any
    offset: int
    owner: int  # the tag of the class that declares it


def is_struct(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, ctypes.Structure)


def is_borrowed(hint: Any) -> bool:
    return get_origin(hint) is Annotated and get_args(hint)[1] == "borrowed"


def is_callback(hint: Any) -> bool:
    return get_origin(hint) is Callable


def plain_type(hint: Any) -> Any:
    """A NewType, or a union of those over one type, exists only for the type checker."""
    if get_origin(hint) is Union:
        (hint,) = {plain_type(member) for member in get_args(hint)}
    return hint.__supertype__ if isinstance(hint, NewType) else hint


def storage(hint: Any) -> Any:
    """The ctypes type that holds a value of the annotated type."""
    hint = plain_type(hint)
    if isinstance(hint, type):
        return ctypes.c_int32 if issubclass(hint, IntEnum) else _SCALARS.get(hint, hint)
    is_narrow = get_origin(hint) is Annotated and isinstance(get_args(hint)[1], type)
    return get_args(hint)[1] if is_narrow else ctypes.c_int64


def fields_of(layout: Any) -> dict[str, Field]:
    fields: dict[str, Field] = layout.layout
    return fields


def _borrowed_property(slot: Any, target: Any) -> property:
    return property(
        lambda self: target.from_address(slot.__get__(self)),
        lambda self, value: slot.__set__(self, ctypes.addressof(value)),
    )


def _callback_property(slot: Any) -> property:
    def store(self: Any, function: Any) -> None:
        address = id(function) if MODE is Mode.INTERPRETED else function.address
        _CALLBACKS[address] = function
        slot.__set__(self, address)

    return property(lambda self: _CALLBACKS[slot.__get__(self)], store)


if TYPE_CHECKING:

    class Struct:
        """A record whose annotations are its fields. `Name()` makes one filled with zeros."""

else:

    class _StructType(type(ctypes.Structure)):
        def __init__(cls, name, bases, namespace):
            super().__init__(name, bases, namespace)
            cls.tag = zlib.crc32(f"{cls.__module__}.{name}".encode())
            LAYOUTS[cls.tag] = cls
            hints = namespace.get("__annotations__") or vars(cls).get("__annotations__")
            if hints is None and "__annotate_func__" in namespace:  # Python 3.14 defers them
                hints = cls.__annotations__
            if not hints:
                return
            cls._fields_ = [(field, storage(hint)) for field, hint in hints.items()]
            cls.layout = dict(getattr(cls, "layout", {}))
            for field, hint in hints.items():
                cls.layout[field] = Field(hint, getattr(cls, field).offset, cls.tag)
                if is_borrowed(hint):
                    setattr(cls, field, _borrowed_property(getattr(cls, field), get_args(hint)[0]))
                elif is_callback(hint):
                    setattr(cls, field, _callback_property(getattr(cls, field)))

    class Struct(ctypes.Structure, metaclass=_StructType):
        """A record whose annotations are its fields. `Name()` makes one filled with zeros."""
