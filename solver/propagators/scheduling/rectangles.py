"""diffn: rectangles that do not overlap."""

from solver.core.domains import underlying
from solver.core.literal import INFINITY, LARGEST, TRUE, View, constant, variable_of
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.problem import Problem, Task
from solver.propagators.scheduling.no_overlap import post_no_overlap
from solver.propagators.scheduling.task import only_if_before
from solver.propagators.scheduling.timetable import post_timetable
from solver.propagators.sums import sum_of


@entry
def post_rectangles(
    problem: Problem,
    lefts: Span[View],
    bottoms: Span[View],
    widths: Span[View],
    heights: Span[View],
) -> None:
    """The two sides of each rectangle are tasks, whose demand is the other side."""
    problem.tasks.clear()
    is_solid = True  # no size can be negative
    for starts, lengths, demands in ((lefts, widths, heights), (bottoms, heights, widths)):
        for index, start in enumerate(starts):
            task = problem.tasks.add()
            task.start, task.duration, task.demand = start, lengths[index], demands[index]
            task.end, task.present = sum_of(problem, start, task.duration), TRUE
            is_solid = is_solid and problem.lower(task.duration) >= 0
    across, down = problem.tasks.part(0, len(lefts)), problem.tasks.part(len(lefts), len(lefts))
    if len(across) <= problem.thresholds.most_paired_rectangles:
        post_pairs(problem, across, down)
    else:
        post_no_overlap(problem, across, down)
        if is_solid:
            suggest_shelves(problem, across, down)
    if len(across) > 2 and is_solid:
        post_timetable(problem, across, constant(extent(problem, down)))
        post_timetable(problem, down, constant(extent(problem, across)))


def post_pairs(problem: Problem, across: Span[Task], down: Span[Task]) -> None:
    """Each pair lies apart in one of four ways."""
    ways = problem.scratch.take_literals(4)
    for index in range(len(across)):
        for other in range(index):
            for axis, sides in enumerate((across, down)):
                ways[2 * axis] = only_if_before(problem, sides[index].end, sides[other].start)
                ways[2 * axis + 1] = only_if_before(problem, sides[other].end, sides[index].start)
            problem.post_clause(ways)


def suggest_shelves(problem: Problem, across: Span[Task], down: Span[Task]) -> None:
    """If packing on shelves, deepest first, fits every rectangle, make that the first phases.

    With no Booleans to branch on, the search would otherwise fix one axis with no regard for the
    other. The shelves run along the shorter axis.
    """
    is_wide = extent(problem, across) > extent(problem, down)
    along, stacked = (down, across) if is_wide else (across, down)
    count = len(along)
    order, deepest_first = problem.scratch.take(count), problem.scratch.take(count)
    places, shelves = problem.scratch.take(count), problem.scratch.take(count)
    for index, side in enumerate(stacked):
        deepest_first[index] = -problem.lower(side.duration)
    sort_indices(order, deepest_first)
    place = shelf = next_shelf = -INFINITY
    for index in order:
        if place > problem.upper(along[index].start):
            place, shelf = -INFINITY, next_shelf
        places[index] = max(place, problem.lower(along[index].start))
        shelves[index] = max(shelf, problem.lower(stacked[index].start))
        if shelves[index] > problem.upper(stacked[index].start):
            return
        place = places[index] + problem.lower(along[index].duration)
        next_shelf = max(next_shelf, shelves[index] + problem.lower(stacked[index].duration))
    for sides, values in ((along, places), (stacked, shelves)):
        for index, side in enumerate(sides):
            problem.phases[variable_of(side.start)] = underlying(side.start, values[index])


def extent(problem: Problem, tasks: Span[Task]) -> int:
    first, last = INFINITY, -INFINITY
    for task in tasks:
        first, last = min(first, problem.lower(task.start)), max(last, problem.upper(task.end))
    if last - first > LARGEST:
        raise OverflowError("the rectangles spread beyond the supported range of 2^38")
    return last - first
