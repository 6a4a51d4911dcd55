"""What constraints mean, given a value for each root."""

from solver.model.constraint import Constraint, Kind
from solver.model.model import Model
from solver.model.reference import Reference
from solver.native import Span


def value_of(model: Model, values: Span[int], reference: Reference) -> int:
    root, sign, offset = model.resolve(reference)
    return sign * values[root] + offset


def count_true(model: Model, values: Span[int], literals: Span[Reference]) -> int:
    count = 0
    for literal in literals:
        count += value_of(model, values, literal)
    return count


def left_side(model: Model, values: Span[int], constraint: Constraint) -> int:
    total, coefficients = 0, model.constants_of(constraint)
    for index, operand in enumerate(model.operands_of(constraint)):
        total += coefficients[index] * value_of(model, values, operand)
    return total


def is_in_ranges(ends: Span[int], value: int) -> bool:
    for index in range(0, len(ends), 2):
        if value <= ends[index + 1]:
            return value >= ends[index]
    return False


def can_be_tested(constraint: Constraint) -> bool:
    is_connective = constraint.kind == Kind.CLAUSE or constraint.kind == Kind.PARITY
    return is_connective or constraint.is_sum() or constraint.kind == Kind.MEMBERSHIP


def holds(model: Model, values: Span[int], constraint: Constraint) -> bool:
    """Whatever its condition is."""
    assert can_be_tested(constraint)
    kind, operands = constraint.kind, model.operands_of(constraint)
    if kind == Kind.CLAUSE:
        return count_true(model, values, operands) > 0
    if kind == Kind.PARITY:
        return count_true(model, values, operands) % 2 == 1
    if kind == Kind.MEMBERSHIP:
        return is_in_ranges(model.constants_of(constraint), value_of(model, values, operands[0]))
    total = left_side(model, values, constraint)
    if kind == Kind.INEQUALITY:
        return total <= constraint.parameter
    return (total == constraint.parameter) == (kind == Kind.EQUATION)


def result_for(model: Model, values: Span[int], function: Constraint) -> int:
    """Of a product, an absolute value, a minimum, a maximum, an element or a lookup."""
    kind, arguments = function.kind, model.arguments_of(function)
    first = value_of(model, values, arguments[0])
    if kind == Kind.PRODUCT:
        return first * value_of(model, values, arguments[1])
    if kind == Kind.ABSOLUTE:
        return abs(first)
    if kind == Kind.LOOKUP:
        return model.constants_of(function)[first]
    if kind == Kind.ELEMENT:
        return value_of(model, values, arguments[1 + first])
    assert kind == Kind.MINIMUM or kind == Kind.MAXIMUM
    for argument in arguments:
        value = value_of(model, values, argument)
        first = min(first, value) if kind == Kind.MINIMUM else max(first, value)
    return first
