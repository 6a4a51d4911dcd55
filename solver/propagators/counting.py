"""Constraints that count values, as sums over the literals for those values."""

from solver.core.arithmetic import clamp
from solver.core.literal import INFINITY, LARGEST, TRUE, Literal, View, negate
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.boolean import any_of
from solver.propagators.difference import post_equal
from solver.propagators.not_equal import post_disequality
from solver.propagators.problem import Problem
from solver.propagators.sums import post_at_most, post_equation
from solver.propagators.values import equals


@entry
def are_equal(problem: Problem, first: View, second: View) -> Literal:
    if problem.is_fixed(first):
        first, second = second, first
    if problem.is_fixed(second):
        return equals(problem, first, problem.lower(second))
    same = problem.new_boolean()
    post_equal(problem, first, second, same)
    problem.add_term(1, first)
    problem.add_term(-1, second)
    post_disequality(problem, 0, negate(same))
    return same


def post_total(problem: Problem, literals: Span[Literal], total: View) -> None:
    for literal in literals:
        problem.add_term(1, problem.as_integer(literal))
    problem.add_term(-1, total)
    post_equation(problem, 0, TRUE)


@entry
def post_count(problem: Problem, views: Span[View], value: View, total: View) -> None:
    matches = problem.scratch.take_literals(len(views))
    for index, view in enumerate(views):
        matches[index] = are_equal(problem, view, value)
    post_total(problem, matches, total)


@entry
def post_cardinalities(
    problem: Problem, views: Span[View], cover: Span[int], totals: Span[View]
) -> None:
    """global_cardinality, with the implied constraint on the sum of the counts."""
    matches = problem.scratch.take_literals(len(views))
    order = problem.scratch.take(len(cover))
    is_repeat = problem.scratch.take(len(cover))
    sort_indices(order, cover)
    for place, index in enumerate(order):
        is_repeat[index] = place > 0 and cover[order[place - 1]] == cover[index]
        for position, view in enumerate(views):
            matches[position] = equals(problem, view, cover[index])
        post_total(problem, matches, totals[index])
    confined = 0  # variables with no value outside the cover
    for view in views:
        covered = 0
        for index, value in enumerate(cover):
            covered += not is_repeat[index] and problem.contains(view, value)
        confined += covered == problem.size(view)
    for sign in (1, -1):
        for index, total in enumerate(totals):
            if not is_repeat[index]:
                problem.add_term(sign, total)
        post_at_most(problem, len(views) if sign > 0 else -confined, TRUE)


@entry
def post_distinct_count(problem: Problem, views: Span[View], total: View) -> None:
    """nvalue: a Boolean per value if the values are few, and otherwise one per variable."""
    low, high = INFINITY, -INFINITY
    for view in views:
        low, high = min(low, problem.lower(view)), max(high, problem.upper(view))
    problem.require_between(total, min(len(views), 1), len(views))
    matches = problem.scratch.take_literals(len(views))
    if len(views) and high - low < problem.thresholds.most_encoded:
        counted = problem.scratch.take_literals(high - low + 1)
        for value in range(low, high + 1):
            for index, view in enumerate(views):
                matches[index] = equals(problem, view, value)
            counted[value - low] = any_of(problem, matches)
    else:
        counted = problem.scratch.take_literals(len(views))
        for index, view in enumerate(views):
            for earlier in range(index):
                matches[earlier] = are_equal(problem, view, views[earlier])
            counted[index] = negate(any_of(problem, matches.part(0, index)))
    post_total(problem, counted, total)


@entry
def post_bin_loads(problem: Problem, loads: Span[View], bins: Span[View], sizes: Span[int]) -> None:
    """bin_packing_load, with bins counted from zero."""
    total = 0
    for item, view in enumerate(bins):
        problem.require_between(view, 0, len(loads) - 1)
        total += clamp(sizes[item], -LARGEST, LARGEST)
    for index, load in enumerate(loads):
        for item, view in enumerate(bins):
            problem.add_term(sizes[item], problem.as_integer(equals(problem, view, index)))
        problem.add_term(-1, load)
        post_equation(problem, 0, TRUE)
    for load in loads:
        problem.add_term(1, load)
    post_equation(problem, total, TRUE)
