import pytest

from flatzinc import Status
from tests.helpers import EXAMPLES, final, knapsack, listed, variables


@pytest.mark.parametrize("form", ["sequential", "totalizer", "auto"])
def test_opposed_sums_are_refuted_with_no_conflict(form):
    names, text = variables(30, "0..1")
    text += f"constraint int_lin_le({[1] * 30}, {listed(names)}, 15);"
    text += f"constraint int_lin_le({[-1] * 30}, {listed(names)}, -16); solve satisfy;"
    result = final(text, linear_extension=form)
    assert (result.status, result.statistics["failures"]) == (Status.UNSATISFIABLE, 0)


def test_partial_sums_cut_the_conflicts_of_a_knapsack_tenfold():
    text, optimum = knapsack(22)
    plain = final(text, linear_extension="off", lp="off")
    extended = final(text, statistics=True, lp="off")
    assert plain.objective == extended.objective == optimum
    assert 10 * extended.statistics["failures"] < plain.statistics["failures"]
    assert extended.statistics["extendedNogoodShare"] > 0.5


def test_overlapping_literals_are_dropped():
    text, optimum = knapsack(22)
    options = {
        "linear_extension": "totalizer",
        "extension_overlap": "drop",
        "search_strategy": "activity",
    }
    result = final(text, self_check=True, **options)
    assert result.objective == optimum
    assert result.statistics["overlapLiteralsDropped"] > 0


@pytest.mark.parametrize("kind", ["on", "no-branching"])
def test_cumulative_literals_are_made_and_counted(kind):
    result = final((EXAMPLES / "kitchen.fzn").read_text(), cumulative_literals=kind, presolve="off")
    assert result.objective == 115
    assert result.statistics["cumulativeLiterals"] > 0
