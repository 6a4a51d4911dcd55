"""Literals for single values, and gaps in domains, both tied to the bounds by clauses."""

from solver.core.domains import Role, underlying
from solver.core.literal import (
    FALSE,
    NONE,
    TRUE,
    Literal,
    View,
    negate,
    variable_of,
    view_of,
)
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.problem import Problem


@entry
def equals(problem: Problem, view: View, value: int) -> Literal:
    """The literal "view = value", made if need be."""
    return equals_or(problem, view, value, NONE)


def tie_equality(problem: Problem, view: View, value: int, literal: Literal) -> None:
    """Post "literal if and only if view = value", at no cost if that has no literal yet."""
    own = equals_or(problem, view, value, literal)
    if own != literal:
        problem.equate(own, literal)


@entry
def equals_or(problem: Problem, view: View, value: int, offered: Literal) -> Literal:
    if not problem.contains(view, value):
        return FALSE
    if problem.is_fixed(view):
        return TRUE
    literal = problem.find_equality(view, value)
    if literal != NONE:
        return literal
    above, below = problem.geq(view, value), problem.leq(view, value)
    if above == TRUE or below == TRUE:
        literal = below if above == TRUE else above
        if problem.width(view) == 1:
            return literal
    else:
        literal = offered
        if literal == NONE:
            literal = problem.new_boolean()
            variable = problem.variables[variable_of(literal)]
            variable.role, variable.parent = Role.EQUALITY, variable_of(view)
        problem.implies(literal, above)
        problem.implies(literal, below)
        problem.clause(negate(above), negate(below), literal)
    domain, own = problem.own_domain(view), underlying(view, value)
    equality = domain.equalities.insert(domain.first_equality_from(own))
    equality.value, equality.literal = own, literal
    return literal


def is_encodable(problem: Problem, view: View) -> bool:
    return (
        problem.width(view) < problem.thresholds.most_encoded
        or problem.size(view) <= problem.thresholds.most_encoded
    )


@entry
def values_of(problem: Problem, view: View) -> Span[int]:
    """The view's values in ascending order, in scratch memory."""
    values = problem.scratch.take(problem.size(view))
    value = problem.lower(view) - 1
    for index in range(len(values)):
        value = problem.next_value(view, value)
        values[index] = value
    return values


@entry
def encode(problem: Problem, view: View) -> None:
    """Make a literal for every value."""
    used = problem.scratch.used
    for value in values_of(problem, view):
        equals(problem, view, value)
    problem.scratch.used = used


@entry
def remove_range(problem: Problem, view: View, low: int, high: int) -> None:
    if low > high or high < problem.lower(view) or low > problem.upper(view):
        return
    below, above = problem.leq(view, low - 1), problem.geq(view, high + 1)
    if below == FALSE or above == FALSE:
        problem.require(above if below == FALSE else below)
        return
    first = min(underlying(view, low), underlying(view, high))
    last, domain = first + high - low, problem.own_domain(view)
    start, end = domain.first_equality_from(first), domain.first_equality_from(last + 1)
    for equality in domain.equalities.part(start, end - start):
        problem.require(negate(equality.literal))
    domain.equalities.remove(start, end - start)
    index = domain.first_gap_from(first - 1)
    while index < len(domain.gaps) and domain.gaps[index].first <= last + 1:
        first, last = min(first, domain.gaps[index].first), max(last, domain.gaps[index].last)
        domain.gaps.remove(index, 1)
    gap = domain.gaps.insert(index)
    gap.first, gap.last = first, last
    own = view_of(variable_of(view))
    problem.clause(problem.leq(own, first - 1), problem.geq(own, last + 1), FALSE)


@entry
def keep_only(problem: Problem, view: View, values: Span[int]) -> None:
    """The values may come in any order, and repeat."""
    low = problem.lower(view)
    if problem.width(view) < len(values):  # as in a table's column: marking beats sorting
        is_kept, start = problem.scratch.take(problem.width(view) + 1), low
        for value in values:
            if 0 <= value - low < len(is_kept):
                is_kept[value - low] = True
        for step, kept in enumerate(is_kept):
            if kept:
                remove_range(problem, view, start, low + step - 1)
                start = low + step + 1
        remove_range(problem, view, start, problem.upper(view))
        return
    order = problem.scratch.take(len(values))
    sort_indices(order, values)
    for index in order:
        remove_range(problem, view, low, values[index] - 1)
        low = max(low, values[index] + 1)
    remove_range(problem, view, low, problem.upper(view))
