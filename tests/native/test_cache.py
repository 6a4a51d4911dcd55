import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import EXAMPLES, ROOT, SOLVER, environment, run

MODEL = EXAMPLES / "kitchen.fzn"


def is_solved(output):
    return "dinner = 115;" in output and output.endswith("==========\n")


@pytest.fixture
def cache(tmp_path):
    shutil.copytree(Path(os.environ["LAZULI_CACHE"], "compiled"), tmp_path / "compiled")
    return tmp_path


def units(cache, module):
    return list(cache.glob(f"compiled/{module}-*.unit"))


def test_damaged_units_are_rebuilt(cache):
    for unit in units(cache, "solver.core.sorting"):
        unit.write_bytes(unit.read_bytes()[:-9] + b"different")
    for unit in units(cache, "solver.core.tables"):
        unit.write_bytes(b"")
    first, second = (run(SOLVER, MODEL, LAZULI_CACHE=cache) for _ in range(2))
    assert is_solved(first.stdout)
    assert "compiling" in first.stderr
    assert (second.stdout, second.stderr) == (first.stdout, "")


def test_two_first_runs_at_once_both_solve(cache):
    for unit in units(cache, "solver.search.*"):
        unit.unlink()
    variables = environment(LAZULI_CACHE=cache)
    runs = [
        subprocess.Popen([SOLVER, MODEL], stdout=subprocess.PIPE, text=True, env=variables)
        for _ in range(2)
    ]
    assert all(is_solved(process.communicate()[0]) for process in runs)


def test_an_unwritable_cache_still_solves(tmp_path):
    (tmp_path / "file").touch()
    done = run(SOLVER, MODEL, LAZULI_CACHE=tmp_path / "file" / "cache")
    assert is_solved(done.stdout)
    assert "will not be kept" in done.stderr


def test_a_cache_that_others_can_write_to_is_not_read(cache):
    script = "from solver.native import cache; print(cache.read('solver.core.sorting') is None)"
    assert run(sys.executable, "-c", script, LAZULI_CACHE=cache).stdout == "False\n"
    (cache / "compiled").chmod(0o777)
    assert run(sys.executable, "-c", script, LAZULI_CACHE=cache).stdout == "True\n"


def test_an_edit_changes_only_the_units_that_depend_on_it(tmp_path):
    shutil.copytree(ROOT / "solver", tmp_path / "solver")
    script = """from solver.native.cache import file_name
for name in ("circuit", "linear"): print(file_name("solver.propagators." + name))"""
    before = run(sys.executable, "-c", script, cwd=tmp_path).stdout.split()
    with open(tmp_path / "solver/propagators/hall_sets.py", "a") as file:
        file.write("# edited\n")
    after = run(sys.executable, "-c", script, cwd=tmp_path).stdout.split()
    assert [old == new for old, new in zip(before, after, strict=True)] == [False, True]
