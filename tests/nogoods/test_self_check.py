"""The self-check must see through the variables that the search makes."""

import pytest

from flatzinc import LazuliError, Status
from solver.core.literal import TRUE, at_least, minus, negate, plus, view_of
from solver.propagators.linear import post_inequality
from solver.propagators.values import equality_in_search
from solver.strategies import self_check
from tests.fuzz.sabotage import forge
from tests.helpers import final

MODEL = """var 0..5: x :: output_var; var 0..5: y :: output_var;
solve :: int_search([x, y], input_order, indomain_min, complete) satisfy;"""
X, Y = view_of(1), view_of(2)


def add_precedence(engine, condition):
    engine.edges.add(engine, plus(X, 1), Y, condition, 0)
    engine.edges.add(engine, minus(Y), minus(plus(X, 1)), condition, 0)


def equality(engine):
    return negate(equality_in_search(engine, Y, 3))


def switch(engine):
    add_precedence(engine, literal := engine.new_boolean())
    return negate(literal)


def cumulative_literal(engine):
    add_precedence(engine, negate(literal := engine.new_boolean()))
    return literal


def guard(engine):
    return negate(engine.new_boolean())


def core_sum(engine, least=0):
    total = engine.new_variable(least, 10)
    for sign in (1, -1):
        for coefficient, view in ((sign, X), (sign, Y), (-sign, total)):
            engine.add_term(coefficient, view)
        post_inequality(engine, 0, TRUE)
    return at_least(total, 1)


def solve_with(monkeypatch, meddle):
    honest = self_check.audited

    def audited(job, tick):
        job = honest(job, tick)
        meddle(job.solver.engine)
        return job

    monkeypatch.setattr(self_check, "audited", audited)
    return final(MODEL, self_check=True, all_solutions=True)


MAKERS = [equality, switch, cumulative_literal, guard, core_sum]


@pytest.mark.parametrize("make", MAKERS, ids=lambda make: make.__name__)
def test_a_new_variable_alone_is_no_fault(make, monkeypatch):
    assert solve_with(monkeypatch, make).status == Status.ALL_SOLUTIONS


@pytest.mark.parametrize("make", MAKERS, ids=lambda make: make.__name__)
def test_a_wrong_reason_for_a_new_variable_is_caught(make, monkeypatch):
    with pytest.raises(LazuliError, match="an explanation rules out a known solution"):
        solve_with(monkeypatch, lambda engine: forge(engine, make(engine), X))


def test_a_core_that_is_none_is_caught(monkeypatch):
    with pytest.raises(LazuliError, match="the domain of a new variable"):
        solve_with(monkeypatch, lambda engine: core_sum(engine, least=1))
