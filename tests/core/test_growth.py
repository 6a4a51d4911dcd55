"""What is made on demand: watch lists, activities and literals for values."""

from random import Random

import pytest

from solver.core.engine import Outcome
from solver.core.literal import FALSE, NONE, at_least, at_most, negate
from solver.native import span_of
from solver.propagators.values import equality_in_search, remove_range


@pytest.mark.parametrize("width", [1000, 2**38])
def test_an_integer_with_one_watch_and_one_conflict_stays_small(solver, width):
    engine = solver.engine
    view = engine.new_variable(-width, width)
    engine.implies(at_least(view, 500), engine.new_boolean())
    solver.activity.reward(engine, span_of([at_least(view, 500)]))
    assert sum(len(grid.lists) for grid in engine.clauses.watches.grids) == 0
    assert len(solver.activity.choices) <= 8


@pytest.mark.parametrize("width", [50, 10**6, 2**38])
def test_watches_fire_exactly_while_their_lists_are_split_again(solver, width):
    engine, random, flags = solver.engine, Random(width), []
    view = engine.new_variable(-width, width)
    for count in range(200):
        reach = min(width - 1, 2 ** (count // 5))
        flags.append((random.randint(-reach, reach), engine.new_boolean()))
        engine.implies(at_least(view, flags[-1][0]), flags[-1][1])
        bound = random.choice(flags)[0] + random.choice([-1, 0]) * (reach < width - 1)
        engine.decide(at_least(view, bound))
        assert engine.propagate() == Outcome.FIXPOINT
        assert all(engine.is_true(flag) == (value <= bound) for value, flag in flags)
        engine.backtrack(0)
    assert max(len(grid.lists) for grid in engine.clauses.watches.grids) > 10


def decide(engine, *literals):
    for literal in literals:
        engine.decide(literal)
        assert engine.propagate() == Outcome.FIXPOINT


def test_an_equality_made_in_the_search_is_tied_to_the_bounds(solver):
    engine = solver.engine
    view = engine.new_variable(0, 9)
    decide(engine, at_least(view, 4))
    four = equality_in_search(engine, view, 4)
    assert equality_in_search(engine, view, 4) == four
    decide(engine, negate(four))
    assert engine.lower(view) == 5
    engine.backtrack(0)
    decide(engine, four)
    assert (engine.lower(view), engine.upper(view)) == (4, 4)


@pytest.mark.parametrize("value", [3, 4, 5])
def test_an_equality_that_is_decided_already_holds_from_the_level_of_its_reason(solver, value):
    engine = solver.engine
    view, flags = engine.new_variable(0, 9), [engine.new_boolean() for _ in range(2)]
    decide(engine, at_least(view, 4), at_most(view, 4), *flags)
    literal = equality_in_search(engine, view, value)
    implied = literal if value == 4 else negate(literal)
    for level in (4, 3, 2, 1, 0):
        engine.backtrack(level)
        assert engine.propagate() == Outcome.FIXPOINT
        assert engine.is_true(implied) == (level >= (1 if value == 3 else 2))
    decide(engine, at_most(view, 4), at_least(view, 4))
    assert engine.is_true(implied)


def test_equalities_that_need_no_boolean_or_get_none(solver):
    engine = solver.engine
    engine.thresholds.most_equalities_in_search = 0
    view = engine.new_variable(0, 9)
    remove_range(engine, view, 5, 6)
    literals = [equality_in_search(engine, view, value) for value in (-1, 0, 3, 5, 9)]
    assert literals == [FALSE, at_most(view, 0), NONE, FALSE, at_least(view, 9)]
