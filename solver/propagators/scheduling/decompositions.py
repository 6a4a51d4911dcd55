"""cumulative as sums over Booleans: one sum for each time, or one for each task's start."""

from solver.core.literal import FALSE, INFINITY, TRUE, Literal, View, negate, plus
from solver.native import Span, entry
from solver.propagators.boolean import any_of
from solver.propagators.difference import post_leq
from solver.propagators.problem import Problem, Task
from solver.propagators.product import post_product
from solver.propagators.sums import post_at_most


def all_of(problem: Problem, first: Literal, second: Literal, third: Literal) -> Literal:
    failures = problem.scratch.take_literals(3)
    failures[0], failures[1], failures[2] = negate(first), negate(second), negate(third)
    result = negate(any_of(problem, failures))
    problem.scratch.used -= 1
    return result


def post_usage(problem: Problem, tasks: Span[Task], running: Span[Literal], capacity: View) -> None:
    """The running tasks fit within the capacity."""
    weights = problem.scratch.take(len(tasks))
    views = problem.scratch.take_views(len(tasks))
    for index, task in enumerate(tasks):
        weights[index], views[index] = (
            problem.lower(task.demand),
            problem.as_integer(running[index]),
        )
        if not problem.is_fixed(task.demand):
            used = problem.new_variable(0, problem.upper(task.demand))
            post_product(problem, views[index], task.demand, used)
            weights[index], views[index] = 1, used
    for index, view in enumerate(views):
        problem.add_term(weights[index], view)
    problem.add_term(-1, capacity)
    post_at_most(problem, 0, TRUE)


@entry
def post_by_times(problem: Problem, tasks: Span[Task], capacity: View) -> bool:
    """Returns False, having posted nothing, if the horizon is too long."""
    first, last = INFINITY, -INFINITY
    for task in tasks:
        first, last = min(first, problem.lower(task.start)), max(last, problem.upper(task.end))
    if (last - first) * len(tasks) > problem.thresholds.most_task_times:
        return False
    running = problem.scratch.take_literals(len(tasks))
    for time in range(first, last):
        used = problem.scratch.used
        for index, task in enumerate(tasks):
            begun, unfinished = problem.leq(task.start, time), problem.geq(task.end, time + 1)
            running[index] = all_of(problem, begun, unfinished, task.present)
        post_usage(problem, tasks, running, capacity)
        problem.scratch.used = used
    return True


def is_leq(problem: Problem, low: View, high: View) -> Literal:
    literal = problem.new_boolean()
    post_leq(problem, low, high, literal)
    post_leq(problem, plus(high, 1), low, negate(literal))
    return literal


@entry
def post_by_tasks(problem: Problem, tasks: Span[Task], capacity: View) -> None:
    size = len(tasks)
    # At [size * i + j]: task i has begun, and has not ended, when task j starts.
    begun = problem.scratch.take_literals(size * size)
    unfinished = problem.scratch.take_literals(size * size)
    for i, task in enumerate(tasks):
        for j, other in enumerate(tasks):
            if i == j:
                begun[size * i + j], unfinished[size * i + j] = TRUE, problem.geq(task.duration, 1)
            else:
                begun[size * i + j] = is_leq(problem, task.start, other.start)
                unfinished[size * i + j] = is_leq(problem, plus(other.start, 1), task.end)
    running = problem.scratch.take_literals(size)
    for j, other in enumerate(tasks):
        for i, task in enumerate(tasks):
            pair, reverse = size * i + j, size * j + i
            running[i] = all_of(problem, begun[pair], unfinished[pair], task.present)
            if i != j:  # redundant, but they hold before any bound says so
                problem.clause(begun[pair], unfinished[pair], FALSE)
                problem.clause(begun[pair], begun[reverse], FALSE)
                takes_no_time = problem.leq(other.duration, 0)
                problem.clause(negate(begun[pair]), unfinished[reverse], takes_no_time)
        post_usage(problem, tasks, running, capacity)
