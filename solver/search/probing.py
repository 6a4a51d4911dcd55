"""Presolve by probing: what follows from both values of a Boolean holds at the root."""

from solver.core.engine import Outcome
from solver.core.literal import Literal, at_least, negate, side_of, view_of
from solver.native import entry
from solver.propagators.problem import Problem


@entry
def probe_booleans(problem: Problem, first: int, work: int) -> int:
    """Probe from one variable on, for about this much work. Returns the next variable."""
    stop_at, variable = problem.work + work, first
    while variable < problem.variable_count() and problem.work < stop_at:
        if problem.propagate() != Outcome.FIXPOINT:
            return problem.variable_count()
        view = view_of(variable)
        if problem.width(view) == 1:
            probe(problem, at_least(view, problem.upper(view)))
        variable += 1
    return variable


def probe(problem: Problem, literal: Literal) -> None:
    consequences = problem.short
    consequences.clear()
    problem.decide(literal)
    if problem.propagate() == Outcome.CONFLICT:
        problem.backtrack(0)
        problem.require(negate(literal))
        return
    for made in problem.entries:
        consequences.push(made.literal)
    problem.backtrack(0)
    problem.decide(negate(literal))
    if problem.propagate() == Outcome.CONFLICT:
        problem.backtrack(0)
        problem.require(literal)
        return
    for index, consequence in enumerate(consequences):
        consequences[index] = min(consequence, problem.bounds[side_of(consequence)])
    problem.backtrack(0)
    for consequence in consequences:
        problem.require(consequence)
