"""Posts the set builtins, as clauses over the sets' members."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.columns import Operand, index_of, is_variable
from flatzinc.reader.members import membership, possible_values
from solver.core.literal import FALSE, LARGEST, TRUE, Literal, View, negate
from solver.native import entry
from solver.propagators.boolean import either, post_any
from solver.propagators.element import post_literal_element
from solver.propagators.sums import post_equation
from solver.propagators.values import equals, remove_range


def has(builder: Builder, operand: Operand, value: int) -> Literal:
    return builder.literal_of(membership(builder.model, operand, value))


def both(builder: Builder, first: Literal, second: Literal) -> Literal:
    return negate(either(builder.problem, negate(first), negate(second)))


def misses(builder: Builder, row: int, value: int) -> tuple[Literal, Literal]:
    """The two ways in which a value can be outside a row of the truth table."""
    first, second = has(builder, builder.operand(0), value), has(builder, builder.operand(1), value)
    return negate(first) if row & 2 else first, negate(second) if row & 1 else second


def exclude(builder: Builder, view: View, low: int, high: int) -> None:
    """Under the condition, the view avoids low..high."""
    problem = builder.problem
    if low > high:
        return
    if problem.is_true(builder.condition):
        remove_range(problem, view, low, high)
    elif low == high:
        problem.implies(builder.condition, negate(equals(problem, view, low)))
    else:
        below, above = problem.leq(view, low - 1), problem.geq(view, high + 1)
        problem.clause(negate(builder.condition), below, above)


def keep_within(builder: Builder, view: View, number: int, is_complement: bool) -> None:
    start = -2 * LARGEST
    for part in builder.model.ranges_of(number):
        if part.high >= -2 * LARGEST and part.low <= 2 * LARGEST:
            low, high = max(part.low, -2 * LARGEST), min(part.high, 2 * LARGEST)
            if is_complement:
                exclude(builder, view, low, high)
            else:
                exclude(builder, view, start, low - 1)
            start = high + 1
    if not is_complement:
        exclude(builder, view, start, 2 * LARGEST)


@entry
def post_member(builder: Builder) -> None:
    problem, view, container = builder.problem, builder.view(0), builder.operand(1)
    if not is_variable(container):
        keep_within(builder, view, index_of(container), builder.is_negated)
        return
    if not builder.is_negated:
        keep_within(builder, view, builder.model.variables[index_of(container)].domain, False)
    for value in possible_values(builder, builder.operands(1)):
        member = has(builder, container, value)
        wanted = negate(member) if builder.is_negated else member
        problem.clause(negate(builder.condition), negate(equals(problem, view, value)), wanted)


@entry
def post_size(builder: Builder) -> None:
    problem = builder.problem
    for value in possible_values(builder, builder.operands(0)):
        problem.add_term(1, problem.as_integer(has(builder, builder.operand(0), value)))
    problem.add_term(-1, builder.view(1))
    post_equation(problem, 0, TRUE)


def post_rows(builder: Builder, is_wanted: bool) -> None:
    """Some value lies in a marked row of the truth table, or else none does."""
    problem, witnesses = builder.problem, builder.witnesses
    witnesses.clear()
    for row in range(1, 3):
        if builder.rule.variant >> row & 1:
            for value in possible_values(builder, builder.operands(2 - row)):
                first, second = misses(builder, row, value)
                if is_wanted:
                    witnesses.push(negate(either(problem, first, second)))
                else:
                    problem.clause(negate(builder.condition), first, second)
    if is_wanted:
        post_any(problem, witnesses.all(), builder.condition)


@entry
def post_nowhere(builder: Builder) -> None:
    post_rows(builder, is_wanted=builder.is_negated)


@entry
def post_somewhere(builder: Builder) -> None:
    post_rows(builder, is_wanted=not builder.is_negated)


@entry
def post_operation(builder: Builder) -> None:
    for value in possible_values(builder, builder.joined(0, 3)):
        for row in range(4):
            result = has(builder, builder.operand(2), value)
            first, second = misses(builder, row, value)
            table = builder.rule.variant
            outcome = table >> row & 1
            if (
                table >> (row ^ 2) & 1 == outcome
            ):  # the other row shows that this set does not matter
                first = FALSE
            elif table >> (row ^ 1) & 1 == outcome:
                second = FALSE
            builder.problem.clause(first, second, result if outcome else negate(result))


@entry
def post_order(builder: Builder) -> None:
    """From the highest value down: how the sets compare from there on."""
    problem, values = builder.problem, possible_values(builder, builder.joined(0, 2))
    precedes = FALSE if builder.rule.variant else TRUE
    first_goes_on = second_goes_on = FALSE
    for place in range(len(values) - 1, -1, -1):
        first = has(builder, builder.operand(0), values[place])
        second = has(builder, builder.operand(1), values[place])
        only_first = both(builder, first, negate(second))
        only_second = both(builder, second, negate(first))
        wins = either(
            problem,
            both(builder, only_first, second_goes_on),
            both(builder, only_second, negate(first_goes_on)),
        )
        ties = negate(either(problem, only_first, only_second))
        precedes = either(problem, wins, both(builder, ties, precedes))
        first_goes_on = either(problem, first_goes_on, first)
        second_goes_on = either(problem, second_goes_on, second)
    problem.implies(builder.condition, negate(precedes) if builder.is_negated else precedes)


@entry
def post_item(builder: Builder) -> None:
    items, index = builder.operands(1), builder.index(0, 1)
    builder.problem.require_between(index, 0, len(items) - 1)
    literals = builder.scratch.take_literals(len(items))
    for value in possible_values(builder, builder.joined(1, 3)):
        for place, item in enumerate(items):
            literals[place] = has(builder, item, value)
        post_literal_element(
            builder.problem, index, literals, has(builder, builder.operand(2), value)
        )
