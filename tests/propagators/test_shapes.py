"""Slow cycles and literals made in the search, against enumeration, with the self-check."""

from random import Random

import pytest

from solver.propagators.inverse import Channel
from solver.propagators.linear import LongLinear
from solver.propagators.value_elimination import ValueElimination
from tests.fuzz.auditing import sabotage_audited_runs
from tests.fuzz.campaigns import solvable
from tests.fuzz.generate import draw_options
from tests.fuzz.judge import fault
from tests.fuzz.shapes_engine import SHAPES, permutations


def thresholds(random):
    return {
        "first_cycle_check": random.choice([1, 2, 4]),
        "fewest_laps": random.choice([1, 1, 2]),
        "longest_review": random.choice([1, 3, 1000]),
        "most_all_different_pairs": 0,
        "most_not_equal_clauses": 0,
        "widest_not_equal_encoded": 0,
        "most_equalities_in_search": random.choice([2, 1000, 1000]),
        "most_values_despite_runs": 0,
        "shortest_mean_run": random.choice([1, 2]),
        "most_unsplit": random.choice([0, 2, 8]),
        "most_terms_unblocked": random.choice([0, 32]),
    }


def fault_of(shape, seed):
    random = Random(seed)
    model, expected = solvable(random, shape, lambda model: model.solutions(20_000))
    model.options = draw_options(random) | {"self_check": True, "thresholds": thresholds(random)}
    problem = fault(model, expected)
    return problem and f"{problem}, with {model.options}, in\n{model.text()}"


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
def test_against_enumeration(shape):
    for seed in range(150):
        assert fault_of(shape, seed) == "", seed


@pytest.mark.parametrize("kind", [ValueElimination, Channel, LongLinear], ids=lambda k: k.__name__)
def test_a_dropped_premise_is_caught(kind, monkeypatch):
    sabotage_audited_runs(monkeypatch, kind)
    faults = (fault_of(permutations, seed) for seed in range(500))
    assert any("rules out a known solution" in problem for problem in faults)
