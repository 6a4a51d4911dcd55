"""cumulative and diffn: which propagators and clauses to post."""

from solver.core.literal import INFINITY, LARGEST, TRUE, View, constant
from solver.native import Span, entry
from solver.propagators.difference import post_leq
from solver.propagators.problem import Problem, Task
from solver.propagators.scheduling.decompositions import all_of, post_by_tasks, post_by_times
from solver.propagators.scheduling.disjunctive import post_apart, post_edge_finding
from solver.propagators.scheduling.task import only_if_before
from solver.propagators.scheduling.timetable import post_timetable
from solver.propagators.settings import CumulativeForm
from solver.propagators.sums import sum_of


@entry
def post_cumulative(problem: Problem, tasks: Span[Task], capacity: View) -> None:
    """The tasks are overwritten."""
    if len(tasks):
        problem.require(problem.geq(capacity, 0))
    kept = 0
    for task in tasks:
        is_idle = problem.upper(task.duration) == 0 or problem.upper(task.demand) == 0
        if is_idle or problem.is_false(task.present):
            continue
        if problem.upper(task.demand) > problem.lower(capacity):
            runs = all_of(problem, task.present, problem.geq(task.duration, 1), TRUE)
            post_leq(problem, task.demand, capacity, runs)
        tasks[kept] = task
        kept += 1
    tasks = tasks.part(0, kept)
    form = problem.settings.cumulative
    if kept <= 1 or problem.failed:
        return
    problem.resources.add().assign(tasks)
    if form == CumulativeForm.TIME_DECOMPOSITION and post_by_times(problem, tasks, capacity):
        return
    if form != CumulativeForm.TIMETABLE:
        post_by_tasks(problem, tasks, capacity)
        return
    post_timetable(problem, tasks, capacity)
    if problem.settings.presolve:
        post_clique(problem, tasks, capacity)


def post_clique(problem: Problem, tasks: Span[Task], capacity: View) -> None:
    """Tasks that each need over half of the capacity are disjunctive."""
    kept = 0
    for task in tasks:
        is_certain = problem.is_true(task.present) and problem.lower(task.duration) > 0
        if is_certain and 2 * problem.lower(task.demand) > problem.upper(capacity):
            tasks[kept] = task
            kept += 1
    if 2 < kept <= problem.thresholds.largest_clique:
        for index in range(kept):
            for earlier in tasks.part(0, index):
                post_apart(problem, earlier, tasks[index], strict=True)
        post_edge_finding(problem, tasks.part(0, kept))


@entry
def post_rectangles(
    problem: Problem,
    lefts: Span[View],
    bottoms: Span[View],
    widths: Span[View],
    heights: Span[View],
) -> None:
    """diffn. The two sides of each rectangle are tasks, whose demand is the other side."""
    problem.tasks.clear()
    is_solid = True  # no size can be negative
    for starts, lengths, demands in ((lefts, widths, heights), (bottoms, heights, widths)):
        for index, start in enumerate(starts):
            task = problem.tasks.add()
            task.start, task.duration, task.demand = start, lengths[index], demands[index]
            task.end, task.present = sum_of(problem, start, task.duration), TRUE
            is_solid = is_solid and problem.lower(task.duration) >= 0
    across, down = problem.tasks.part(0, len(lefts)), problem.tasks.part(len(lefts), len(lefts))
    for index in range(len(across)):
        for other in range(index):
            ways = problem.scratch.take_literals(4)
            for axis, sides in enumerate((across, down)):
                ways[2 * axis] = only_if_before(problem, sides[index].end, sides[other].start)
                ways[2 * axis + 1] = only_if_before(problem, sides[other].end, sides[index].start)
            problem.post_clause(ways)
            problem.scratch.used -= 1
    if len(across) > 2 and is_solid:
        post_timetable(problem, across, extent(problem, down))
        post_timetable(problem, down, extent(problem, across))


def extent(problem: Problem, tasks: Span[Task]) -> View:
    first, last = INFINITY, -INFINITY
    for task in tasks:
        first, last = min(first, problem.lower(task.start)), max(last, problem.upper(task.end))
    if last - first > LARGEST:
        raise OverflowError("the rectangles spread beyond the supported range of 2^38")
    return constant(last - first)
