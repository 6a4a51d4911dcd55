"""The folder of compiled units: where it is, what names a unit, and how one is read and written."""

import atexit
import functools
import hashlib
import importlib.util
import os
import re
import shutil
import sys
from typing import NamedTuple

import llvmlite

from solver.native.host import processor
from solver.native.mode import MODE

_IMPORT = re.compile(rb"\nfrom ([\w.]+) import ")
_CHECKSUM_SIZE = 32
_COMPILER = "solver.native.compiler.unit"


class BuildError(Exception):
    """The engine could not be compiled."""


class Unit(NamedTuple):
    needs: list[str]  # the units whose entries this one calls
    code: bytes


def preferred_folder() -> str:
    import platformdirs

    root = os.environ.get("LAZULI_CACHE") or platformdirs.user_cache_dir("lazuli", False)
    return os.path.join(root, MODE.value)


def is_private(path: str) -> bool:
    """Whether nobody else can put machine code there."""
    status = os.stat(path)
    return os.name != "posix" or (status.st_uid == os.geteuid() and not status.st_mode & 0o022)


_fallback: list[str] = []


def folder() -> str:
    return _fallback[0] if _fallback else _usual_folder()


_usual_folder = functools.cache(preferred_folder)


def make_writable() -> str | None:
    """Make sure that units can be written. Returns why the usual folder will not do, if so."""
    import tempfile

    try:
        os.makedirs(folder(), mode=0o700, exist_ok=True)
        tempfile.TemporaryFile(dir=folder()).close()
        if is_private(folder()):
            return None
        problem = f"{folder()} is open to other users"
    except OSError as error:
        problem = f"cannot write to {folder()} ({error.strerror})"
    root = tempfile.mkdtemp(prefix="lazuli-")
    atexit.register(discard_fallback)
    _fallback[:] = [os.path.join(root, MODE.value)]
    os.mkdir(folder(), 0o700)
    return problem


def discard_fallback() -> None:
    for path in _fallback:
        shutil.rmtree(os.path.dirname(path), ignore_errors=True)


@functools.cache
def _package_root(package: str) -> str:
    spec = importlib.util.find_spec(package)
    assert spec is not None
    assert spec.origin is not None
    folder = os.path.dirname(spec.origin)
    return os.path.dirname(folder) if spec.submodule_search_locations else folder


@functools.cache
def _source(module: str) -> tuple[bytes, list[str]]:
    """A digest of a module's text, and the modules of this project that it imports from."""
    package = module.partition(".")[0]
    stem = os.path.join(_package_root(package), *module.split("."))
    with open(
        f"{stem}.py" if os.path.isfile(f"{stem}.py") else f"{stem}/__init__.py", "rb"
    ) as file:
        text = file.read()
    names = [name.decode() for name in _IMPORT.findall(text)]
    own = [name for name in names if name.partition(".")[0] in (package, "solver")]
    return hashlib.sha256(text).digest(), own


def _digest(module: str, known: frozenset[str] = frozenset()) -> tuple[bytes, frozenset[str]]:
    """Of a module and all that it imports, short of the known modules; and their names."""
    digests: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in digests and name not in known:
            digests[name], imports = _source(name)
            pending += imports
    return b"".join(digests[name] for name in sorted(digests)), frozenset(digests)


@functools.cache
def _toolchain() -> tuple[bytes, frozenset[str]]:
    """A digest of what every unit depends on, and the modules that it covers."""
    with open(os.path.join(_package_root("numba"), "numba", "_version.py"), "rb") as file:
        numba_version = file.read()
    facts = " ".join([sys.implementation.cache_tag, llvmlite.__version__, MODE.value, processor()])
    compiler, modules = _digest(_COMPILER)
    return hashlib.sha256(numba_version + facts.encode() + compiler).digest(), modules


@functools.cache
def file_name(module: str) -> str:
    """Changes with the module, all that it imports, the compiler, its libraries and the CPU."""
    toolchain, covered = _toolchain()
    key = hashlib.sha256(toolchain + _digest(module, covered)[0])
    return f"{module}-{key.hexdigest()[:24]}.unit"


def _checksum(module: str, body: bytes) -> bytes:
    return hashlib.sha256(file_name(module).encode() + body).digest()


def read(module: str) -> Unit | None:
    """The unit, unless it is missing or damaged."""
    try:
        with open(os.path.join(folder(), file_name(module)), "rb") as file:
            checksum, body = file.read(_CHECKSUM_SIZE), file.read()
        if checksum != _checksum(module, body) or not is_private(folder()):
            return None
    except OSError:
        return None
    needs, _, code = body.partition(b"\n")
    return Unit(needs.decode().split(), code)


def write(module: str, unit: Unit) -> None:
    body = " ".join(unit.needs).encode() + b"\n" + unit.code
    path = os.path.join(folder(), file_name(module))
    with open(f"{path}.part", "wb") as file:  # the builder holds this unit's lock
        file.write(_checksum(module, body) + body)
    os.replace(f"{path}.part", path)
