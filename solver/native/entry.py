"""The boundary between Python and compiled code."""

import builtins
import ctypes
import functools
import types
from collections.abc import Callable
from typing import Any, TypeVar, cast

from solver.native.layout import is_struct
from solver.native.mode import MODE, Mode

Function = TypeVar("Function", bound=Callable[..., Any])

ENTRIES: dict[str, list["Entry"]] = {}
"""The entries of each imported module. A module with entries is one unit of compilation."""

_NUMBERS: dict[Any, Any] = {float: ctypes.c_double, bool: ctypes.c_bool}


def symbol_of(function: Any) -> str:
    return f"{function.__module__}.{function.__qualname__}"


def hint_of(function: Any, name: str, item: Any = None) -> Any:
    """An annotation, evaluated; `T` stands for the item type of the vector that is `self`."""
    hint = function.__annotations__[name]
    return eval(hint, function.__globals__, {"T": item}) if isinstance(hint, str) else hint


def parameter_hints(function: Any, receiver: Any = None) -> list[Any]:
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    owner = receiver or function.__globals__.get(function.__qualname__.partition(".")[0])
    item = getattr(receiver, "item", None)
    return [owner if name == "self" else hint_of(function, name, item) for name in names]


def is_span(hint: Any) -> bool:
    return is_struct(hint) and hint.__name__.startswith("Span[")


class Entry:
    """A compiled function. Its unit is loaded by the first call."""

    def __init__(self, function: Any) -> None:
        self.function = function
        self.__doc__ = function.__doc__
        ENTRIES.setdefault(function.__module__, []).append(self)

    @functools.cached_property
    def address(self) -> int:
        from solver.native.loader import address_of_symbol

        return address_of_symbol(self.function.__module__, symbol_of(self.function), list(ENTRIES))

    def __get__(self, instance: Any, owner: Any) -> Any:
        return self if instance is None else types.MethodType(self, instance)

    def __call__(self, *arguments: Any) -> Any:
        return self._call(*arguments)

    @functools.cached_property
    def _call(self) -> Callable[..., Any]:
        """Compiled code writes its result through a pointer, and returns null or a failure."""
        hints, returned = parameter_hints(self.function), hint_of(self.function, "return")
        passed: list[Any] = []
        for hint in hints:
            if is_span(hint):
                passed += [ctypes.c_int64, ctypes.c_int64]
            else:
                number = _NUMBERS.get(hint, ctypes.c_int64)
                passed.append(ctypes.POINTER(hint) if is_struct(hint) else number)
        slot = _NUMBERS.get(returned, ctypes.c_int64)
        compiled = ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.POINTER(slot), *passed)(self.address)
        spans = [index for index, hint in enumerate(hints) if is_span(hint)][::-1]
        returns_struct = is_struct(returned)

        def call(*arguments: Any) -> Any:
            flat, result = list(arguments), slot()
            for index in spans:
                flat[index : index + 1] = flat[index].data, flat[index].size
            failure = compiled(result, *flat)
            if failure:
                kind, _, message = failure.decode().partition(": ")
                raise getattr(builtins, kind)(message)
            if returns_struct:
                return returned.from_address(result.value)
            return None if returned is None else result.value

        return call


def entry(function: Function) -> Function:
    """Compile this function once, in its module's unit, for Python and other units to call.

    Any other function runs compiled when an entry calls it, and is copied into that unit.
    """
    return function if MODE is Mode.INTERPRETED else cast(Function, Entry(function))
