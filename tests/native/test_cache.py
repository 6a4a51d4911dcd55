import json
import platform
import shutil
import subprocess
import sys

import pytest

from tests.helpers import EXAMPLES, ROOT, SOLVER, TOOLS, environment, run
from tests.native.units import copy_units

MODEL = EXAMPLES / "kitchen.fzn"


def is_solved(output):
    return "dinner = 115;" in output and output.endswith("==========\n")


@pytest.fixture
def cache(tmp_path):
    (tmp_path / "compiled").mkdir(mode=0o700)
    copy_units(tmp_path / "compiled")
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


def test_setup_deletes_only_its_own_stale_units(cache, tmp_path):
    other, module = tmp_path / "other", "solver.parallel.splitting"
    for package in ("solver", "flatzinc"):
        shutil.copytree(ROOT / package, other / package)

    def set_up(*flags, is_other):
        command = [sys.executable, "-m", "flatzinc.commands.tools"] if is_other else [TOOLS]
        done = run(*command, "setup", *flags, cwd=other, HOME=tmp_path, LAZULI_CACHE=cache)
        assert done.returncode == 0, done.stderr
        return set(units(cache, module))

    def upgrade_other():
        with open(other / "solver/parallel/splitting.py", "a") as file:
            file.write("# edited\n")
        return set_up("--no-register", is_other=True)

    (cache / "compiled/solver.unclaimed-0.unit").touch()
    ours, everything = set_up("--no-register", is_other=False), set(units(cache, "*"))
    first, second = upgrade_other(), upgrade_other()
    assert (len(first), len(second), first & second) == (2, 2, ours)
    assert set_up("--no-register", is_other=False) == second
    assert set_up("--undo", is_other=False) == second - ours
    assert set(units(cache, "*")) == (everything | second) - ours


def test_setup_deletes_the_units_of_an_installation_that_is_gone(cache, tmp_path):
    unit = cache / "compiled/solver.gone-0.unit"
    unit.touch()
    claim = {"host": platform.node(), "places": [str(tmp_path / "gone")], "units": [unit.name]}
    (cache / "compiled/gone.claim").write_text(json.dumps(claim))
    run(TOOLS, "setup", "--no-register", LAZULI_CACHE=cache)
    assert not unit.exists()
