"""Thresholds of the constraints on tasks."""

from typing import Annotated

from solver.thresholds.engine import EngineThresholds
from solver.thresholds.size import Size


class SchedulingThresholds(EngineThresholds):
    # Tasks of a cumulative's clique that is also posted as a disjunctive.
    largest_clique: Annotated[int, Size(60, lowest=0)]
    # Pointwise pushes across one segment of a timetable, beyond which it is crossed at once.
    most_pointwise_steps: Annotated[int, Size(8, lowest=0)]
    # Pairs of a task and a time in the time decomposition of a cumulative.
    most_task_times: Annotated[int, Size(2_000_000, lowest=0)]
    # Cumulative literals, each of which stays for good.
    most_shift_literals: Annotated[int, Size(10_000, lowest=0)]
    # Tasks of a timetable that pushes pointwise. More would fill the trail with small steps.
    most_pointwise_tasks: Annotated[int, Size(1000, lowest=0)]
    # Tasks of a disjunctive, and rectangles of a diffn, that get Booleans for every pair at once.
    most_paired_tasks: Annotated[int, Size(150, lowest=0)]
    most_paired_rectangles: Annotated[int, Size(100, lowest=0)]
    # Pairs of a larger one that get their Booleans during the search, and keep them for good.
    most_lazy_pairs: Annotated[int, Size(20_000, lowest=0)]
    # Deadlines that edge finding scans one by one. Among more, a tree finds those that matter.
    most_deadlines_scanned: Annotated[int, Size(32, lowest=0)]
    # Tasks of a timetable that also checks their energy, which takes quadratic time.
    most_energy_tasks: Annotated[int, Size(500, lowest=0)]
    # Tasks of an edge finder that always runs. A larger one rests while it finds nothing.
    most_tireless_tasks: Annotated[int, Size(30, lowest=0)]
