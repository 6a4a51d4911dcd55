"""Variables with no bounds, or with bounds beyond the engine's."""

import pytest

from flatzinc import LazuliError, Status
from tests.helpers import final

HUGE = 10**18


def test_absurd_bounds_that_constraints_tighten_need_no_warning(capsys):
    result = final(f"""var 1..1000: x; var 0..{HUGE}: square; var int: less :: output_var;
        constraint int_times(x, x, square); constraint int_plus(less, x, square); solve maximize less;""")
    assert (result.status, result.objective, capsys.readouterr().err) == (
        Status.OPTIMAL,
        999_000,
        "",
    )


def test_an_unbounded_objective_is_never_called_optimal(capsys):
    result = final(
        "var int: x :: output_var; var int: y; constraint int_div(y, 1000, x); solve maximize x;"
    )
    assert result.status == Status.SATISFIED
    assert "not complete" in capsys.readouterr().err


def test_a_proof_that_the_objective_bounds_needs_no_warning(capsys):
    result = final(
        "var int: x; var int: y; constraint int_le(7, x); constraint int_lt(x, y); solve minimize y;"
    )
    assert (result.status, result.objective, capsys.readouterr().err) == (Status.OPTIMAL, 8, "")


def test_a_proof_that_rests_on_the_range_comes_with_a_warning(capsys):
    result = final(
        "var int: x; var int: y; constraint int_lin_eq([2, 4], [x, y], 1); solve satisfy;"
    )
    assert result.status == Status.UNSATISFIABLE
    assert "x was searched only within" in capsys.readouterr().err


def test_large_coefficients_narrow_the_range_of_unbounded_variables():
    result = final(f"""var int: x :: output_var; var int: y :: output_var;
        constraint int_lin_eq([{10**8}, -{10**8 + 1}], [x, y], -1);
        solve :: warm_start([x], [1]) satisfy;""")
    assert 10**8 * result.values["x"] - (10**8 + 1) * result.values["y"] == -1


def test_solutions_beyond_the_range_are_never_called_unsatisfiable():
    with pytest.raises(LazuliError, match="range"):
        final(f"""var {{1, 1000000}}: x; var 1..1000000: y; var 0..{HUGE}: z :: var_is_introduced;
            constraint int_times(x, y, z); constraint int_ne(x, 1); constraint int_eq(x, y); solve satisfy;""")


@pytest.mark.parametrize("top", [10**6, 10**11])
def test_an_undeclared_product_that_leaves_the_range_is_never_enumerated_in_part(top):
    with pytest.raises(LazuliError, match="z can leave the supported range"):
        final(
            f"var {{1, {top}}}: x; var int: z :: output_var; constraint int_times(x, x, z); solve satisfy;",
            all_solutions=True,
        )
