"""Rows for all_different and its relatives, as assignments of values to variables."""

from solver.core.literal import INFINITY, TRUE
from solver.core.sorting import sort_indices
from solver.lp.cuts.subtour import SubtourCuts
from solver.lp.relaxation.writer import Writer
from solver.model.constraint import Constraint, Kind
from solver.model.reference import Reference
from solver.native import Span, Vec, entry

TERMS_PER_VALUE = 3  # in the rows of its variable, of its value, and the variable's definition
SHORTEST_CIRCUIT = 4  # fewer nodes have no subtour that the assignment allows


@entry
def encode_all(writer: Writer, operands: Span[Reference]) -> int:
    """Returns how many values they have in all, or zero if those are too many."""
    count = 0
    for operand in operands:
        size = writer.size(writer.resolve(operand)[0])
        if size > writer.engine.thresholds.most_lp_values:
            return 0
        count += size
    if not writer.has_room(TERMS_PER_VALUE * count):
        return 0
    for operand in operands:
        if not writer.encode(operand):
            return 0
    writer.terms_written += count
    return count


@entry
def write_all_different(writer: Writer, constraint: Constraint, values: Vec[int]) -> bool:
    """False if the values have no columns."""
    operands, scratch = writer.model.operands_of(constraint), writer.engine.scratch
    has_exception = constraint.kind == Kind.ALL_DIFFERENT_EXCEPT
    count = encode_all(writer, operands)
    if count == 0:
        if not has_exception:
            write_distinct_total(writer, operands)
        return False
    keys, literals, order = scratch.take(count), scratch.take_literals(count), scratch.take(count)
    filled = 0
    for operand in operands:
        writer.list_values(operand, values)
        for value in values:
            keys[filled], literals[filled] = value, writer.equals(operand, value)
            filled += 1
    sort_indices(order, keys)
    distinct = 1
    for place in range(1, count):
        distinct += keys[order[place]] != keys[order[place - 1]]
    writer.start()
    for place, index in enumerate(order):
        writer.add_literal(1, literals[index])
        if place + 1 < count and keys[order[place + 1]] == keys[index]:
            continue
        if distinct == len(operands) and not has_exception:
            writer.equal_to(1, TRUE)
        elif not has_exception or keys[index] != constraint.parameter:
            writer.at_most(1, TRUE)
        writer.start()
    return True


def write_distinct_total(writer: Writer, operands: Span[Reference]) -> None:
    count, low, high = len(operands), INFINITY, -INFINITY
    for operand in operands:
        low, high = min(low, writer.low(operand)), max(high, writer.high(operand))
    for sign, end in ((1, high), (-1, low)):
        writer.start()
        for operand in operands:
            writer.add(1, operand)
        writer.add_constant(-count, end)
        writer.write_side(sign, -(count * (count - 1) // 2), TRUE)


@entry
def write_inverse(writer: Writer, inverse: Constraint, values: Vec[int]) -> None:
    model = writer.model
    if encode_all(writer, model.operands_of(inverse)) == 0:
        return
    backward = model.column_of(inverse, 1, 2)
    for index, operand in enumerate(model.column_of(inverse, 0, 2)):
        writer.list_values(operand, values)
        for value in values:
            there, back = writer.equals(operand, value), writer.equals(backward[value], index)
            if there != back:
                writer.start()
                writer.add_literal(1, there)
                writer.add_literal(-1, back)
                writer.equal_to(0, TRUE)


@entry
def write_circuit(
    writer: Writer, circuit: Constraint, values: Vec[int], circuits: Vec[SubtourCuts]
) -> None:
    if not write_all_different(writer, circuit, values) or circuit.size < SHORTEST_CIRCUIT:
        return
    cuts = circuits.add()
    for tail, successor in enumerate(writer.model.operands_of(circuit)):
        writer.list_values(successor, values)
        for head in values:
            literal = writer.lp_literal(writer.equals(successor, head))
            writer.unknowns[literal >> 1].is_pinned = True
            cuts.add_arc(tail, head, literal)
