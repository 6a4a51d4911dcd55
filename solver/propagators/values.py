"""Literals for single values, and gaps in domains, both tied to the bounds by clauses."""

from solver.core.domains import Role, underlying
from solver.core.engine import Engine
from solver.core.literal import (
    FALSE,
    INFINITY,
    MOST_VARIABLES,
    NONE,
    TRUE,
    Literal,
    View,
    at_least,
    at_most,
    negate,
    variable_of,
    view_of,
)
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.problem import Problem

SPARE_VARIABLES = 2**19  # left for those that the search cannot do without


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
            literal = new_equality(problem, view)
        problem.implies(literal, above)
        problem.implies(literal, below)
        problem.clause(negate(above), negate(below), literal)
    record_equality(problem, view, value, literal)
    return literal


def new_equality(engine: Engine, view: View) -> Literal:
    literal = engine.new_boolean()
    variable = engine.variables[variable_of(literal)]
    variable.role, variable.parent = Role.EQUALITY, variable_of(view)
    return literal


def record_equality(engine: Engine, view: View, value: int, literal: Literal) -> None:
    domain, own = engine.own_domain(view), underlying(view, value)
    equality = domain.equalities.insert(domain.first_equality_from(own))
    equality.value, equality.literal = own, literal


@entry
def equality_in_search(engine: Engine, view: View, value: int) -> Literal:
    """The literal "view = value", made at any level; or NONE once too many have been made.

    It is true or false at once if the bounds decide it. No reason may be under way, and the arrays
    that are indexed by variable may move. Other threads and nogood stores do not see a new Boolean.
    """
    low, high = engine.root_lower(view), engine.root_upper(view)
    if not low <= value <= high or engine.domain_of(view).has_gap_at(underlying(view, value)):
        return FALSE
    if low == high:
        return TRUE
    literal = engine.find_equality(view, value)
    if literal != NONE:
        return literal
    if value == low or value == high:
        literal = at_most(view, value) if value == low else at_least(view, value)
    elif has_room_for_equality(engine):
        literal = define_in_search(engine, view, value)
    else:
        return NONE
    record_equality(engine, view, value, literal)
    return literal


def has_room_for_equality(engine: Engine) -> bool:
    is_allowed = engine.equalities_in_search < engine.thresholds.most_equalities_in_search
    return is_allowed and engine.variable_count() < MOST_VARIABLES - SPARE_VARIABLES


def define_in_search(engine: Engine, view: View, value: int) -> Literal:
    """The value lies strictly between the bounds at the root."""
    literal, parent = new_equality(engine, view), variable_of(view)
    engine.equalities_in_search += 1
    engine.variables[variable_of(literal)].weight = min(engine.variables[parent].weight, 1)
    engine.phases[variable_of(literal)] = engine.phases[parent] == underlying(view, value)
    watched, unwatched = at_least(view, value), at_most(view, value)
    if became_true_at(engine, watched) < became_true_at(engine, unwatched):
        watched, unwatched = unwatched, watched
    engine.clauses.attach_binary(engine, negate(literal), watched, 0)
    engine.clauses.attach_binary(engine, negate(literal), unwatched, 0)
    engine.clauses.attach_ternary(engine, literal, negate(watched), negate(unwatched))
    if engine.is_true(watched):
        engine.imply_late(literal, watched, unwatched)
    elif engine.is_false(watched):
        engine.imply_late(negate(literal), negate(watched), TRUE)
    return literal


def became_true_at(engine: Engine, literal: Literal) -> int:
    """Its position, or INFINITY if it is not true. It must not hold at the root."""
    return engine.position_of(literal) if engine.is_true(literal) else INFINITY


@entry
def is_between(problem: Problem, view: View, first: int, last: int) -> Literal:
    """A literal for "first <= view <= last", which the literals for those values imply."""
    if first == last:
        return equals(problem, view, first)
    above, below = problem.geq(view, first), problem.leq(view, last)
    if above == TRUE or below == TRUE:
        return below if above == TRUE else above
    literal = problem.new_boolean()
    problem.implies(literal, above)
    problem.implies(literal, below)
    problem.clause(negate(above), negate(below), literal)
    domain, low = problem.domain_of(view), min(underlying(view, first), underlying(view, last))
    start, end = domain.first_equality_from(low), domain.first_equality_from(low + last - first + 1)
    for equality in domain.equalities.part(start, end - start):
        problem.implies(equality.literal, literal)
    return literal


def is_encodable(problem: Problem, view: View) -> bool:
    most = problem.thresholds.most_encoded
    return problem.width(view) < most or problem.size(view) <= most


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
