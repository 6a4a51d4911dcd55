"""Clauses, and literals that stand for comparisons and connectives."""

from solver.model.constraint import Constraint, Kind
from solver.model.model import Model
from solver.model.reference import ALWAYS, NEVER, Reference, complement, take_references
from solver.native import Span, entry


@entry
def add_clause(model: Model, first: Reference, second: Reference, third: Reference) -> None:
    used, size = model.scratch.used, 0
    literals = take_references(model.scratch, 3)
    for literal in (first, second, third):
        if model.is_true(literal):
            model.scratch.used = used
            return
        literals[size] = literal
        size += not model.is_false(literal)
    model.add(Kind.CLAUSE, literals.part(0, size))
    model.scratch.used = used


def add_implication(model: Model, premise: Reference, conclusion: Reference) -> None:
    add_clause(model, complement(premise), conclusion, NEVER)


def reify(constraint: Constraint, literal: Reference) -> Reference:
    constraint.condition, constraint.is_reified = literal, True
    return literal


@entry
def any_of(model: Model, literals: Span[Reference]) -> Reference:
    only, count = NEVER, 0
    for literal in literals:
        if model.is_true(literal):
            return ALWAYS
        if not model.is_false(literal):
            only, count = literal, count + 1
    return only if count <= 1 else reify(model.add(Kind.CLAUSE, literals), model.new_boolean())


@entry
def either(model: Model, first: Reference, second: Reference) -> Reference:
    used = model.scratch.used
    result = any_of(model, model.pair(first, second))
    model.scratch.used = used
    return result


def both(model: Model, first: Reference, second: Reference) -> Reference:
    return complement(either(model, complement(first), complement(second)))


@entry
def add_difference(
    model: Model, first: Reference, second: Reference, kind: Kind, bound: int
) -> Constraint:
    """first - second, compared with the bound. NEVER, as either, is left out."""
    used, size = model.scratch.used, 0
    operands, signs = take_references(model.scratch, 2), model.scratch.take(2)
    for sign, operand in ((1, first), (-1, second)):
        operands[size], signs[size] = operand, sign
        size += operand != NEVER
    model.scratch.used = used
    return model.add_sum(signs.part(0, size), operands.part(0, size), kind, bound)


@entry
def equals(model: Model, reference: Reference, value: int) -> Reference:
    if not model.contains(reference, value):
        return NEVER
    if model.is_fixed(reference):
        return ALWAYS
    return reify(add_difference(model, reference, NEVER, Kind.EQUATION, value), model.new_boolean())


@entry
def are_equal(model: Model, first: Reference, second: Reference) -> Reference:
    if model.is_fixed(second) and not model.is_wide(second):
        return equals(model, first, model.low(second))
    return reify(add_difference(model, first, second, Kind.EQUATION, 0), model.new_boolean())


@entry
def is_highest(model: Model, reference: Reference) -> Reference:
    """The literal for a reference that is not wide being at its upper bound."""
    low, high = model.low(reference), model.high(reference)
    if high - low == 1:
        return model.affine(1, reference, -low)
    at_top = add_difference(model, NEVER, reference, Kind.INEQUALITY, -high)
    return reify(at_top, model.new_boolean())


@entry
def add_equality(model: Model, first: Reference, second: Reference) -> None:
    if not model.unify(first, 1, second, 0):
        add_difference(model, first, second, Kind.EQUATION, 0)


@entry
def keep_ranges(model: Model, reference: Reference, ends: Span[int]) -> None:
    """The ends are those of ascending ranges."""
    if len(ends) == 0:
        model.is_infeasible = True
        return
    model.restrict(reference, ends[0], ends[len(ends) - 1])
    for index in range(2, len(ends), 2):
        model.remove_range(reference, ends[index - 1] + 1, ends[index] - 1)
