"""Posts the global constraints on values and their order."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.call import Control
from solver.core.literal import minus, negate
from solver.native import entry
from solver.propagators.all_different import (
    post_all_different,
    post_all_different_except,
    post_inverse,
)
from solver.propagators.circuit import post_circuit
from solver.propagators.ordering import (
    post_first_maximum,
    post_lexicographic,
    post_value_precedence,
)
from solver.propagators.regular import post_regular
from solver.propagators.table import post_table, table_holds


@entry
def post_distinct(builder: Builder) -> None:
    """Clauses for each value, with Hall intervals (bounds) or matching (domain)."""
    asked = builder.model.constraints[builder.number].consistency
    post_all_different(builder.problem, builder.views(0), asked)


@entry
def post_distinct_but_zero(builder: Builder) -> None:
    """At most one variable for each value."""
    post_all_different_except(builder.problem, builder.views(0), 0)


@entry
def post_inverses(builder: Builder) -> None:
    """Both arrays share their literals for values."""
    forward = builder.indices(0, builder.constant(3))
    backward = builder.indices(2, builder.constant(1))
    post_inverse(builder.problem, forward, backward)


@entry
def post_tour(builder: Builder) -> None:
    """all_different, and a propagator that forbids short cycles."""
    post_circuit(
        builder.problem, builder.indices(0, builder.constant(1)), builder.rule.variant == 1
    )


@entry
def post_rows(builder: Builder) -> None:
    """Support clauses; a bitset propagator for long tables of three or more columns."""
    problem, views, cells = builder.problem, builder.views(0), builder.constants(1)
    if len(views) == 0 or len(cells) % len(views) != 0:
        raise ValueError("the table is not made of whole rows")
    if builder.rule.control == Control.ABSENT:
        post_table(problem, views, cells)
    elif not builder.is_negated:
        holds = table_holds(problem, views, cells)
        problem.implies(builder.condition, holds)
        if builder.rule.control == Control.EQUIVALENT:
            problem.implies(negate(builder.condition), negate(holds))


@entry
def post_automaton(builder: Builder) -> None:
    """Clauses over the unrolled automaton; domain consistent."""
    states, symbols = builder.constant(1), builder.constant(2)
    moves, start = builder.constants(3), builder.constant(4)
    if not 1 <= start <= states <= len(moves) or len(moves) / states != symbols:
        raise ValueError("the start state or the size of the transition table is wrong")
    for state in moves:
        if not 0 <= state <= states:
            raise ValueError("a transition leads to a state that does not exist")
    accepts = builder.scratch.take(states + 1)
    for state in range(1, states + 1):
        accepts[state] = builder.model.set_contains(builder.constant(5), state)
    post_regular(builder.problem, builder.indices(0, 1), moves, start, accepts)


@entry
def post_lex(builder: Builder) -> None:
    """Clauses and differences, with a Boolean for each place."""
    post_lexicographic(
        builder.problem, builder.views(0), builder.views(1), builder.rule.variant == 1
    )


@entry
def post_precedence(builder: Builder) -> None:
    """Clauses, with a Boolean for "seen so far"."""
    post_value_precedence(builder.problem, builder.constants(0), builder.views(1))


@entry
def post_argument(builder: Builder) -> None:
    """A maximum, and conditional differences."""
    views = builder.views(0)
    if builder.rule.variant < 0:
        for index, view in enumerate(views):
            views[index] = minus(view)
    post_first_maximum(builder.problem, views, builder.index(2, builder.constant(1)))
