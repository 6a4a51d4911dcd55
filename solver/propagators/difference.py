"""Comparisons of two views."""

from solver.core.literal import FALSE, Literal, View, minus, negate, side_of, variable_of
from solver.native import entry
from solver.propagators.problem import Problem


@entry
def post_leq(problem: Problem, low: View, high: View, condition: Literal) -> None:
    """condition implies low <= high."""
    if problem.is_false(condition) or problem.upper(low) <= problem.lower(high):
        return
    if side_of(low) == side_of(high):
        if problem.lower(low) > problem.lower(high):
            problem.require(negate(condition))
    elif variable_of(low) == variable_of(high):
        total = problem.lower(low) + problem.upper(high)  # the same in every assignment
        problem.implies(condition, problem.leq(low, total // 2))
    elif problem.width(low) <= 1:
        post_by_cases(problem, low, high, condition)
    elif problem.width(high) <= 1:
        post_by_cases(problem, minus(high), minus(low), condition)
    elif not problem.settings.presolve or is_news(problem, low, high, condition):
        problem.edges.add(problem, low, high, condition, problem.source)
        problem.edges.add(problem, minus(high), minus(low), condition, problem.source)
        if problem.is_true(condition):
            problem.require(problem.geq(high, problem.lower(low)))
            problem.require(problem.leq(low, problem.upper(high)))
        elif problem.lower(low) > problem.upper(high):
            problem.require(negate(condition))


def post_by_cases(problem: Problem, low: View, high: View, condition: Literal) -> None:
    for value in range(problem.lower(low), problem.upper(low) + 1):
        problem.clause(negate(condition), problem.leq(low, value - 1), problem.geq(high, value))


def is_news(problem: Problem, low: View, high: View, condition: Literal) -> bool:
    """Whether no edge implies this one. Also forbids each edge that would close a cycle with it."""
    outgoing, incoming = problem.edges.sides[side_of(low)], problem.edges.sides[side_of(high)]
    for edge in outgoing.part(0, min(len(outgoing), problem.thresholds.most_edges_compared)):
        parallel = side_of(edge.origin) == side_of(low) and side_of(edge.target) == side_of(high)
        applies = edge.condition == condition or problem.is_true(edge.condition)
        if parallel and applies and edge.target - high >= edge.origin - low:
            return False
    for edge in incoming.part(0, min(len(incoming), problem.thresholds.most_edges_compared)):
        opposed = side_of(edge.origin) == side_of(high) and side_of(edge.target) == side_of(low)
        if opposed and edge.target - low > edge.origin - high:
            problem.clause(negate(condition), negate(edge.condition), FALSE)
    return True


def post_equal(problem: Problem, first: View, second: View, condition: Literal) -> None:
    """condition implies first = second, by bounds."""
    post_leq(problem, first, second, condition)
    post_leq(problem, second, first, condition)
