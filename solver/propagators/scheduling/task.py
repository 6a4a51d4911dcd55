"""Tasks, and the Booleans that order two of them."""

from solver.core.literal import (
    FALSE,
    MOST_VARIABLES,
    TRUE,
    Literal,
    View,
    constant,
    negate,
    side_of,
)
from solver.native import Span, entry
from solver.propagators.difference import post_leq
from solver.propagators.problem import Problem, Task
from solver.propagators.sums import sum_of


@entry
def make_tasks(
    problem: Problem,
    starts: Span[View],
    durations: Span[View],
    demands: Span[View],
    presences: Span[Literal],
) -> Span[Task]:
    """With no demands each is one; with no presences every task is present."""
    tasks = problem.tasks
    tasks.clear()
    for index, start in enumerate(starts):
        task = tasks.add()
        task.start, task.duration = start, durations[index]
        task.demand = demands[index] if len(demands) else constant(1)
        task.present = presences[index] if len(presences) else TRUE
        problem.require(problem.geq(task.duration, 0))
        problem.require(problem.geq(task.demand, 0))
        task.end = sum_of(problem, start, task.duration)
    return tasks.all()


@entry
def order_tasks(problem: Problem, first: Task, second: Task) -> Literal:
    """A Boolean that puts the first task before the second, or if false after it."""
    key = side_of(first.start) * 2 * MOST_VARIABLES + side_of(second.start)
    known = problem.ordering_by_variables.get(key)
    if known:
        ordering = problem.orderings[known - 1]
        same_first = ordering.first_start == first.start and ordering.first_end == first.end
        if (
            same_first
            and ordering.second_start == second.start
            and ordering.second_end == second.end
        ):
            return ordering.literal
    if problem.upper(first.end) <= problem.lower(second.start):
        return TRUE
    if problem.upper(second.end) <= problem.lower(first.start):
        return FALSE
    literal = problem.new_boolean()
    ordering = problem.orderings.add()
    ordering.first_start, ordering.first_end, ordering.literal = first.start, first.end, literal
    ordering.second_start, ordering.second_end = second.start, second.end
    problem.ordering_by_variables.put(key, len(problem.orderings))
    post_leq(problem, first.end, second.start, literal)
    post_leq(problem, second.end, first.start, negate(literal))
    return literal


@entry
def only_if_before(problem: Problem, end: View, start: View) -> Literal:
    """A Boolean that implies end <= start."""
    if problem.upper(end) <= problem.lower(start):
        return TRUE
    if problem.lower(end) > problem.upper(start):
        return FALSE
    literal = problem.new_boolean()
    post_leq(problem, end, start, literal)
    return literal
