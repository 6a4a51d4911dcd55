"""Thresholds of presolve and of the search."""

from typing import Annotated

from solver.thresholds.scheduling import SchedulingThresholds
from solver.thresholds.size import Size


class PresolveThresholds(SchedulingThresholds):
    # Variables of a constraint that still says which of them belong in one neighbourhood.
    largest_link: Annotated[int, Size(200, lowest=2)]
    # Values of an annotation's variables that all get literals, if it chooses inner values.
    most_branching_values: Annotated[int, Size(20_000, lowest=0)]
    # Terms of a sum into which a variable's definition is substituted.
    longest_rewritten: Annotated[int, Size(50, lowest=0)]
    # Pairs of a variable and a value for which a symmetry of values is broken.
    most_precedence_literals: Annotated[int, Size(20_000, lowest=0)]
    # Terms of the longest sum that `--linear-extension auto` makes partial sums for.
    longest_extended: Annotated[int, Size(1000, lowest=0)]
    # Terms of the shortest one.
    shortest_extended: Annotated[int, Size(12, lowest=2)]
    # Values between two solutions of an equation of two terms that its bounds may walk over.
    longest_walk: Annotated[int, Size(64, lowest=1)]
