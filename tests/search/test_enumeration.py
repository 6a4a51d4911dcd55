import pytest

from flatzinc import Status, solve
from tests.helpers import final, queens, variables


@pytest.mark.parametrize(
    "options", [{}, {"free_search": True, "nogood_limit": 10}, {"parallel": 3}], ids=str
)
def test_each_solution_comes_once(options):
    *solutions, ending = solve(text=queens(8), all_solutions=True, **options)
    assert len({result.text for result in solutions}) == len(solutions) == 92
    assert ending.status == Status.ALL_SOLUTIONS


def test_no_clause_is_kept_for_a_solution():
    hidden = "var 1..50: h; var bool: b; constraint int_le_imp(x0, h, b);"
    statistics = final(
        variables(4, "0..9")[1] + hidden + "solve satisfy;", all_solutions=True
    ).statistics
    assert (statistics["solutions"], statistics["nogoods"]) == (10_000, 0)
    assert statistics["nodes"] < 4 * 10_000


def test_a_number_of_solutions_claims_nothing():
    result = final(queens(8), num_solutions=5)
    assert (result.status, result.statistics["solutions"]) == (Status.SATISFIED, 5)
