"""Cuts each side of an inverse down to the transpose of the other."""

from solver.model.constraint import Constraint
from solver.model.lists import Lists
from solver.model.logic import keep_ranges
from solver.model.model import Model
from solver.model.reference import Reference
from solver.native import Span, entry
from solver.presolve.state import Presolver

MOST_VALUES = 1 << 20  # of the side that is transposed


@entry
def simplify_inverse(presolver: Presolver, inverse: Constraint) -> None:
    """The work is linear in the sparser side, however dense the other is."""
    model = presolver.model
    sparse, dense = model.column_of(inverse, 0, 2), model.column_of(inverse, 1, 2)
    if count_values(model, sparse) > count_values(model, dense):
        sparse, dense = dense, sparse
    values = count_values(model, sparse)
    if values > MOST_VALUES or values == count_values(model, dense):
        return
    presolver.work += 8 * values
    transpose = presolver.transpose
    transpose.start(len(dense))
    for _ in range(2):
        for row, reference in enumerate(sparse):
            offer_values(model, reference, row, transpose)
        transpose.turn()
    for column, reference in enumerate(dense):
        rows, model.scratch.used = transpose.of(column), 0
        ends = model.scratch.take(2 * len(rows))
        for index, row in enumerate(rows):
            ends[2 * index] = ends[2 * index + 1] = row
        keep_ranges(model, reference, ends)


def count_values(model: Model, references: Span[Reference]) -> int:
    count = 0
    for reference in references:
        count += model.size(reference)
    return count


def offer_values(model: Model, reference: Reference, row: int, transpose: Lists) -> None:
    root, sign, offset = model.resolve(reference)
    first = model.variables[root].low
    for gap in model.gaps_of(root):
        for value in range(first, gap.first):
            transpose.offer(sign * value + offset, row)
        first = gap.last + 1
    for value in range(first, model.variables[root].high + 1):
        transpose.offer(sign * value + offset, row)
