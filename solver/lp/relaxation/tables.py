"""Rows for tables: a column for each tuple if they are few, and otherwise conflicts of values."""

from solver.core.literal import FALSE, NONE, TRUE
from solver.lp.relaxation.assignments import encode_all
from solver.lp.relaxation.writer import Writer
from solver.model.constraint import Constraint
from solver.model.reference import Reference
from solver.native import Span, Vec, entry

SPARSE = 0.25  # the share of all combinations that a table allows, below which tuples say more
MOST_COMPARED = 30  # values of a variable whose supports are compared as the bits of a word
WIDEST_COMPARED = 4  # variables of a table whose pairs are compared


@entry
def write_table(writer: Writer, table: Constraint, values: Vec[int]) -> None:
    operands, cells = writer.model.operands_of(table), writer.model.constants_of(table)
    arity, combinations, largest = len(operands), 1.0, 0
    if arity < 2 or not writer.has_room(len(cells)):
        return
    for operand in operands:
        size = writer.size(writer.resolve(operand)[0])
        combinations, largest = min(combinations * size, 1e18), max(largest, size)
    count = len(cells) // arity
    is_comparable = largest <= MOST_COMPARED and arity <= WIDEST_COMPARED
    prefers_tuples = not is_comparable or (arity > 2 and count <= SPARSE * combinations)
    if prefers_tuples and count <= writer.engine.thresholds.most_lp_tuples:
        if encode_all(writer, operands):
            write_tuples(writer, operands, cells, values)
    elif is_comparable and encode_all(writer, operands):
        for first in range(arity):
            for second in range(arity):
                if first != second:
                    write_conflicts(writer, operands, cells, first, second, values)


def is_repeat(cells: Span[int], arity: int, number: int) -> bool:
    for earlier in range(number):
        same = 0
        while same < arity and cells[earlier * arity + same] == cells[number * arity + same]:
            same += 1
        if same == arity:
            return True
    return False


def write_tuples(
    writer: Writer, operands: Span[Reference], cells: Span[int], values: Vec[int]
) -> None:
    """Each value's literal is the sum of the tuples that have it."""
    arity, scratch = len(operands), writer.engine.scratch
    columns, parts = scratch.take(len(cells) // arity), scratch.take_literals(arity)
    for number in range(len(columns)):
        is_possible = not is_repeat(cells, arity, number)
        for place, operand in enumerate(operands):
            value = cells[number * arity + place]
            is_within = writer.low(operand) <= value <= writer.high(operand)
            parts[place] = writer.equals(operand, value) if is_within else FALSE
            is_possible &= parts[place] != NONE and not writer.engine.is_false(parts[place])
        if is_possible:
            columns[number] = writer.conjunction_column(parts)
    for place, operand in enumerate(operands):
        writer.list_values(operand, values)
        for value in values:
            writer.start()
            writer.add_literal(-1, writer.equals(operand, value))
            for number, column in enumerate(columns):
                if cells[number * arity + place] == value:
                    writer.add_column(1, column)
            writer.equal_to(0, TRUE)


def rank_of(values: Span[int], value: int) -> int:
    for rank, known in enumerate(values):
        if known == value:
            return rank
    return -1


def write_conflicts(
    writer: Writer,
    operands: Span[Reference],
    cells: Span[int],
    first: int,
    second: int,
    values: Vec[int],
) -> None:
    """Values of the first, and all those of the second that support none of them: at most one."""
    arity, scratch = len(operands), writer.engine.scratch
    writer.list_values(operands[first], values)
    own, supports = scratch.take(len(values)), scratch.take(len(values))
    for rank, value in enumerate(values):
        own[rank] = value
    writer.list_values(operands[second], values)
    for start in range(0, len(cells), arity):
        rank, other = (
            rank_of(own, cells[start + first]),
            rank_of(values.all(), cells[start + second]),
        )
        if rank >= 0 and other >= 0:
            supports[rank] |= 1 << other
    writer.engine.work += len(cells)
    for rank, support in enumerate(supports):
        if support == (1 << len(values)) - 1 or rank_of(supports, support) < rank:
            continue
        writer.start()
        for index, value in enumerate(own):
            if supports[index] & ~support == 0:
                writer.add_literal(1, writer.equals(operands[first], value))
        for index, value in enumerate(values):
            if support >> index & 1 == 0:
                writer.add_literal(1, writer.equals(operands[second], value))
        writer.at_most(1, TRUE)
    scratch.used -= 2
