"""Posts the global constraints that count."""

from flatzinc.posting.builder import Builder
from solver.native import entry
from solver.propagators.counting import (
    post_bin_loads,
    post_cardinalities,
    post_count,
    post_distinct_count,
)


@entry
def post_occurrences(builder: Builder) -> None:
    """A sum over the literals for the value."""
    post_count(builder.problem, builder.views(0), builder.view(1), builder.view(2))


@entry
def post_cover(builder: Builder) -> None:
    """A sum for each value, and one over the counts."""
    post_cardinalities(builder.problem, builder.views(0), builder.constants(1), builder.views(2))


@entry
def post_variety(builder: Builder) -> None:
    """A Boolean for each value, and their sum."""
    post_distinct_count(builder.problem, builder.views(0), builder.view(1))


@entry
def post_loads(builder: Builder) -> None:
    """A sum for each bin, and one over the loads."""
    bins = builder.indices(2, builder.constant(1))
    post_bin_loads(builder.problem, builder.views(0), bins, builder.constants(3))
