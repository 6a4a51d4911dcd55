"""Simplifies one function: interval reasoning, in which what overflows is endless."""

from solver.core.arithmetic import clamp
from solver.model.constraint import Constraint, Kind
from solver.model.domains import ENDLESS
from solver.model.logic import reify
from solver.model.model import Model
from solver.model.reference import Reference, complement_if
from solver.model.row import times
from solver.native import Span, entry
from solver.presolve.state import Presolver

ENDLESS_EXPONENT = 62  # at which the power of any base beyond 1 is endless


@entry
def simplify_function(presolver: Presolver, function: Constraint) -> None:
    model, kind = presolver.model, function.kind
    result, arguments = model.result_of(function), model.arguments_of(function)
    if kind == Kind.PRODUCT:
        simplify_product(presolver, function)
    elif kind == Kind.QUOTIENT:
        narrow_quotient(model, result, arguments[0], arguments[1])
    elif kind == Kind.REMAINDER:
        largest = min(model.magnitude(arguments[0]), model.magnitude(arguments[1]))
        model.restrict(result, -largest, largest)
    elif kind == Kind.POWER:
        narrow_power(model, result, arguments[0], arguments[1])
    elif kind == Kind.ABSOLUTE:
        simplify_absolute(presolver, function)
    elif kind == Kind.MINIMUM or kind == Kind.MAXIMUM:
        simplify_extreme(presolver, function)
    elif kind == Kind.ELEMENT or kind == Kind.LOOKUP:
        simplify_element(presolver, function)


@entry
def covers_its_range(model: Model, function: Constraint) -> bool:
    """Whether the result's domain has whatever the arguments can give, so it restricts nothing."""
    kind, result = function.kind, model.result_of(function)
    arguments = model.arguments_of(function)
    low, high = -ENDLESS, ENDLESS
    if kind == Kind.PRODUCT:
        low, high = product_range(model, arguments[0], arguments[1])
    elif kind == Kind.ABSOLUTE:
        low, high = 0, model.magnitude(arguments[0])
    elif kind == Kind.MINIMUM or kind == Kind.MAXIMUM:
        low, high = extreme_range(model, function)
    elif kind == Kind.ELEMENT:
        low, high = element_range(model, function)
    elif kind == Kind.LOOKUP:
        return contains_all_items(model, function)
    is_inside = model.low(result) <= low and high <= model.high(result)
    return is_inside and not model.is_wide(result) and not model.has_gaps(result)


def replace_by_multiple(
    presolver: Presolver, function: Constraint, factor: int, argument: Reference
) -> None:
    """The function is result = factor * argument."""
    model, row = presolver.model, presolver.row
    row.start(model, 0)
    row.add(model, factor, argument)
    row.add(model, -1, model.result_of(function))
    if row.finish():
        row.write(model, function)
        presolver.revise(function, Kind.EQUATION)


def replace_by_clause(presolver: Presolver, function: Constraint, is_conjunction: bool) -> None:
    model = presolver.model
    result, literals = model.result_of(function), model.arguments_of(function)
    for index, literal in enumerate(literals):
        literals[index] = complement_if(literal, is_conjunction)
    reify(function, complement_if(result, is_conjunction))
    function.first_operand, function.size = function.first_operand + 1, len(literals)
    presolver.revise(function, Kind.CLAUSE)


def are_boolean(model: Model, references: Span[Reference]) -> bool:
    for reference in references:
        if not model.is_boolean(reference):
            return False
    return True


def note_limited(model: Model, result: Reference, first: Reference, second: Reference) -> None:
    if max(model.magnitude(first), model.magnitude(second)) < ENDLESS:
        model.variables[model.root_of(result)].is_limited = True


def product_range(model: Model, left: Reference, right: Reference) -> tuple[int, int]:
    low, high = ENDLESS, -ENDLESS
    for first in (model.low(left), model.high(left)):
        for second in (model.low(right), model.high(right)):
            low, high = min(low, times(first, second)), max(high, times(first, second))
    return max(low, 0) if left == right else low, high


def may_be_zero(model: Model, reference: Reference) -> bool:
    return model.low(reference) <= 0 <= model.high(reference)


def simplify_product(presolver: Presolver, product: Constraint) -> None:
    model = presolver.model
    result, factors = model.result_of(product), model.arguments_of(product)
    left, right = factors[0], factors[1]
    low, high = product_range(model, left, right)
    model.restrict(result, low, high)
    note_limited(model, result, left, right)
    largest = model.magnitude(result)
    for factor, other in ((left, right), (right, left)):
        if factor == other or not may_be_zero(model, result) or not may_be_zero(model, other):
            model.restrict(factor, -largest, largest)
    if model.is_fixed(left):
        replace_by_multiple(presolver, product, model.low(left), right)
    elif model.is_fixed(right):
        replace_by_multiple(presolver, product, model.low(right), left)
    elif are_boolean(model, model.operands_of(product)):
        replace_by_clause(presolver, product, is_conjunction=True)


def narrow_quotient(
    model: Model, quotient: Reference, dividend: Reference, divisor: Reference
) -> None:
    largest = model.magnitude(dividend)
    if largest < ENDLESS:
        largest //= max(model.low(divisor), -model.high(divisor), 1)
    model.restrict(quotient, -largest, largest)
    largest = times(model.magnitude(quotient) + 1, model.magnitude(divisor))
    model.restrict(dividend, -largest, largest)


def narrow_power(model: Model, result: Reference, base: Reference, exponent: Reference) -> None:
    largest = 1
    for _ in range(min(model.high(exponent), ENDLESS_EXPONENT)):
        largest = max(times(largest, model.magnitude(base)), 1)
    model.restrict(result, 0 if model.low(base) >= 0 else -largest, largest)
    note_limited(model, result, base, exponent)
    if model.low(exponent) > 0:
        model.restrict(base, -model.magnitude(result), model.magnitude(result))


def simplify_absolute(presolver: Presolver, absolute: Constraint) -> None:
    model = presolver.model
    result, inner = model.result_of(absolute), model.arguments_of(absolute)[0]
    model.restrict(result, 0, model.magnitude(inner))
    model.restrict(inner, -model.high(result), model.high(result))
    if model.low(inner) >= 0 or model.high(inner) <= 0:
        replace_by_multiple(presolver, absolute, 1 if model.low(inner) >= 0 else -1, inner)


def extreme_range(model: Model, extreme: Constraint) -> tuple[int, int]:
    arguments = model.arguments_of(extreme)
    low, high = model.low(arguments[0]), model.high(arguments[0])
    for argument in arguments:
        if extreme.kind == Kind.MINIMUM:
            low, high = min(low, model.low(argument)), min(high, model.high(argument))
        else:
            low, high = max(low, model.low(argument)), max(high, model.high(argument))
    return low, high


def simplify_extreme(presolver: Presolver, extreme: Constraint) -> None:
    """An argument that can never be the result has said all that it can."""
    model, is_minimum = presolver.model, extreme.kind == Kind.MINIMUM
    result, arguments = model.result_of(extreme), model.arguments_of(extreme)
    low, high = extreme_range(model, extreme)
    model.restrict(result, low, high)
    low, high, size = model.low(result), model.high(result), 0
    for argument in arguments:
        model.restrict(argument, low if is_minimum else -ENDLESS, ENDLESS if is_minimum else high)
        arguments[size] = argument
        size += model.low(argument) <= high and model.high(argument) >= low
    if size == 0 or model.is_infeasible:
        presolver.refute(extreme)
        return
    extreme.size = 1 + size
    if size == 1:
        replace_by_multiple(presolver, extreme, 1, arguments[0])
    elif are_boolean(model, model.operands_of(extreme)):
        replace_by_clause(presolver, extreme, is_conjunction=is_minimum)


def item_range(model: Model, element: Constraint, place: int) -> tuple[int, int]:
    if element.kind == Kind.LOOKUP:
        item = model.constants_of(element)[place]
        return clamp(item, -ENDLESS, ENDLESS - 1), clamp(item, 1 - ENDLESS, ENDLESS)
    operand = model.arguments_of(element)[1 + place]
    return model.low(operand), model.high(operand)


def element_range(model: Model, element: Constraint) -> tuple[int, int]:
    index, low, high = model.arguments_of(element)[0], ENDLESS, -ENDLESS
    for place in range(model.low(index), model.high(index) + 1):
        if model.contains(index, place):
            least, most = item_range(model, element, place)
            low, high = min(low, least), max(high, most)
    return low, high


def contains_all_items(model: Model, lookup: Constraint) -> bool:
    result, index = model.result_of(lookup), model.arguments_of(lookup)[0]
    items = model.constants_of(lookup)
    for place in range(model.low(index), model.high(index) + 1):
        if model.contains(index, place) and not model.contains(result, items[place]):
            return False
    return not model.is_wide(result)


def simplify_element(presolver: Presolver, element: Constraint) -> None:
    """The index was confined to the items when the element was added."""
    model = presolver.model
    result, index = model.result_of(element), model.arguments_of(element)[0]
    presolver.work += 2 * model.width(index)
    for place in range(model.low(index), model.high(index) + 1):
        least, most = item_range(model, element, place)
        is_possible = least <= model.high(result) and most >= model.low(result)
        if not is_possible or (least == most and not model.contains(result, least)):
            model.remove_range(index, place, place)
    low, high = element_range(model, element)
    model.restrict(result, low, high)
    if low == high:
        model.remove(element)
    elif model.is_fixed(index) and element.kind == Kind.ELEMENT:
        replace_by_multiple(
            presolver, element, 1, model.arguments_of(element)[1 + model.low(index)]
        )
