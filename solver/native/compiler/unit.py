"""Links the entries of one module with all that they call, and optimises them together."""

import importlib
from typing import Any

import llvmlite.binding as llvm

from solver.native.cache import Unit
from solver.native.compiler.inference import Instance
from solver.native.compiler.lowering import lower
from solver.native.entry import ENTRIES
from solver.native.host import cpu_features
from solver.native.mode import MODE, Mode


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    level = 1 if MODE is Mode.CHECKED else 3
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(), features=cpu_features(), opt=level, jit=True
    )


def _link(module: str) -> tuple[Any, set[str]]:
    importlib.import_module(module)
    exported = [Instance(entry.function) for entry in ENTRIES[module]]
    linked = llvm.parse_assembly(lower(exported[0]).text)
    needs: set[str] = set()
    done, pending = set(), list(exported)
    while pending:
        instance = pending.pop()
        if instance not in done:
            done.add(instance)
            lowered = lower(instance)
            if instance != exported[0]:
                linked.link_in(llvm.parse_assembly(lowered.text))
            pending += sorted(lowered.callees, key=lambda callee: callee.symbol)
            needs |= {entry.function.__module__ for entry in lowered.entries}
    for instance in done.difference(exported):
        linked.get_function(instance.symbol).linkage = "internal"
    return linked, needs - {module}


def _optimise(linked: Any, machine: Any) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=1 if MODE is Mode.CHECKED else 3)
    tuning.loop_vectorization = tuning.slp_vectorization = MODE is Mode.COMPILED
    tuning.loop_unrolling = False  # most loops are short, and the code must stay in cache
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(linked, passes)


def compile_unit(module: str) -> Unit:
    (linked, needs), machine = _link(module), _machine()
    _optimise(linked, machine)
    return Unit(sorted(needs), machine.emit_object(linked))


def assembly_of(module: str) -> str:
    (linked, _), machine = _link(module), _machine()
    _optimise(linked, machine)
    return str(machine.emit_assembly(linked))
