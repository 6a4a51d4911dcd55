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
        outcome = problem.propagate()
        if outcome != Outcome.FIXPOINT:
            return variable if outcome == Outcome.PAUSED else problem.variable_count()
        view = view_of(variable)
        if problem.width(view) == 1:
            used = problem.scratch.used
            probe(problem, at_least(view, problem.upper(view)))
            problem.scratch.used = used
        variable += 1
    return variable


def probe(problem: Problem, literal: Literal) -> None:
    """A propagation that pauses has fewer consequences, all of them sound."""
    problem.decide(literal)
    if problem.propagate() == Outcome.CONFLICT:
        problem.backtrack(0)
        problem.require(negate(literal))
        return
    consequences = problem.scratch.take_literals(len(problem.entries))
    for index, made in enumerate(problem.entries):
        consequences[index] = made.literal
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
