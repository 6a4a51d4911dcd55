"""The functions that are emitted in place: Python's built-ins and the raw memory operations.

Each takes the types of its arguments, and gives its result type and an emitter.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl, lower_builtin

from solver.native import primitives
from solver.native.compiler.access import (
    ADDRESS,
    CHECKED,
    WORD,
    Cell,
    checked_item,
    item,
    length,
    require,
)
from solver.native.compiler.kinds import ANY_RECORD, Cursor, Items, kind_of
from solver.native.ownership import Box
from solver.native.vector import Span, Vec

Plan = tuple[Any, Callable[..., Any]]


def _external(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _extreme(comparison: str) -> Callable[..., Plan]:
    def emit(builder: Any, best: Any, *others: Any) -> Any:
        compare = builder.icmp_signed if best.type == WORD else builder.fcmp_ordered
        for other in others:
            best = builder.select(compare(comparison, other, best), other, best)
        return best

    return lambda first, *_: (first, emit)


def _truth(kind: Any) -> Plan:
    if kind == types.boolean:
        return kind, lambda builder, value: value
    assert kind == types.int64, "only integers and Booleans have a truth value"
    return types.boolean, lambda builder, value: builder.icmp_signed("!=", value, WORD(0))


def _integer(kind: Any) -> Plan:
    convert = "fptosi" if kind == types.float64 else "zext"
    return types.int64, lambda builder, value: getattr(builder, convert)(value, WORD)


def _part(kind: Any, *_: Any) -> Plan:
    def emit(builder: Any, items: Any, start: Any, size: Any) -> Any:
        if CHECKED:
            total = length(builder, kind, items)
            starts = builder.icmp_unsigned("<=", start, total)
            ends = builder.icmp_unsigned("<=", size, builder.sub(total, start))
            require(builder, builder.and_(starts, ends), "IndexError: a span is out of range")
        address = item(builder, kind, items, start).address
        return cgutils.make_anonymous_struct(builder, [address, size])

    return kind_of(Span[kind.layout.item]), emit  # type: ignore[name-defined, unused-ignore]


def _create(box: Any, namespace: Any) -> Plan:
    def emit(builder: Any, pointer: Any, _: Any) -> Any:
        size, tag = primitives.size_of(namespace.owner), namespace.owner.tag
        builder.call_method(Box.allocate, box, [pointer, WORD(size), WORD(tag)])
        return _open(box)[1](builder, pointer)

    return kind_of(namespace.owner), emit


def _open(_: Any) -> Plan:
    def emit(builder: Any, box: Any) -> Any:
        return builder.inttoptr(Cell(builder, box, Box, "").field("address").load(), ADDRESS)

    return ANY_RECORD, emit


def _reallocate(builder: Any, address: Any, size: Any) -> Any:
    moved = _external(builder, "realloc", ADDRESS, builder.inttoptr(address, ADDRESS), size)
    return builder.ptrtoint(moved, WORD)


def _free(builder: Any, address: Any) -> None:
    _external(builder, "free", ir.VoidType(), builder.inttoptr(address, ADDRESS))


def _move_bytes(builder: Any, target: Any, source: Any, size: Any) -> None:
    target, source = builder.inttoptr(target, ADDRESS), builder.inttoptr(source, ADDRESS)
    cgutils.raw_memmove(builder, target, source, size, 1)


def _zero_bytes(builder: Any, target: Any, size: Any) -> None:
    cgutils.memset(builder, builder.inttoptr(target, ADDRESS), size, 0)


def _get_item(kind: Any, _: Any) -> Plan:
    def emit(builder: Any, items: Any, index: Any) -> Any:
        return checked_item(builder, kind, items, index).load()

    return kind_of(kind.layout.item), emit


INTRINSICS: dict[Any, Callable[..., Plan]] = {
    min: _extreme("<"),
    max: _extreme(">"),
    bool: _truth,
    int: _integer,
    len: lambda kind: (types.int64, lambda builder, items: length(builder, kind, items)),
    Vec.__getitem__: _get_item,
    Vec.part: _part,
    Box.create: _create,
    Box.open: _open,
    primitives.at: lambda namespace, _: (
        kind_of(namespace.owner),
        lambda builder, _, address: builder.inttoptr(address, ADDRESS),
    ),
    primitives.retyped: lambda kind: (kind, lambda builder, value: value),
    primitives.address_of: lambda _: (
        types.int64,
        lambda builder, record: builder.ptrtoint(record, WORD),
    ),
    primitives.erase: lambda kind: (
        types.none,
        lambda builder, record: Cell(builder, record, kind.layout, "").store(None),
    ),
    primitives.highest_bit: lambda _: (
        types.int64,
        lambda builder, word: builder.sub(WORD(63), builder.ctlz(word, cgutils.true_bit)),
    ),
    primitives.count_bits: lambda _: (types.int64, lambda builder, word: builder.ctpop(word)),
    primitives.reallocate: lambda *_: (types.int64, _reallocate),
    primitives.free: lambda *_: (types.none, _free),
    primitives.move_bytes: lambda *_: (types.none, _move_bytes),
    primitives.zero_bytes: lambda *_: (types.none, _zero_bytes),
}


@lower_builtin("getiter", Items)
def _start(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    cursor = context.make_helper(builder, signature.return_type)
    cursor.items, cursor.index = arguments[0], cgutils.alloca_once_value(builder, WORD(0))
    return cursor._getvalue()


@lower_builtin("iternext", Cursor)
@iternext_impl(RefType.UNTRACKED)
def _advance(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    """Like a list, a vector may grow while a loop runs over it."""
    kind = signature.args[0].items
    cursor = context.make_helper(builder, signature.args[0], arguments[0])
    index = builder.load(cursor.index)
    inside = builder.icmp_signed("<", index, length(builder, kind, cursor.items))
    result.set_valid(inside)
    with builder.if_then(inside):
        result.yield_(item(builder, kind, cursor.items, index).load())
        builder.store(builder.add(index, WORD(1), flags=["nsw"]), cursor.index)
