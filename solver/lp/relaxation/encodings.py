"""Ties each integer's column to those of its value literals and bound literals."""

from solver.core.literal import TRUE, at_least
from solver.core.sorting import sort_indices
from solver.lp.relaxation.writer import Writer
from solver.native import Span, Vec, entry


@entry
def write_encodings(writer: Writer) -> None:
    """After all the other rows. Literals that get their columns here add no integer."""
    scratch = writer.engine.scratch
    for column in range(len(writer.unknowns)):
        if writer.width(column) <= 1:
            continue
        used = scratch.used
        values = distinct(writer, writer.unknowns[column].values)
        is_mostly_named = len(values) > 0 and 2 * len(values) >= writer.size(column)
        if (writer.unknowns[column].is_encoded or is_mostly_named) and writer.encode_column(column):
            write_all_values(writer, column)
        else:
            write_some_values(writer, column, values)
            write_bounds(writer, column, distinct(writer, writer.unknowns[column].thresholds))
        scratch.used = used


def distinct(writer: Writer, numbers: Vec[int]) -> Span[int]:
    """Ascending, in scratch memory."""
    order, count = writer.engine.scratch.take(len(numbers)), 0
    sort_indices(order, numbers.all())
    for index in order:
        if count == 0 or order[count - 1] != numbers[index]:
            order[count] = numbers[index]
            count += 1
    return order.part(0, count)


def add_values(writer: Writer, column: int, first: int, last: int, is_weighted: bool) -> None:
    value = writer.next_value(column, first - 1)
    while value <= last:
        writer.add_literal(value if is_weighted else 1, writer.column_equals(column, value))
        value = writer.next_value(column, value)


def write_all_values(writer: Writer, column: int) -> None:
    width, view = writer.width(column), writer.unknowns[column].column.view
    writer.start()
    add_values(writer, column, 0, width, False)
    writer.equal_to(1, TRUE)
    writer.start()
    add_values(writer, column, 1, width, True)
    writer.define(column, 1, 0)
    value = writer.next_value(column, -1)
    while value <= width:
        own = writer.lp_literal(writer.column_equals(column, value))
        if own & 1 == 0:
            writer.unknowns[own >> 1].column.value_literal = at_least(view, value)
        value = writer.next_value(column, value)
    thresholds = distinct(writer, writer.unknowns[column].thresholds)
    for index, threshold in enumerate(thresholds):
        following = thresholds[index + 1] if index + 1 < len(thresholds) else width + 1
        writer.start()
        if threshold == 1:  # the short way to say it
            writer.add_literal(1, writer.column_reaches(column, 1))
            writer.add_literal(1, writer.column_equals(column, 0))
            writer.equal_to(1, TRUE)
            continue
        add_values(writer, column, threshold, following - 1, False)
        writer.add_literal(-1, writer.column_reaches(column, threshold))
        writer.add_literal(1, writer.column_reaches(column, following))
        writer.equal_to(0, TRUE)


def write_some_values(writer: Writer, column: int, values: Span[int]) -> None:
    if len(values) == 0:
        return
    writer.start()
    for value in values:
        writer.add_literal(1, writer.column_equals(column, value))
    writer.at_most(1, TRUE)
    for end in (0, writer.width(column)):
        writer.start()
        writer.add_column(1, column)
        for value in values:
            writer.add_literal(end - value, writer.column_equals(column, value))
        writer.write_side(1 if end else -1, end, TRUE)


def write_bounds(writer: Writer, column: int, thresholds: Span[int]) -> None:
    """Each literal implies the weaker ones, and together they confine the integer."""
    count = len(thresholds)
    if count == 0:
        return
    for index in range(1, count):
        stronger = writer.column_reaches(column, thresholds[index])
        writer.imply(stronger, writer.column_reaches(column, thresholds[index - 1]))
    writer.start()
    writer.add_column(1, column)
    for index, threshold in enumerate(thresholds):
        previous = thresholds[index - 1] if index else 0
        writer.add_literal(previous - threshold, writer.column_reaches(column, threshold))
    writer.at_least(0, TRUE)
    writer.start()
    writer.add_column(1, column)
    for index, threshold in enumerate(thresholds):
        following = thresholds[index + 1] if index + 1 < count else writer.width(column) + 1
        writer.add_literal(threshold - following, writer.column_reaches(column, threshold))
    writer.at_most(thresholds[0] - 1, TRUE)
