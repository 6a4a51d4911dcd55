"""The process that `build` starts. Its arguments are the modules to compile."""

import os
import sys

import filelock

from solver.native import cache
from solver.native.compiler.unit import compile_unit


def work(modules: list[str]) -> None:
    """Take each unit that no other process is compiling; then wait for those that were taken."""
    for patience in (0, -1):
        for module in modules:
            path = os.path.join(cache.folder(), cache.file_name(module) + ".lock")
            try:
                with filelock.FileLock(path, timeout=patience):
                    if cache.read(module) is None:
                        cache.write(module, compile_unit(module))
            except filelock.Timeout:
                continue


if __name__ == "__main__":
    work(sys.argv[1:])
