"""Connectives over literals, as clauses."""

from solver.core.literal import FALSE, Literal, negate
from solver.native import Span, entry
from solver.propagators.problem import Problem


@entry
def post_any(problem: Problem, literals: Span[Literal], condition: Literal) -> None:
    problem.draft.extend(literals)
    problem.draft.push(negate(condition))
    problem.post_draft()


@entry
def post_none(problem: Problem, literals: Span[Literal], condition: Literal) -> None:
    for literal in literals:
        problem.implies(condition, negate(literal))


@entry
def any_of(problem: Problem, literals: Span[Literal]) -> Literal:
    """A literal that is true exactly when one of these is."""
    only, count = FALSE, 0
    for literal in literals:
        if problem.is_true(literal):
            return literal
        if not problem.is_false(literal):
            only, count = literal, count + 1
    if count <= 1:
        return only
    result = problem.new_boolean()
    post_any(problem, literals, result)
    post_none(problem, literals, negate(result))
    return result


@entry
def either(problem: Problem, first: Literal, second: Literal) -> Literal:
    both = problem.scratch.take_literals(2)
    both[0], both[1] = first, second
    result = any_of(problem, both)
    problem.scratch.used -= 1
    return result


@entry
def post_differ(problem: Problem, first: Literal, second: Literal, condition: Literal) -> None:
    problem.clause(negate(condition), first, second)
    problem.clause(negate(condition), negate(first), negate(second))


@entry
def parity_of(problem: Problem, literals: Span[Literal]) -> Literal:
    """A literal that is true exactly when an odd number of these are."""
    parity = literals[0] if len(literals) else FALSE
    for index in range(1, len(literals)):
        combined = problem.new_boolean()
        post_differ(problem, parity, literals[index], combined)
        post_differ(problem, parity, negate(literals[index]), negate(combined))
        parity = combined
    return parity
