"""Looks at the cache, the registration and MiniZinc, and says how to mend them."""

import json
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from flatzinc.commands.registration import SOLVER_ID, current_configuration, registration_file
from solver.native import cache
from solver.native.build import units_in

OLDEST_MINIZINC = (2, 6)


class Finding(NamedTuple):
    subject: str
    state: str
    remedy: str = ""  # none if all is well


def examine() -> Iterator[Finding]:
    yield _cache()
    yield _registration()
    yield _minizinc()


def _cache() -> Finding:
    folder, units = cache.preferred_folder(), units_in("solver", "flatzinc")
    if Path(folder).is_dir() and not cache.is_private(folder):
        remedy = "make it yours alone (chmod 700), or set LAZULI_CACHE to a folder that is"
        return Finding("cache", f"{folder} is open to other users", remedy)
    ready = sum(cache.read(unit) is not None for unit in units)
    state = f"{ready} of {len(units)} units are compiled in {folder}"
    return Finding("cache", state, "run `lazuli setup`" if ready < len(units) else "")


def _registration() -> Finding:
    path = registration_file()
    if not path.is_file():
        return Finding("registration", f"{path} does not exist", "run `lazuli setup`")
    if path.read_bytes() != os.fsencode(current_configuration()):
        return Finding(
            "registration", f"{path} is of another version or installation", "run `lazuli setup`"
        )
    return Finding("registration", str(path))


def _minizinc() -> Finding:
    driver = shutil.which("minizinc")
    if driver is None:
        return Finding(
            "MiniZinc", "not on the path", "install it to solve .mzn models; FlatZinc needs none"
        )
    try:
        version, listing = (
            subprocess.run(
                [driver, flag], capture_output=True, errors="replace", check=True, timeout=30
            ).stdout
            for flag in ("--version", "--solvers-json")
        )
        number = version.partition("version ")[2].split()[0].rstrip(",")
        is_old = tuple(map(int, number.split(".")[:2])) < OLDEST_MINIZINC
        is_listed = any(solver["id"] == SOLVER_ID for solver in json.loads(listing))
    except (OSError, subprocess.SubprocessError, ValueError, IndexError, KeyError):
        return Finding("MiniZinc", f"{driver} does not answer", "reinstall MiniZinc")
    if is_old:
        return Finding("MiniZinc", f"{driver} is version {number}", "upgrade to 2.6 or later")
    state = f"{driver} is version {number}, and {'lists' if is_listed else 'does not list'} Lazuli"
    remedy = f"run `lazuli setup`, or add {registration_file().parent} to MZN_SOLVER_PATH"
    return Finding("MiniZinc", state, "" if is_listed else remedy)
