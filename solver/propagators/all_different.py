"""all_different and its relatives: which consistency to post, and the part that is clauses."""

from solver.core.literal import INFINITY, TRUE, View, minus, negate
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.at_most_one import post_at_most_one
from solver.propagators.hall_intervals import post_hall_intervals
from solver.propagators.hall_sets import post_hall_sets
from solver.propagators.not_equal import post_disequality
from solver.propagators.problem import Problem
from solver.propagators.settings import AllDifferent
from solver.propagators.values import equals, is_encodable, remove_range, tie_equality, values_of

NO_EXCEPTION = INFINITY


def count_pairs(problem: Problem, views: Span[View]) -> int:
    total = 0
    for view in views:
        total += (
            problem.size(view)
            if is_encodable(problem, view)
            else problem.thresholds.most_all_different_pairs + 1
        )
    return total


def post_by_values(problem: Problem, views: Span[View], exception: int) -> int:
    """Each value is taken at most once, and at least once if none is spare. Counts the values."""
    size = count_pairs(problem, views)
    values = problem.scratch.take(size)
    owners = problem.scratch.take_views(size)
    end = 0
    for view in views:
        for value in values_of(problem, view):
            values[end], owners[end] = value, view
            end += 1
        problem.scratch.used -= 1
    order = problem.scratch.take(size)
    literals = problem.scratch.take_literals(size)
    sort_indices(order, values)
    distinct = 0
    for place, pair in enumerate(order):
        literals[place] = equals(problem, owners[pair], values[pair])
        distinct += place == 0 or values[pair] != values[order[place - 1]]
    start = 0
    for end in range(1, size + 1):
        if end == size or values[order[end]] != values[order[start]]:
            if values[order[start]] != exception:
                post_at_most_one(problem, literals.part(start, end - start))
            if distinct <= len(views) and exception == NO_EXCEPTION:
                problem.post_clause(literals.part(start, end - start))
            start = end
    return distinct


@entry
def post_all_different(problem: Problem, views: Span[View], asked: int) -> None:
    """`asked` is what the model's annotation wants; the option, unless auto, overrides it."""
    level = problem.settings.all_different or asked
    if count_pairs(problem, views) > problem.thresholds.most_all_different_pairs:
        level = AllDifferent.BOUNDS
    else:
        distinct = post_by_values(problem, views, NO_EXCEPTION)
        if distinct < len(views):
            problem.require(negate(TRUE))
        if (
            level == AllDifferent.DOMAIN
            and distinct * len(views) <= problem.thresholds.most_all_different_pairs
        ):
            post_hall_sets(problem, views)
            return
        if len(views) <= 2:
            return
    if level != AllDifferent.VALUE:
        mirrored = problem.scratch.take_views(len(views))
        for index, view in enumerate(views):
            mirrored[index] = minus(view)
        post_hall_intervals(problem, views)
        post_hall_intervals(problem, mirrored)


@entry
def post_all_different_except(problem: Problem, views: Span[View], exception: int) -> None:
    if count_pairs(problem, views) <= problem.thresholds.most_all_different_pairs:
        post_by_values(problem, views, exception)
        return
    for index, view in enumerate(views):
        counts = negate(equals(problem, view, exception))
        for other in views.part(0, index):
            problem.add_term(1, view)
            problem.add_term(-1, other)
            post_disequality(problem, 0, counts)


@entry
def post_inverse(problem: Problem, forward: Span[View], backward: Span[View]) -> None:
    """forward[i] = j exactly when backward[j] = i, all counted from zero."""
    for view in forward:
        problem.require_between(view, 0, len(backward) - 1)
    for view in backward:
        problem.require_between(view, 0, len(forward) - 1)
    for row, view in enumerate(forward):
        for column, partner in enumerate(backward):
            if not problem.contains(partner, row):
                remove_range(problem, view, column, column)
            if not problem.contains(view, column):
                remove_range(problem, partner, row, row)
    for row, view in enumerate(forward):
        for column, partner in enumerate(backward):
            tie_equality(problem, partner, row, equals(problem, view, column))
