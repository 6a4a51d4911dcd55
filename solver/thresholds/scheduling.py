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
