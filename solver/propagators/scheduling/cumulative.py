"""cumulative and diffn: which propagators and clauses to post."""

from solver.core.literal import INFINITY, LARGEST, TRUE, View, constant
from solver.native import Span, Vec, entry
from solver.propagators.difference import post_leq
from solver.propagators.problem import Problem
from solver.propagators.scheduling.decompositions import all_of, post_by_tasks, post_by_times
from solver.propagators.scheduling.disjunctive import post_apart, post_edge_finding
from solver.propagators.scheduling.task import Task, only_if_before
from solver.propagators.scheduling.timetable import post_timetable
from solver.propagators.settings import CumulativeForm

LARGEST_CLIQUE = 60


@entry
def post_cumulative(problem: Problem, tasks: Vec[Task], capacity: View) -> None:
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
    tasks.truncate(kept)
    form = problem.settings.cumulative
    if kept <= 1 or problem.failed:
        return
    resource = problem.resources.add()
    for task in tasks:
        interval = resource.add()
        interval.start, interval.end = task.start, task.end
    if form == CumulativeForm.TIME_DECOMPOSITION and post_by_times(problem, tasks.all(), capacity):
        return
    if form != CumulativeForm.TIMETABLE:
        post_by_tasks(problem, tasks.all(), capacity)
        return
    post_timetable(problem, tasks.all(), capacity)
    if problem.settings.presolve:
        post_clique(problem, tasks, capacity)


def post_clique(problem: Problem, tasks: Vec[Task], capacity: View) -> None:
    """Tasks that each need over half of the capacity are disjunctive."""
    kept = 0
    for task in tasks:
        is_certain = problem.is_true(task.present) and problem.lower(task.duration) > 0
        if is_certain and 2 * problem.lower(task.demand) > problem.upper(capacity):
            tasks[kept] = task
            kept += 1
    if 2 < kept <= LARGEST_CLIQUE:
        for index in range(kept):
            for earlier in tasks.part(0, index):
                post_apart(problem, earlier, tasks[index], strict=True)
        post_edge_finding(problem, tasks.part(0, kept))


@entry
def post_rectangles(problem: Problem, across: Vec[Task], down: Vec[Task]) -> None:
    """diffn. The two sides of each rectangle are tasks, whose demand is the other side."""
    for index in range(len(across)):
        for other in range(index):
            for sides in (across, down):
                problem.draft.push(only_if_before(problem, sides[index].end, sides[other].start))
                problem.draft.push(only_if_before(problem, sides[other].end, sides[index].start))
            problem.post_draft()
    if len(across) > 2:
        post_timetable(problem, across.all(), extent(problem, down.all()))
        post_timetable(problem, down.all(), extent(problem, across.all()))


def extent(problem: Problem, tasks: Span[Task]) -> View:
    first, last = INFINITY, -INFINITY
    for task in tasks:
        first, last = min(first, problem.lower(task.start)), max(last, problem.upper(task.end))
    if last - first > LARGEST:
        raise OverflowError("the rectangles spread beyond the supported range of 2^38")
    return constant(last - first)
