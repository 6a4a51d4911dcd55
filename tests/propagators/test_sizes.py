"""No constraint costs a variable for each value of a wide domain, or each pair of a large one."""

from random import Random

import pytest

from flatzinc import Status
from tests.helpers import final, listed, variables

WIDE = """var -100000000..100000000: w; var -100000000..100000000: v; var 1..2: i; var 1..5: r;
var bool: b; constraint int_eq_reif(w, 3, b); constraint int_eq_reif(v, 4, b);"""


@pytest.mark.parametrize(
    "constraint",
    [
        "array_var_int_element(i, [w, v], r)",
        "array_var_int_element(i, [r, 3], w)",
        "array_var_int_element(w, [v, r], i)",
        "array_int_element(w, [1, 99999999], v)",
        "fzn_all_different_int([w, v, r])",
        "fzn_all_different_int([w, v, r]) :: domain",
        "fzn_alldifferent_except_0([w, v, r])",
        "lazuli_inverse([w, v], 1, [i, r], 1)",
        "lazuli_circuit([w, v, r], 1)",
        "lazuli_table([w, v, r], [1, 99999999, 2, -99999999, 5, 3])",
        "lazuli_regular([w, v], 1, 2, [1, 1], 1, {1})",
        "lazuli_arg_max([w, v], 1, i)",
        "int_ne(w, v)",
        "int_ne(w, r)",
        "int_lin_ne([1, 2, 3], [w, v, r], 7)",
        "int_lin_eq([2, -1], [r, w], 0)",
        "int_lin_eq([5, 1, -1], [w, r, v], 0) :: domain",
    ],
)
def test_a_wide_domain_is_not_encoded(constraint):
    result = final(f"{WIDE} constraint {constraint}; solve satisfy;")
    assert result.status == Status.SATISFIED
    assert result.statistics["variables"] < 50


@pytest.mark.parametrize(
    "constraint",
    [
        "fzn_all_different_int({x})",
        "fzn_alldifferent_except_0({x})",
        "lazuli_circuit({x}, 1)",
        "lazuli_inverse({x}, 1, {y}, 1)",
    ],
)
def test_a_large_permutation_gets_few_literals(constraint):
    (xs, text), (ys, more) = variables(600, "1..600"), variables(600, "1..600", "y")
    call = constraint.format(x=listed(xs), y=listed(ys))
    search = f"int_search({listed(xs)}, first_fail, indomain_min, complete)"
    result = final(f"{text}{more} constraint {call}; solve :: {search} satisfy;")
    assert result.status == Status.SATISFIED
    assert result.statistics["variables"] < 5000
    assert result.statistics["propagators"] < 10


def test_a_sparse_inverse_has_a_literal_for_each_pair_at_most():
    size, random = 2000, Random(1)
    rounds = [random.sample(range(size), size) for _ in range(3)]
    inverses = [sorted(range(size), key=targets.__getitem__) for targets in rounds]
    text, arrays = "", []
    for prefix, tables in (("f", rounds), ("g", inverses)):
        arrays.append(listed(f"{prefix}{index}" for index in range(size)))
        for index in range(size):
            text += f"var { ({table[index] for table in tables}) }: {prefix}{index};"
    result = final(
        f"{text} constraint lazuli_inverse({arrays[0]}, 0, {arrays[1]}, 0); solve satisfy;"
    )
    assert result.status == Status.SATISFIED
    assert result.statistics["variables"] < 5 * size


@pytest.mark.parametrize("form", ["table", "element"])
def test_a_step_function_has_a_literal_for_each_step(form):
    steps = [key // 500 % 3 for key in range(3000)]
    cells = [cell for key, step in enumerate(steps, 1) for cell in (key, 7, step)]
    call = {
        "table": f"lazuli_table([x, 7, y], {cells})",
        "element": f"array_int_element(x, {steps}, y)",
    }[form]
    text = f"var 600..3000: x; var {{0, 2}}: y; constraint {call}; solve minimize x;"
    result = final(text)
    assert result.objective == 1001
    assert result.statistics["variables"] < 20
