"""Thresholds of presolve and of the search."""

from typing import Annotated

from solver.thresholds.scheduling import SchedulingThresholds
from solver.thresholds.size import Size


class PresolveThresholds(SchedulingThresholds):
    # Variables of a constraint that still says which of them belong in one neighbourhood.
    largest_link: Annotated[int, Size(200, lowest=2)]
    # Values of an annotation's variables that all get literals, if it chooses inner values.
    most_branching_values: Annotated[int, Size(20_000, lowest=0)]
