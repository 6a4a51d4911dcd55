"""Lowers one function to unoptimised LLVM IR."""

import functools
import operator
import os
import types as python_types
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import callconv, cgutils, compiler, cpu, funcdesc, lowering, targetconfig, types
from numba.core import ir as numba_ir
from numba.core.typed_passes import type_inference_stage

from solver.native.compiler.access import (
    ADDRESS,
    CHECKED,
    WORD,
    Cell,
    checked_item,
    fail,
    first_item,
    require,
)
from solver.native.compiler.inference import Inference, Instance, in_order, instance_of
from solver.native.compiler.intrinsics import INTRINSICS
from solver.native.compiler.kinds import Callback, Items, Namespace, Record, Routine, Slice

ALWAYS_INLINE_BELOW = 200  # bytes of bytecode
_ARITHMETIC = {operator.add: "add", operator.sub: "sub", operator.mul: "mul"}


class Lowered(NamedTuple):
    text: str
    callees: set[Instance]  # to be linked into the same unit
    entries: set[Instance]  # defined by the units of their own modules


class Convention(callconv.MinimalCallConv):
    """`failure = function(&result, arguments...)`, where null means success."""

    def get_function_type(self, result: Any, parameters: Any) -> Any:
        return ir.FunctionType(ADDRESS, super().get_function_type(result, parameters).args)

    def _return_errcode_raw(self, builder: Any, code: Any) -> None:
        builder.ret(ADDRESS(None))

    def return_user_exc(self, builder: Any, error: Any, *_: Any, **__: Any) -> None:
        fail(builder, f"AssertionError: {error.__name__} at {builder.place}")


class Target(cpu.CPUContext):
    @property
    def call_conv(self) -> Convention:
        return Convention(self)

    def is_true(self, builder: Any, kind: Any, value: Any) -> Any:
        return INTRINSICS[bool](types.unliteral(kind))[1](builder, value)

    def load_additional_registries(self) -> None:
        """Numbers, ranges and tuples only: no arrays, strings or reference counting."""
        from numba.cpython import builtins, iterators, mathimpl, numbers, rangeobj, tupleobj

        for module in (builtins, iterators, mathimpl, numbers, rangeobj, tupleobj):
            if hasattr(module, "registry"):
                self.install_registry(module.registry)


class Lowering(lowering.Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.callees: set[Instance] = set()
        self.entries: set[Instance] = set()
        self.builder.call_method = lambda method, receiver, values: self.call(
            Routine(method, receiver), values
        )

    def incref(self, kind: Any, value: Any) -> None:
        """Nothing is reference counted."""

    decref = incref

    def lower_inst(self, statement: Any) -> None:
        self.builder.place = f"{os.path.basename(self.loc.filename)}:{self.loc.line}"
        if isinstance(statement, numba_ir.StaticRaise):
            (message,) = statement.exc_args or [f"an assertion failed at {self.builder.place}"]
            fail(self.builder, f"{statement.exc_class.__name__}: {message}")
        elif isinstance(statement, numba_ir.SetAttr):
            cell = self.field(statement.target, statement.attr)
            cell.store(self.value(statement.value, self.fndesc.calltypes[statement].args[1]))
        elif isinstance(statement, numba_ir.SetItem):
            cell = self.item(statement.target, statement.index)
            cell.store(self.value(statement.value, self.fndesc.calltypes[statement].args[2]))
        else:
            super().lower_inst(statement)

    def lower_assign(self, kind: Any, statement: Any) -> Any:
        named = isinstance(statement.value, numba_ir.Global | numba_ir.FreeVar)
        if named and isinstance(kind, Routine | Namespace):
            return ADDRESS(None)
        return super().lower_assign(kind, statement)

    def lower_expr(self, kind: Any, expression: Any) -> Any:
        if expression.op not in ("getattr", "getitem"):
            return super().lower_expr(kind, expression)
        owner = self.typeof(expression.value.name)
        if not isinstance(owner, Record | Slice | Namespace):
            return super().lower_expr(kind, expression)
        if expression.op == "getitem":
            return self.item(expression.value, expression.index).load()
        if isinstance(kind, Routine):
            return self.loadvar(expression.value.name)
        if isinstance(owner, Namespace):
            return WORD(int(getattr(owner.owner, expression.attr)))
        if isinstance(owner, Items) and expression.attr == "width":
            return WORD(owner.layout.width)
        if isinstance(owner, Items) and expression.attr == "data":
            address = first_item(self.builder, owner, self.loadvar(expression.value.name))
            return self.builder.ptrtoint(address, WORD)
        return self.field(expression.value, expression.attr).load()

    def lower_binop(self, kind: Any, expression: Any, function: Any) -> Any:
        """Integers never overflow: LLVM may assume so, and the checked build tests it."""
        name = _ARITHMETIC.get(
            expression.fn if expression.op == "binop" else expression.immutable_fn
        )
        if name is None or kind != types.int64:
            return super().lower_binop(kind, expression, function)
        left, right = self.value(expression.lhs, kind), self.value(expression.rhs, kind)
        if not CHECKED:
            return getattr(self.builder, name)(left, right, flags=["nsw"])
        pair = getattr(self.builder, f"s{name}_with_overflow")(left, right)
        exact = self.builder.not_(self.builder.extract_value(pair, 1))
        require(self.builder, exact, "AssertionError: integer overflow")
        return self.builder.extract_value(pair, 0)

    def lower_call(self, kind: Any, expression: Any) -> Any:
        callee = self.typeof(expression.func.name)
        if not isinstance(callee, Routine | Callback):
            return super().lower_call(kind, expression)
        signature = self.fndesc.calltypes[expression]
        variables = in_order(callee, expression.args, expression.kws)
        values = list(map(self.value, variables, signature.args))
        own_value = self.loadvar(expression.func.name)
        if isinstance(callee, Callback):
            shape = self.call_conv.get_function_type(callee.result, callee.parameters)
            return self.invoke(self.builder.bitcast(own_value, shape.as_pointer()), callee, values)
        receivers = [callee.receiver] if callee.receiver else []
        values = [own_value] * len(receivers) + values
        if callee.function not in INTRINSICS:
            return self.call(callee, values)
        _, emit = INTRINSICS[callee.function](*receivers, *signature.args)
        return emit(self.builder, *values) or ADDRESS(None)

    def field(self, owner: Any, name: str) -> Cell:
        layout = self.typeof(owner.name).layout
        return Cell(self.builder, self.loadvar(owner.name), layout, "").field(name)

    def item(self, items: Any, index: Any) -> Cell:
        kind, position = self.typeof(items.name), self.value(index, types.int64)
        return checked_item(self.builder, kind, self.loadvar(items.name), position)

    def value(self, variable: Any, wanted: Any) -> Any:
        kind = self.typeof(variable.name)
        if isinstance(kind, Routine):
            return self.builder.bitcast(self.declare(kind), ADDRESS)
        if isinstance(kind, Record | Callback):
            return self.loadvar(variable.name)
        return self.context.cast(self.builder, self.loadvar(variable.name), kind, wanted)

    def declare(self, routine: Routine) -> Any:
        instance = instance_of(routine)
        (self.entries if routine.is_entry else self.callees).add(instance)
        signature = instance.signature
        shape = self.call_conv.get_function_type(signature.result, signature.parameters)
        return cgutils.get_or_insert_function(self.module, shape, instance.symbol)

    def call(self, routine: Routine, values: list[Any]) -> Any:
        return self.invoke(self.declare(routine), instance_of(routine).signature, values)

    def invoke(self, function: Any, signature: Callback, values: list[Any]) -> Any:
        builder = self.builder
        slot = cgutils.alloca_once(
            builder, self.call_conv.get_return_type(signature.result).pointee
        )
        flat = self.context.get_arg_packer(signature.parameters).as_arguments(builder, values)
        failure = builder.call(function, [slot, *flat])
        with builder.if_then(cgutils.is_not_null(builder, failure), likely=False):
            builder.ret(failure)
        if signature.result == types.none:
            return ADDRESS(None)
        return self.context.get_returned_value(builder, signature.result, builder.load(slot))


@functools.cache
def _contexts() -> tuple[Inference, Any]:
    inference = Inference()
    target = Target(inference)
    inference.refresh()
    target.refresh()
    errors = callconv.create_error_model("python" if CHECKED else "numpy", target)
    return inference, target.subtarget(enable_nrt=False, error_model=errors)


def _nested_code(code: Any) -> Iterator[Any]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, python_types.CodeType):
            yield from _nested_code(constant)


@functools.cache
def _code_of(path: str) -> dict[str, Any]:
    """The functions of a file, with their assertions in the checked build only."""
    code = compile(Path(path).read_bytes(), path, "exec", optimize=0 if CHECKED else 1)
    return {inner.co_qualname: inner for inner in _nested_code(code)}


def _resolve_raises(body: Any) -> None:
    """A raise takes a built-in exception class and at most one constant message."""
    for block in body.blocks.values():
        if isinstance(block.terminator, numba_ir.Raise):
            error, message = body.get_definition(block.terminator.exception), None
            if isinstance(error, numba_ir.Expr):
                error, message = map(body.get_definition, (error.func, error.args[0]))
            block.body[-1] = numba_ir.StaticRaise(
                error.value, message and (message.value,), error.loc
            )


def _widen_constants(body: Any) -> None:
    """Numba would give each integer constant a type of its own, which a variable would keep."""
    for block in body.blocks.values():
        for statement in block.find_insts(numba_ir.Assign):
            value = statement.value
            if isinstance(value, numba_ir.Global | numba_ir.Const) and isinstance(value.value, int):
                statement.value = numba_ir.Const(value.value, value.loc, use_literal_type=False)


@functools.cache
def lower(instance: Instance) -> Lowered:
    inference, target = _contexts()
    original, signature = instance.function, instance.signature
    code = _code_of(original.__code__.co_filename)[original.__qualname__]
    function = python_types.FunctionType(code, original.__globals__)
    with targetconfig.ConfigStack().enter(compiler.Flags()):
        body = compiler.run_frontend(function)
        _resolve_raises(body)
        _widen_constants(body)
        typed = type_inference_stage(
            inference, target, body, signature.parameters, signature.result
        )
        descriptor = funcdesc.PythonFunctionDescriptor.from_specialized_function(
            body,
            typed.typemap,
            signature.result,
            typed.calltypes,
            mangler=lambda *_, **__: instance.symbol,
            inline=len(code.co_code) < ALWAYS_INLINE_BELOW,
            noalias=False,
            abi_tags=(),
        )
        library = target.codegen().create_library("unit")
        with target.push_code_library(library):
            lowerer = Lowering(target, library, descriptor, body)
            lowerer.lower_normal_function(descriptor)
    lowerer.function.attributes.add("nounwind")
    return Lowered(str(lowerer.module), lowerer.callees, lowerer.entries)
