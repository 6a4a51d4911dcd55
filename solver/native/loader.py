"""Links cached units into the running process. Numba is never imported here."""

import functools
import sys
import threading
from typing import Any

import llvmlite.binding as llvm

from solver.native import cache

_lock = threading.RLock()
_loaded: set[str] = set()


@functools.cache
def _linker() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


def address_of_symbol(module: str, symbol: str, known_modules: list[str]) -> int:
    with _lock:
        if module not in _loaded:
            for name, unit in _collect(module, known_modules).items():
                _linker().add_object_file(llvm.ObjectFileRef.from_data(unit.code))
                _loaded.add(name)
            _linker().finalize_object()
        return int(_linker().get_function_address(symbol))


def _collect(module: str, known_modules: list[str]) -> dict[str, cache.Unit]:
    """The unit and those that it needs, as far as they are not loaded yet."""
    units: dict[str, cache.Unit] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in _loaded and name not in units:
            units[name] = cache.read(name) or _compile(name, known_modules)
            pending += units[name].needs
    return units


def _compile(module: str, known_modules: list[str]) -> cache.Unit:
    from solver.native.build import build, units_in

    problem = cache.make_writable()
    note = f"{problem}, so the result will not be kept" if problem else "later runs start at once"
    print(f"lazuli: compiling the engine for this machine; {note}", file=sys.stderr, flush=True)
    packages = {name.partition(".")[0] for name in known_modules}
    for _ in build(units_in(*sorted(packages))):
        pass
    unit = cache.read(module)
    if unit is None:
        raise cache.BuildError(f"{module} was compiled, but cannot be read from {cache.folder()}")
    return unit
