"""The variables take the values of one row of a table, given row after row."""

from solver.core.literal import Literal, View, negate
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.bitset_table import post_bitset_table
from solver.propagators.boolean import any_of
from solver.propagators.problem import Problem
from solver.propagators.settings import TableForm
from solver.propagators.values import equals, keep_only


def possible_rows(problem: Problem, views: Span[View], cells: Span[int]) -> Span[int]:
    """Where each row starts whose values are all in their domains."""
    starts, count = problem.scratch.take(len(cells) // len(views)), 0
    for start in range(0, len(cells), len(views)):
        is_possible = True
        for column, view in enumerate(views):
            is_possible = is_possible and problem.contains(view, cells[start + column])
        starts[count] = start
        count += is_possible
    return starts.part(0, count)


def column_of(problem: Problem, cells: Span[int], rows: Span[int], column: int) -> Span[int]:
    values = problem.scratch.take(len(rows))
    for row, start in enumerate(rows):
        values[row] = cells[start + column]
    return values


def post_supports(problem: Problem, view: View, values: Span[int], rows: Span[Literal]) -> None:
    """Each of these values of the view needs one of the rows that have it."""
    order = problem.scratch.take(len(values))
    sort_indices(order, values)
    for place, row in enumerate(order):
        problem.draft.push(rows[row])
        if place + 1 == len(order) or values[order[place + 1]] != values[row]:
            problem.draft.push(negate(equals(problem, view, values[row])))
            problem.post_draft()
    problem.scratch.used -= 1


@entry
def post_table(problem: Problem, views: Span[View], cells: Span[int]) -> None:
    rows = possible_rows(problem, views, cells)
    for column, view in enumerate(views):
        keep_only(problem, view, column_of(problem, cells, rows, column))
    if len(views) == 1 or problem.failed:
        return
    form = problem.settings.table
    values = 0
    for view in views:
        values += problem.size(view)
    is_large = (
        len(views) > 2
        and len(rows) > problem.thresholds.most_rows_as_clauses
        and values <= problem.thresholds.most_bitsets
    )
    if form == TableForm.PROPAGATOR or (form == TableForm.AUTO and is_large):
        post_bitset_table(problem, views, cells, rows)
        return
    chosen = problem.scratch.take_literals(len(rows))
    for column, view in enumerate(views):
        entries = column_of(problem, cells, rows, column)
        for row, start in enumerate(rows):
            if len(views) == 2:  # the other variable's value stands for the row
                chosen[row] = equals(problem, views[1 - column], cells[start + 1 - column])
                continue
            if column == 0:
                chosen[row] = problem.new_boolean()
            problem.implies(chosen[row], equals(problem, view, entries[row]))
        post_supports(problem, view, entries, chosen)


@entry
def table_holds(problem: Problem, views: Span[View], cells: Span[int]) -> Literal:
    """A literal that is true exactly when the variables match a row."""
    rows = possible_rows(problem, views, cells)
    matches = problem.scratch.take_literals(len(rows))
    misses = problem.scratch.take_literals(len(views))
    for row, start in enumerate(rows):
        for column, view in enumerate(views):
            misses[column] = negate(equals(problem, view, cells[start + column]))
        matches[row] = negate(any_of(problem, misses))
    return any_of(problem, matches)
