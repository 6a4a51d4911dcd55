"""Raw memory operations. These bodies serve the interpreter; the compiler has its own for each."""

import ctypes
import os
from typing import Any, TypeVar

T = TypeVar("T")

_runtime = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
_runtime.realloc.argtypes = [ctypes.c_void_p, ctypes.c_size_t]
_runtime.realloc.restype = ctypes.c_void_p
_runtime.free.argtypes = [ctypes.c_void_p]
_runtime.free.restype = None


def at(layout: type[T], address: int) -> T:
    """The struct that lies at an address."""
    record: T = layout.from_address(address)  # type: ignore[attr-defined]
    return record


def retyped(value: Any) -> Any:
    """The same value, for the type checker to see as another type: `typing.cast`, compiled."""
    return value


def address_of(record: Any) -> int:
    return ctypes.addressof(record)


def size_of(layout: Any) -> int:
    return ctypes.sizeof(layout)


def tag_of(layout: Any) -> int:
    """A number that names a struct class, the same in every process."""
    return int(layout.tag)


def reallocate(address: int, size: int) -> int:
    """C's realloc: zero when memory is exhausted."""
    return _runtime.realloc(address, size) or 0


def free(address: int) -> None:
    _runtime.free(address)


def move_bytes(target: int, source: int, size: int) -> None:
    ctypes.memmove(target, source, size)


def zero_bytes(target: int, size: int) -> None:
    ctypes.memset(target, 0, size)


def erase(record: Any) -> None:
    """Set every field of a struct to zero."""
    ctypes.memset(ctypes.addressof(record), 0, ctypes.sizeof(record))


def highest_bit(word: int) -> int:
    """The position of the highest set bit of a positive number."""
    return word.bit_length() - 1


def count_bits(word: int) -> int:
    """The number of set bits in a number that is not negative."""
    return word.bit_count()
