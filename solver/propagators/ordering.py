"""Constraints on the order of things in an array, as clauses and differences."""

from solver.core.literal import FALSE, TRUE, View, negate, plus
from solver.native import Span, entry
from solver.propagators.boolean import either
from solver.propagators.difference import post_leq
from solver.propagators.minimum import post_maximum
from solver.propagators.problem import Problem
from solver.propagators.values import equals


@entry
def post_lexicographic(problem: Problem, low: Span[View], high: Span[View], strict: bool) -> None:
    size = min(len(low), len(high))
    tie_allowed = len(low) < len(high) or (len(low) == len(high) and not strict)
    undecided = TRUE  # no earlier place is known to be smaller
    for index in range(size):
        first, second = low[index], high[index]
        post_leq(problem, first, second, undecided)
        if index + 1 == size:
            following = TRUE if tie_allowed else FALSE
        else:
            following = problem.new_boolean()
            problem.implies(following, undecided)
        if problem.width(first) <= 1:
            for value in range(problem.lower(first), problem.upper(first) + 1):
                problem.draft.push(problem.leq(first, value - 1))
                problem.draft.push(problem.geq(second, value + 1))
                problem.draft.push(negate(undecided))
                problem.draft.push(following)
                problem.post_draft()
        else:
            smaller = negate(either(problem, negate(undecided), following))
            post_leq(problem, plus(first, 1), second, smaller)
        undecided = following
    if size == 0 and not tie_allowed:
        problem.require(FALSE)


@entry
def post_value_precedence(problem: Problem, chain: Span[int], views: Span[View]) -> None:
    """A value of the chain appears only after the one before it has."""
    is_ladder = True  # the chain counts up to the highest value, so bounds can stand for values
    for link in range(1, len(chain)):
        is_ladder = is_ladder and chain[link] == chain[link - 1] + 1
    for view in views:
        is_ladder = is_ladder and len(chain) > 0 and problem.upper(view) <= chain[len(chain) - 1]
    seen = problem.scratch.take_literals(len(chain))
    for link in range(len(chain)):
        seen[link] = FALSE
    for view in views:
        for link in range(len(chain) - 1, -1, -1):
            value = chain[link]
            reaches = problem.geq(view, value) if is_ladder else equals(problem, view, value)
            seen[link] = either(problem, seen[link], reaches)
            if link > 0:
                problem.implies(seen[link], seen[link - 1])


@entry
def post_first_maximum(problem: Problem, views: Span[View], place: View) -> None:
    """The place, counted from zero, is that of the first of the largest."""
    problem.require_between(place, 0, len(views) - 1)
    if problem.failed:
        return
    low, high = problem.lower(views[0]), problem.upper(views[0])
    for view in views:
        low, high = max(low, problem.lower(view)), max(high, problem.upper(view))
    largest = problem.new_variable(low, high)
    post_maximum(problem, largest, views)
    for index, view in enumerate(views):
        post_leq(problem, largest, view, equals(problem, place, index))
        post_leq(problem, plus(view, 1), largest, problem.geq(place, index + 1))
