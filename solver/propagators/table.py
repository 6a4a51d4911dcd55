"""The variables take the values of one row of a table, given row after row."""

from solver.core.literal import FALSE, Literal, View, negate
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.bitset_table import post_bitset_table
from solver.propagators.boolean import any_of
from solver.propagators.element import literals_of_runs, post_function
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
    """Rows that cannot be taken and columns that are fixed are left out."""
    rows = possible_rows(problem, views, cells)
    columns, width = problem.scratch.take(len(views)), 0
    for column, view in enumerate(views):
        columns[width] = column
        width += not problem.is_fixed(view)
    if len(rows) == 0:
        problem.require(FALSE)
    elif width == len(views):
        post_rows(problem, views, cells, rows)
    elif width > 0:
        open_views = problem.scratch.take_views(width)
        open_cells = problem.scratch.take(len(rows) * width)
        for place in range(width):
            open_views[place] = views[columns[place]]
        for row, start in enumerate(rows):
            for place in range(width):
                open_cells[row * width + place] = cells[start + columns[place]]
            rows[row] = row * width
        post_rows(problem, open_views, open_cells, rows)


def post_rows(problem: Problem, views: Span[View], cells: Span[int], rows: Span[int]) -> None:
    used, values, key = problem.scratch.used, 0, -1
    for column, view in enumerate(views):
        keep_only(problem, view, column_of(problem, cells, rows, column))
        problem.scratch.used = used
    if len(views) == 1 or problem.failed:
        return
    for column, view in enumerate(views):
        values += problem.size(view)
        if problem.size(view) == len(rows):
            key = column
    form, thresholds = problem.settings.table, problem.thresholds
    is_long = len(views) > 2 and len(rows) > thresholds.most_rows_as_clauses
    suits_bitsets = is_long and key < 0 and values <= thresholds.most_bitsets
    if form == TableForm.PROPAGATOR or (form == TableForm.AUTO and suits_bitsets):
        post_bitset_table(problem, views, cells, rows)
    elif key >= 0:
        post_by_key(problem, views, cells, rows, key)
    else:
        post_by_supports(problem, views, cells, rows)


def post_by_key(
    problem: Problem, views: Span[View], cells: Span[int], rows: Span[int], key: int
) -> None:
    """One column has a different value in each row, so the others are functions of it."""
    order, keys = problem.scratch.take(len(rows)), problem.scratch.take(len(rows))
    starts_run, previous = problem.scratch.take(len(rows)), -1
    sort_indices(order, column_of(problem, cells, rows, key))
    for rank, row in enumerate(order):
        start = rows[row]
        keys[rank], starts_run[rank] = cells[start + key], rank == 0
        for column in range(len(views) if rank else 0):
            starts_run[rank] |= column != key and cells[start + column] != cells[previous + column]
        previous = start
    cases = literals_of_runs(problem, views[key], keys, starts_run)
    first_rows, case = problem.scratch.take(len(cases)), 0
    for rank, row in enumerate(order):
        if starts_run[rank]:
            first_rows[case] = rows[row]
            case += 1
    used = problem.scratch.used
    for column, view in enumerate(views):
        if column != key:
            post_function(problem, cases, column_of(problem, cells, first_rows, column), view)
            problem.scratch.used = used


def post_by_supports(
    problem: Problem, views: Span[View], cells: Span[int], rows: Span[int]
) -> None:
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
