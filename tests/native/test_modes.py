import sys

import pytest

from solver.native import Vec, deep_copy, release, span_of
from solver.native.compiler.unit import assembly_of
from tests.helpers import EXAMPLES, SOLVER, assert_refused, golomb, run
from tests.native.samples import Point, Shelf, hoard, pick

EXERCISE = """
from solver.native import span_of
from tests.native.samples import *
shelf, origin = Shelf(), Point()
origin.x, shelf.origin = 3, origin
print(shelf.fill(5), shelf.count_twice(), spread(span_of([3, -4, 9])))
"""


@pytest.mark.parametrize("mode", ["compiled", "checked", "interpreted"])
def test_one_source_gives_one_result(mode):
    assert run(sys.executable, "-c", EXERCISE, LAZULI_MODE=mode).stdout == "19.0 3 24\n"


def test_the_interpreter_searches_exactly_as_machine_code_does():
    outputs = [
        run(SOLVER, "-f", "-s", "-a", "-", text=golomb(5), LAZULI_MODE=mode).stdout
        for mode in ("compiled", "interpreted")
    ]
    steady = [
        [line for line in text.splitlines() if "Time" not in line and "Mem" not in line]
        for text in outputs
    ]
    assert "==========" in steady[0]
    assert steady[0] == steady[1]


@pytest.mark.parametrize(
    ("index", "error"), [(-1, IndexError), (4, IndexError), (1, AssertionError), (2, OverflowError)]
)
def test_faults_become_exceptions(index, error):
    with pytest.raises(error):
        pick(span_of([5, 6, 7, 8]), index)


def test_a_failed_allocation_leaves_the_vector_whole():
    numbers = Vec[int]()
    numbers.push(7)
    with pytest.raises(MemoryError):
        hoard(numbers, 2**40)
    assert numbers.to_list() == [7]


def test_a_deep_copy_shares_nothing():
    shelf, origin = Shelf(), Point()
    shelf.origin = origin
    shelf.fill(4)
    shelf.count_twice()
    copy = deep_copy(shelf)
    shelf.rows[3][0] = 1
    release(shelf)
    assert copy.rows[3].to_list() == [7, 7, 7]
    assert copy.count_twice() == 5


def test_numpy_views_share_memory():
    numbers = Vec[int]()
    numbers.extend(span_of(range(4)))
    numbers.to_array()[:] *= 2
    assert numbers.to_list() == [0, 2, 4, 6]


def test_the_bitset_loops_are_vectorised_unless_that_is_switched_off():
    script = f"from {assembly_of.__module__} import *; print(assembly_of('solver.propagators.bitset_table'))"
    usual, scalar = (
        run(sys.executable, "-c", script, LAZULI_MODE=mode).stdout
        for mode in ("compiled", "scalar")
    )

    def vector_ors(text):
        return sum(text.count(name) for name in ("por", "orps", "orr\tv"))

    assert vector_ors(usual) > vector_ors(scalar)


def test_a_warm_solve_imports_nothing_heavy():
    imports = run(SOLVER, EXAMPLES / "kitchen.fzn", PYTHONPROFILEIMPORTTIME=1).stderr
    assert "solver.search.loop" in imports
    assert not [
        name
        for name in ("numba", "numpy", "lark", "dask", "distributed")
        if f" {name}\n" in imports
    ]


def test_an_unknown_mode_is_refused():
    assert_refused(run(SOLVER, EXAMPLES / "kitchen.fzn", LAZULI_MODE="fast"), "LAZULI_MODE")
