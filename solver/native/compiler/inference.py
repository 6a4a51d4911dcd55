"""Tells Numba's type inference about fields, methods and calls."""

import operator
import types as python_types
from enum import IntEnum
from typing import Any, NamedTuple, NewType

from numba.core import errors, types, typing

from solver.native.compiler.intrinsics import INTRINSICS
from solver.native.compiler.kinds import (
    ANY_RECORD,
    Callback,
    Items,
    Namespace,
    Record,
    Routine,
    Slice,
    kind_of,
)
from solver.native.entry import Entry, hint_of, parameter_hints, symbol_of
from solver.native.layout import is_struct
from solver.native.primitives import retyped


class Instance(NamedTuple):
    """A function to compile. A method of `Vec` has one instance for each item type."""

    function: Any
    receiver: Any = None

    @property
    def symbol(self) -> str:
        suffix = f"<{self.receiver.cell.__name__}.{self.receiver.tag}>" if self.receiver else ""
        return symbol_of(self.function) + suffix

    @property
    def signature(self) -> Callback:
        parameters = parameter_hints(self.function, self.receiver)
        result = hint_of(self.function, "return", getattr(self.receiver, "item", None))
        return Callback(tuple(map(kind_of, parameters)), kind_of(result))


def instance_of(routine: Routine) -> Instance:
    generic = isinstance(routine.receiver, Items)
    return Instance(routine.function, routine.receiver.layout if generic else None)


def routine_of(value: Any, receiver: Any = None) -> Routine:
    if isinstance(value, Entry):
        return Routine(value.function, receiver, is_entry=True)
    return Routine(value, receiver)


def in_order(callee: Any, arguments: Any, keywords: Any) -> list[Any]:
    """The arguments of a call by position."""
    named = dict(keywords)
    if not named:
        return list(arguments)
    code = callee.function.__code__
    names = code.co_varnames[code.co_argcount - len(named) : code.co_argcount]
    return [*arguments, *(named[name] for name in names)]


def accepts(wanted: Any, given: Any) -> bool:
    if isinstance(wanted, Callback):
        return isinstance(given, Routine | Callback)
    if wanted == ANY_RECORD:
        return isinstance(given, Record) or given == ANY_RECORD
    if isinstance(wanted, Record):
        return isinstance(given, Record) and issubclass(given.layout, wanted.layout)
    if wanted in (types.int64, types.float64):
        return given in (wanted, types.int64, types.boolean)
    return bool(given == wanted)


class Inference(typing.Context):
    def init(self) -> None:
        self.resolved: dict[Any, Any] = {}

    def resolve_value_type(self, value: Any) -> Any:
        if isinstance(value, NewType):
            return routine_of(retyped)
        if isinstance(value, python_types.FunctionType | Entry) or (
            callable(value) and value in INTRINSICS
        ):
            return routine_of(value)
        if is_struct(value) or (isinstance(value, type) and issubclass(value, IntEnum)):
            return Namespace(value)
        return super().resolve_value_type(value)

    def resolve_getattr(self, kind: Any, name: str) -> Any:
        if isinstance(kind, Namespace):
            member = getattr(kind.owner, name)
            return types.int64 if isinstance(member, int) else routine_of(member)
        if not isinstance(kind, Record | Slice):
            return super().resolve_getattr(kind, name)
        if name in kind.layout.layout:
            return kind_of(kind.layout.layout[name].hint)
        if isinstance(kind, Items) and name == "width":
            return types.int64
        return routine_of(getattr(kind.layout, name), kind)

    def resolve_setattr(self, kind: Any, name: str, given: Any) -> Any:
        wanted = kind_of(kind.layout.layout[name].hint)
        return self.checked(types.none, [kind, wanted], [kind, given])

    def resolve_setitem(self, kind: Any, index: Any, given: Any) -> Any:
        wanted = [kind, types.int64, kind_of(kind.layout.item)]
        return self.checked(types.none, wanted, [kind, index, given])

    def resolve_function_type(self, callee: Any, arguments: Any, keywords: Any) -> Any:
        """Remembers each answer: Numba tries every overload of an operator, every time."""
        key = callee, tuple(arguments), tuple(dict(keywords).items())
        if key not in self.resolved:
            if callee is operator.getitem and isinstance(arguments[0], Items):
                result = kind_of(arguments[0].layout.item)
                signature = self.checked(result, [arguments[0], types.int64], arguments)
            else:
                signature = super().resolve_function_type(callee, arguments, keywords)
            self.resolved[key] = signature
        return self.resolved[key]

    def type_call(self, callee: Any, arguments: Any, keywords: Any) -> Any:
        given = [types.unliteral(kind) for kind in in_order(callee, arguments, keywords)]
        if isinstance(callee, Callback):
            return self.checked(callee.result, callee.parameters, given)
        receivers = [callee.receiver] if callee.receiver else []
        if callee.function in INTRINSICS:
            return INTRINSICS[callee.function](*receivers, *given)[0](*given)
        signature = instance_of(callee).signature
        return self.checked(signature.result, signature.parameters[len(receivers) :], given)

    @staticmethod
    def checked(result: Any, wanted: Any, given: Any) -> Any:
        plain = [types.unliteral(kind) for kind in given]
        if len(wanted) != len(plain) or not all(map(accepts, wanted, plain)):
            raise errors.TypingError(f"expected {list(wanted)}, found {plain}")
        return result(*wanted)
