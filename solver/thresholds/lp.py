"""Thresholds of the linear relaxation."""

from typing import Annotated

from solver.thresholds.presolve import PresolveThresholds
from solver.thresholds.size import Size


class LpThresholds(PresolveThresholds):
    # Terms in all the rows, beyond which the remaining constraints are left out.
    most_lp_terms: Annotated[int, Size(500_000, lowest=0)]
    # Values of a variable that gets a column for each.
    most_lp_values: Annotated[int, Size(400, lowest=0)]
    # Rows of a table that gets a column for each.
    most_lp_tuples: Annotated[int, Size(300, lowest=0)]
    # Rows into which a column's definition is substituted.
    most_lp_substitutions: Annotated[int, Size(2, lowest=0)]
    # Violated rows that enter the simplex together.
    most_lp_rows_fed: Annotated[int, Size(200, lowest=1)]
    # Work before `--lp auto` builds the relaxation of a model that is mostly linear,
    lp_delay_if_linear: Annotated[int, Size(3_000_000, lowest=0)]
    # and of any other: enough to make loading its code a small part of the run.
    lp_delay: Annotated[int, Size(200_000_000, lowest=0)]
