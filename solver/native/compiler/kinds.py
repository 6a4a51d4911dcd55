"""The Numba types of structs, vectors, spans, functions and classes."""

from enum import IntEnum
from typing import Annotated, Any, ForwardRef, get_args, get_origin

from numba.core import types
from numba.core.datamodel import models, register_default

from solver.native.entry import is_span
from solver.native.layout import LAYOUTS, is_borrowed, is_callback, is_struct, plain_type
from solver.native.vector import Vec


class Record(types.Type):
    """A bare pointer to a struct: nothing is reference counted."""

    def __init__(self, layout: Any) -> None:
        self.layout = layout
        super().__init__(f"{layout.__module__}.{layout.__name__}")


class Items(types.IterableType):
    layout: Any

    @property
    def iterator_type(self) -> "Cursor":
        return Cursor(self)


class Vector(Record, Items):
    """A pointer to a vector."""


class Slice(Items):
    """A span, held by value."""

    def __init__(self, layout: Any) -> None:
        self.layout = layout
        super().__init__(f"{layout.__module__}.{layout.__name__}")


class Cursor(types.SimpleIteratorType):
    def __init__(self, items: Items) -> None:
        self.items = items
        super().__init__(f"iter({items})", kind_of(items.layout.item))


class Namespace(types.Dummy):
    """A struct class or an enum class, named in code."""

    def __init__(self, owner: Any) -> None:
        self.owner = owner
        super().__init__(f"class {owner.__module__}.{owner.__name__}")


class Invocable(types.Callable):
    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        return context.type_call(self, arguments, keywords)

    def get_call_signatures(self) -> tuple[list[Any], bool]:
        return [], True

    def get_impl_key(self, signature: Any) -> Any:
        return self


class Routine(Invocable):
    """A function known at compile time. As a bound method, its value is the receiver."""

    def __init__(self, function: Any, receiver: Any = None, *, is_entry: bool = False) -> None:
        self.function, self.receiver, self.is_entry = function, receiver, is_entry
        super().__init__(f"{function.__module__}.{function.__qualname__} of {receiver}")


class Callback(Invocable):
    """A pointer to a compiled function."""

    def __init__(self, parameters: tuple[Any, ...], result: Any) -> None:
        self.parameters, self.result = parameters, result
        super().__init__(f"callback{parameters} -> {result}")


ANY_RECORD = types.voidptr


def kind_of(hint: Any) -> Any:
    """The Numba type for an annotation."""
    hint = plain_type(hint)
    if isinstance(hint, str | ForwardRef):
        name = hint if isinstance(hint, str) else hint.__forward_arg__
        (hint,) = (layout for layout in LAYOUTS.values() if layout.__name__ == name)
    if is_struct(hint):
        return Slice(hint) if is_span(hint) else (Vector if issubclass(hint, Vec) else Record)(hint)
    if is_callback(hint):
        parameters, result = get_args(hint)
        return Callback(tuple(map(kind_of, parameters)), kind_of(result))
    if get_origin(hint) is Annotated:
        return kind_of(get_args(hint)[0]) if is_borrowed(hint) else types.int64
    if get_origin(hint) is tuple:
        return types.BaseTuple.from_types([kind_of(part) for part in get_args(hint)])
    if isinstance(hint, type) and issubclass(hint, IntEnum):
        return types.int64
    simple = {int: types.int64, float: types.float64, bool: types.boolean, Any: ANY_RECORD}
    return types.none if hint in (None, type(None)) else simple[hint]


for _pointer in (Record, Vector, Namespace, Callback):
    register_default(_pointer)(models.OpaqueModel)


@register_default(Routine)
def _routine_model(manager: Any, kind: Routine) -> Any:
    return manager.lookup(kind.receiver or ANY_RECORD)


@register_default(Slice)
class _SliceModel(models.StructModel):
    def __init__(self, manager: Any, kind: Slice) -> None:
        super().__init__(manager, kind, [("data", types.voidptr), ("size", types.int64)])


@register_default(Cursor)
class _CursorModel(models.StructModel):
    def __init__(self, manager: Any, kind: Cursor) -> None:
        members = [("items", kind.items), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, kind, members)
