"""Propagations that would take a step for each value of a wide domain, or each link of a chain."""

from random import Random

import pytest

from solver.core.engine import Outcome
from solver.core.literal import TRUE, at_least, at_most, constant, plus
from solver.native import span_of
from solver.propagators.difference import post_leq
from solver.propagators.element import post_element
from solver.propagators.linear import post_inequality
from solver.propagators.minimum import post_maximum, post_minimum
from solver.propagators.product import post_product

WIDE = 10**11


def post_sum(engine, terms, bound, condition=TRUE):
    for coefficient, view in terms:
        engine.add_term(coefficient, view)
    post_inequality(engine, bound, condition)


def tasks(engine, x, y, z, small, switch):
    post_sum(engine, [(1, x), (1, small), (-1, y)], 0)
    post_sum(engine, [(1, y), (1, small), (-1, x)], 0, switch)


def sum_and_differences(engine, x, y, z, small, switch):
    post_sum(engine, [(1, x), (5, small), (-1, y)], 0)
    post_leq(engine, y, z, TRUE)
    post_leq(engine, z, plus(x, 4), switch)


def other_units(engine, x, y, z, small, switch):
    post_sum(engine, [(60, x), (1, small), (-1, y)], 0)
    post_sum(engine, [(1, y), (7, small), (-60, x)], 0, switch)


def mean(engine, x, y, z, small, switch):
    post_sum(engine, [(1, y), (1, z), (1, small), (-2, x)], 0, switch)
    post_leq(engine, x, y, TRUE)
    post_leq(engine, x, z, TRUE)


def minimum(engine, x, y, z, small, switch):
    post_minimum(engine, x, span_of([y, z]))
    post_sum(engine, [(1, x), (1, small), (-1, y)], 0, switch)
    post_leq(engine, plus(x, 1), z, TRUE)


def maximum(engine, x, y, z, small, switch):
    post_maximum(engine, x, span_of([y, z, constant(-5)]))
    post_sum(engine, [(1, y), (1, small), (-1, x)], 0, switch)
    post_leq(engine, plus(z, 1), x, TRUE)


def element(engine, x, y, z, small, switch):
    post_element(engine, plus(small, -1), span_of([y, z, y]), x)
    post_leq(engine, plus(x, 1), y, switch)
    post_leq(engine, plus(x, 2), z, TRUE)


CYCLES = [tasks, sum_and_differences, other_units, mean, minimum, maximum, element]


def variables(engine):
    return [*(engine.new_variable(0, WIDE) for _ in range(3)), engine.new_variable(1, 3)]


@pytest.mark.parametrize("cycle", CYCLES, ids=lambda cycle: cycle.__name__)
def test_a_contradictory_cycle_fails_at_the_root(solver, cycle):
    engine = solver.engine
    cycle(engine, *variables(engine), TRUE)
    assert engine.propagate() == Outcome.CONFLICT


@pytest.mark.parametrize("cycle", CYCLES, ids=lambda cycle: cycle.__name__)
def test_a_contradictory_cycle_blames_its_switch(solver, cycle):
    engine = solver.engine
    switch, bystander = engine.new_boolean(), engine.new_boolean()
    cycle(engine, *variables(engine), switch)
    for literal in (bystander, switch):
        assert engine.propagate() == Outcome.FIXPOINT
        engine.decide(literal)
    assert engine.propagate() == Outcome.CONFLICT
    assert len(engine.entries) < 2000
    assert solver.learner.analyse(engine, 0, -1)
    assert [member.literal for member in solver.learner.analysis.nogood] == [switch]


def test_a_cycle_through_a_minimum_jumps_to_the_candidate_outside_it(solver):
    engine = solver.engine
    x, y, z, _ = variables(engine)
    engine.require(at_least(z, WIDE // 2))
    post_minimum(engine, x, span_of([y, z]))
    post_leq(engine, plus(x, 1), y, TRUE)
    assert engine.propagate() == Outcome.FIXPOINT
    assert engine.lower(x) == WIDE // 2


@pytest.mark.parametrize("level", [0, 1])
def test_a_cycle_that_is_not_detected_keeps_the_trail_short(solver, level):
    engine = solver.engine
    engine.thresholds.longest_review = 1000
    x, y, _, factor = variables(engine)
    post_product(engine, factor, x, y)  # products describe no rules
    post_leq(engine, plus(y, 1), x, at_most(factor, 1))
    assert engine.propagate() == Outcome.FIXPOINT
    (engine.decide if level else engine.require)(at_most(factor, 1))
    engine.thresholds.longest_propagation = 100_000
    for _ in range(20):
        assert engine.propagate() == Outcome.PAUSED
        assert len(engine.entries) < 5000
        assert len(engine.stored) < 20_000
        assert all(len(queue.waiting) < 10_000 for queue in engine.agenda.queues)


def chain(engine, size, order):
    views = [engine.new_variable(0, WIDE) for _ in range(size)]
    return views, [(views[index], views[index + 1]) for index in order(range(size - 1))]


@pytest.mark.parametrize("order", [list, lambda links: Random(1).sample(links, len(links))])
def test_a_chain_of_differences_takes_linear_work(solver, order):
    engine = solver.engine
    views, links = chain(engine, 3000, order)
    for first, second in links:
        post_leq(engine, plus(first, 1), second, TRUE)
    assert engine.propagate() == Outcome.FIXPOINT
    assert (engine.lower(views[-1]), engine.upper(views[0])) == (2999, WIDE - 2999)


def test_a_chain_of_sums_takes_linear_work(solver):
    engine = solver.engine
    views, links = chain(engine, 3000, list)
    for first, second in links:
        post_sum(engine, [(1, first), (1, engine.new_variable(1, 3)), (-1, second)], 0)
    while engine.propagate() == Outcome.PAUSED:
        assert engine.work < 3_000_000
    assert engine.upper(views[0]) == WIDE - 2999


@pytest.mark.parametrize("width", [1, 5], ids=["clauses", "differences"])
def test_propagation_pauses_without_any_propagator(solver, width):
    engine = solver.engine
    engine.thresholds.longest_propagation = 50
    views = [engine.new_variable(0, width) for _ in range(1000)]
    for index in range(999):
        post_leq(engine, views[index], views[index + 1], TRUE)
    engine.propagate()
    engine.decide(at_least(views[0], 1))
    assert engine.propagate() == Outcome.PAUSED
    assert engine.lower(views[100]) == 0
    while engine.propagate() == Outcome.PAUSED:
        pass
    assert engine.lower(views[-1]) == 1
