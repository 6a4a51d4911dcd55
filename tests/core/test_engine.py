from hypothesis import given
from hypothesis import strategies as st

from solver.core.engine import Outcome
from solver.core.literal import (
    LARGEST,
    at_least,
    at_most,
    is_mirrored,
    minus,
    negate,
    plus,
    threshold_of,
    view_of,
)
from solver.core.sorting import sort_indices
from solver.native import span_of
from solver.propagators.difference import post_leq
from solver.search.restarts import luby

VALUES = st.integers(-LARGEST // 2, LARGEST // 2)


def holds(literal, value):
    return (-value if is_mirrored(literal) else value) >= threshold_of(literal)


@given(VALUES, VALUES, VALUES)
def test_views_and_literals_mean_what_they_say(value, offset, bound):
    view = plus(minus(view_of(7)), offset)
    assert holds(at_least(view, bound), value) == (offset - value >= bound)
    assert holds(at_most(view, bound), value) == (offset - value <= bound)
    assert holds(negate(at_least(view, bound)), value) == (offset - value < bound)


@given(st.lists(st.integers(-5, 5), max_size=80))
def test_sorting_is_stable(keys):
    order = span_of([0] * len(keys))
    sort_indices(order, span_of(keys))
    assert order.to_list() == sorted(range(len(keys)), key=keys.__getitem__)


def test_luby():
    assert [luby(index) for index in range(10)] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2]


def test_a_clause_fires_when_a_wide_bound_jumps_past_its_threshold(solver):
    engine = solver.engine
    wide, flag = engine.new_variable(0, 10**11), engine.new_boolean()
    engine.implies(at_least(wide, 12_345_678), flag)
    for bound, is_implied in ((12_345_677, False), (10**10, True)):
        engine.decide(at_least(wide, bound))
        assert engine.propagate() == Outcome.FIXPOINT
        assert engine.is_true(flag) == is_implied
    engine.backtrack(1)
    assert (engine.lower(wide), engine.is_open(flag)) == (12_345_677, True)


def test_a_positive_cycle_fails_without_walking_the_domain(solver):
    engine = solver.engine
    views, switch = [engine.new_variable(0, 10**11) for _ in range(3)], engine.new_boolean()
    for index, view in enumerate(views):
        post_leq(engine, plus(view, 1), views[index - 1], switch)
    engine.propagate()
    engine.decide(switch)
    assert engine.propagate() == Outcome.CONFLICT
    assert len(engine.entries) < 1000
