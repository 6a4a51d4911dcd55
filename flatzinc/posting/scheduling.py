"""Posts the constraints on tasks and rectangles."""

from flatzinc.posting.builder import Builder
from solver.core.literal import Literal
from solver.native import Span, entry
from solver.propagators.scheduling.cumulative import post_cumulative, post_rectangles
from solver.propagators.scheduling.disjunctive import post_disjunctive
from solver.propagators.scheduling.task import make_tasks


def presences(builder: Builder, place: int) -> Span[Literal]:
    return builder.literals(place) if builder.arity > place else builder.scratch.take_literals(0)


@entry
def post_machine(builder: Builder) -> None:
    """A precedence literal for each pair, overload checking and edge finding."""
    problem = builder.problem
    no_demands = builder.scratch.take_views(0)
    starts, durations = builder.views(0), builder.views(1)
    tasks = make_tasks(problem, starts, durations, no_demands, presences(builder, 2))
    post_disjunctive(problem, tasks, builder.rule.variant == 1)


@entry
def post_resource(builder: Builder) -> None:
    """Timetabling, and a disjunctive over the tasks that exclude each other."""
    starts, durations, demands = builder.views(0), builder.views(1), builder.views(2)
    tasks = make_tasks(builder.problem, starts, durations, demands, presences(builder, 4))
    post_cumulative(builder.problem, tasks, builder.view(3))


@entry
def post_packing(builder: Builder) -> None:
    """Four ways apart for each pair, and a timetable along each axis."""
    post_rectangles(
        builder.problem, builder.views(0), builder.views(1), builder.views(2), builder.views(3)
    )
