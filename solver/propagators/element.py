"""result = items[index], where the index counts from zero."""

from solver.core.domains import seen_through
from solver.core.literal import FALSE, NONE, TRUE, Literal, View, minus, negate
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.boolean import post_any
from solver.propagators.difference import post_equal
from solver.propagators.minimum import add_candidate, add_lowest
from solver.propagators.problem import Problem
from solver.propagators.values import (
    equals,
    is_between,
    keep_only,
    remove_range,
    tie_equality,
    values_of,
)


@entry
def post_constant_element(problem: Problem, index: View, items: Span[int], result: View) -> None:
    """Domain consistent, as clauses. Inside a long run of equal items, only bounds are pruned."""
    problem.require_between(index, 0, len(items) - 1)
    if problem.failed:
        return
    for place in values_of(problem, index):
        if not problem.contains(result, items[place]):
            remove_range(problem, index, place, place)
    places = values_of(problem, index)
    starts_run = problem.scratch.take(len(places))
    for rank, place in enumerate(places):
        starts_run[rank] = rank == 0 or items[place] != items[places[rank - 1]]
    cases = literals_of_runs(problem, index, places, starts_run)
    values, case = problem.scratch.take(len(cases)), 0
    for rank, place in enumerate(places):
        if starts_run[rank]:
            values[case] = items[place]
            case += 1
    post_function(problem, cases, values, result)


@entry
def literals_of_runs(
    problem: Problem, view: View, values: Span[int], starts_run: Span[int]
) -> Span[Literal]:
    """A literal for each run of the view's values, which ascend and are flagged where one starts.

    Unless the runs are long, each value becomes a run of its own, so that it can be removed.
    """
    runs, thresholds = 0, problem.thresholds
    for flag in starts_run:
        runs += flag
    are_long = len(values) >= runs * thresholds.shortest_mean_run
    if not are_long or len(values) <= thresholds.most_values_despite_runs:
        runs = len(values)
        for rank in range(runs):
            starts_run[rank] = True
    literals, run, first = problem.scratch.take_literals(runs), 0, 0
    for end in range(1, len(values) + 1):
        if end == len(values) or starts_run[end]:
            literals[run] = is_between(problem, view, values[first], values[end - 1])
            run, first = run + 1, end
    return literals


@entry
def post_function(problem: Problem, cases: Span[Literal], values: Span[int], result: View) -> None:
    """The result takes the value of whichever case is true. Exactly one of them must be."""
    keep_only(problem, result, values)
    order = problem.scratch.take(len(values))
    sort_indices(order, values)
    start = 0
    while start < len(order):
        value, end = values[order[start]], start + 1
        while end < len(order) and values[order[end]] == value:
            end += 1
        if end == start + 1:
            tie_equality(problem, result, value, cases[order[start]])
        else:
            taken = equals(problem, result, value)
            for case in order.part(start, end - start):
                problem.implies(cases[case], taken)
                problem.draft.push(cases[case])
            problem.draft.push(negate(taken))
            problem.post_draft()
        start = end


@entry
def post_element(problem: Problem, index: View, items: Span[View], result: View) -> None:
    problem.require_between(index, 0, len(items) - 1)
    if problem.failed:
        return
    places, is_constant = values_of(problem, index), True
    for place in places:
        is_constant = is_constant and problem.is_fixed(items[place])
    if is_constant:
        constants = problem.scratch.take(len(items))
        for place in places:
            constants[place] = problem.lower(items[place])
        post_constant_element(problem, index, constants, result)
        return
    guards = problem.scratch.take_literals(len(places))
    for rank, place in enumerate(places):
        guards[rank] = equals(problem, index, place)
        post_equal(problem, items[place], result, guards[rank])
    if len(places) * problem.size(result) <= problem.thresholds.most_element_channelled:
        for rank, place in enumerate(places):
            channel_values(problem, guards[rank], items[place], result)
            channel_values(problem, guards[rank], result, items[place])
    for mirror in (False, True):
        lowest = add_lowest(problem, minus(result) if mirror else result, index, TRUE)
        for rank, place in enumerate(places):
            item = minus(items[place]) if mirror else items[place]
            add_candidate(problem, lowest, item, guards[rank], place)


@entry
def post_literal_element(
    problem: Problem, index: View, items: Span[Literal], result: Literal
) -> None:
    problem.require_between(index, 0, len(items) - 1)
    if problem.failed:
        return
    used, places = problem.scratch.used, values_of(problem, index)
    for is_true in (True, False):
        outcome = result if is_true else negate(result)
        supports = problem.scratch.take_literals(len(places))
        for rank, place in enumerate(places):
            chosen, item = equals(problem, index, place), items[place]
            item = item if is_true else negate(item)
            problem.clause(negate(chosen), negate(item), outcome)
            supports[rank] = chosen if problem.is_true(item) else item
        post_any(problem, supports, outcome)
    problem.scratch.used = used


def channel_values(problem: Problem, guard: Literal, source: View, target: View) -> None:
    """Under the guard, carry over the values that both views already have literals for."""
    if problem.is_fixed(source):
        channel_value(problem, guard, TRUE, target, problem.lower(source))
        return
    for equality in problem.domain_of(source).equalities:
        value = seen_through(source, equality.value)
        channel_value(problem, guard, equality.literal, target, value)


def channel_value(
    problem: Problem, guard: Literal, taken: Literal, target: View, value: int
) -> None:
    partner = problem.find_equality(target, value) if problem.contains(target, value) else FALSE
    if partner != NONE:
        problem.clause(negate(guard), negate(taken), partner)


@entry
def post_cell_index(problem: Problem, row: View, stride: int, column: View, cell: View) -> None:
    """cell = stride * row + column, domain consistent. The column spans less than the stride."""
    rows, columns = values_of(problem, row), values_of(problem, column)
    count = len(rows) * len(columns)
    cells = problem.scratch.take(count)
    row_of = problem.scratch.take(count)
    column_of = problem.scratch.take(count)
    for place in range(count):
        row_of[place], column_of[place] = rows[place // len(columns)], columns[place % len(columns)]
        cells[place] = stride * row_of[place] + column_of[place]
    keep_only(problem, cell, cells)
    chosen = problem.scratch.take_literals(count)
    for place in range(count):
        chosen[place] = equals(problem, cell, cells[place])
        in_row = equals(problem, row, row_of[place])
        in_column = equals(problem, column, column_of[place])
        problem.clause(negate(in_row), negate(in_column), chosen[place])
    post_function(problem, chosen, row_of, row)
    post_function(problem, chosen, column_of, column)
