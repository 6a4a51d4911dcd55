"""Interval reasoning for ranges that are too wide for the engine. What overflows is endless."""

from flatzinc.posting.bounds import ENDLESS, Bounds
from flatzinc.posting.sums import Summand
from flatzinc.reader.call import Relation
from flatzinc.reader.columns import variable_operand
from flatzinc.reader.members import count_values, universe_of
from solver.core.arithmetic import clamp, saturating_product
from solver.core.literal import MOST_VARIABLES
from solver.native import entry


def times(first: int, second: int) -> int:
    return clamp(saturating_product(first, second), -ENDLESS, ENDLESS)


def least_of(bounds: Bounds, summand: Summand, sign: int) -> int:
    own, coefficient = bounds.ranges[summand.variable], sign * summand.coefficient
    return times(coefficient, own.low if coefficient > 0 else own.high)


def narrow_at_most(bounds: Bounds, sign: int) -> None:
    slack, endless = sign * bounds.sum.bound, 0
    for summand in bounds.sum.summands:
        least = least_of(bounds, summand, sign)
        endless += least == -ENDLESS
        slack -= 0 if least == -ENDLESS else least
        if abs(slack) >= ENDLESS:
            return
    rooms = bounds.scratch.take(len(bounds.sum.summands))
    for index, summand in enumerate(bounds.sum.summands):
        least = least_of(bounds, summand, sign)
        is_own = least == -ENDLESS
        rooms[index] = ENDLESS if endless > is_own else slack + (0 if is_own else least)
    for index, summand in enumerate(bounds.sum.summands):
        operand, most = variable_operand(summand.variable), rooms[index] // abs(summand.coefficient)
        if rooms[index] >= ENDLESS:
            continue
        if sign * summand.coefficient > 0:
            bounds.limit(operand, -ENDLESS, most)
        else:
            bounds.limit(operand, -most, ENDLESS)


@entry
def narrow_sum(bounds: Bounds) -> None:
    bounds.sum.read(bounds)
    if bounds.sum.relation != Relation.NE:
        narrow_at_most(bounds, 1)
    if bounds.sum.relation == Relation.EQ:
        narrow_at_most(bounds, -1)


@entry
def narrow_abs(bounds: Bounds) -> None:
    inner, result = bounds.operand(0), bounds.operand(1)
    bounds.limit(result, 0, bounds.magnitude(inner))
    bounds.limit(inner, -bounds.high(result), bounds.high(result))


@entry
def narrow_times(bounds: Bounds) -> None:
    left, right, result = bounds.operand(0), bounds.operand(1), bounds.operand(2)
    low, high = ENDLESS, -ENDLESS
    for first in (bounds.low(left), bounds.high(left)):
        for second in (bounds.low(right), bounds.high(right)):
            low, high = min(low, times(first, second)), max(high, times(first, second))
    bounds.limit(result, max(low, 0) if left == right else low, high)
    bounds.note_result()
    largest = bounds.magnitude(result)
    is_zero_possible = bounds.low(result) <= 0 <= bounds.high(result)
    for factor, other in ((left, right), (right, left)):
        if (
            not is_zero_possible
            or factor == other
            or not bounds.low(other) <= 0 <= bounds.high(other)
        ):
            bounds.limit(factor, -largest, largest)


@entry
def narrow_div(bounds: Bounds) -> None:
    dividend, divisor, quotient = bounds.operand(0), bounds.operand(1), bounds.operand(2)
    largest = bounds.magnitude(dividend)
    if largest < ENDLESS:
        largest //= max(bounds.low(divisor), -bounds.high(divisor), 1)
    bounds.limit(quotient, -largest, largest)
    largest = times(bounds.magnitude(quotient) + 1, bounds.magnitude(divisor))
    bounds.limit(dividend, -largest, largest)


@entry
def narrow_mod(bounds: Bounds) -> None:
    largest = min(bounds.magnitude(bounds.operand(0)), bounds.magnitude(bounds.operand(1)))
    bounds.limit(bounds.operand(2), -largest, largest)


@entry
def narrow_pow(bounds: Bounds) -> None:
    base, exponent, result = bounds.operand(0), bounds.operand(1), bounds.operand(2)
    largest = 1
    for _ in range(min(bounds.high(exponent), 62)):
        largest = max(times(largest, bounds.magnitude(base)), 1)
    bounds.limit(result, 0 if bounds.low(base) >= 0 else -largest, largest)
    bounds.note_result()
    if bounds.low(exponent) > 0:
        bounds.limit(base, -bounds.magnitude(result), bounds.magnitude(result))


@entry
def narrow_extreme(bounds: Bounds) -> None:
    is_listed, is_minimum = bounds.is_array(1), bounds.rule.variant > 0
    result, low, high = bounds.operand(0 if is_listed else 2), ENDLESS, -ENDLESS
    for operand in bounds.operands(1) if is_listed else bounds.joined(0, 2):
        low, high = min(low, bounds.low(operand)), max(high, bounds.high(operand))
        lesser, greater = (result, operand) if is_minimum else (operand, result)
        bounds.limit(lesser, -ENDLESS, bounds.high(greater))
        bounds.limit(greater, bounds.low(lesser), ENDLESS)
    bounds.limit(result, low, high)


@entry
def narrow_index(bounds: Bounds) -> None:
    bounds.limit(bounds.operand(0), 1, len(bounds.operands(1)))


@entry
def narrow_item(bounds: Bounds) -> None:
    narrow_index(bounds)
    index, low, high = bounds.operand(0), ENDLESS, -ENDLESS
    for place, item in enumerate(bounds.operands(1)):
        if bounds.low(index) <= place + 1 <= bounds.high(index):
            low, high = min(low, bounds.low(item)), max(high, bounds.high(item))
    bounds.limit(bounds.operand(2), low, high)


@entry
def narrow_member(bounds: Bounds) -> None:
    parts = bounds.model.ranges_of(universe_of(bounds.model, bounds.operand(1)))
    if len(parts):
        bounds.limit(bounds.operand(0), parts[0].low, parts[len(parts) - 1].high)


@entry
def narrow_size(bounds: Bounds) -> None:
    count = count_values(bounds.model, universe_of(bounds.model, bounds.operand(0)))
    bounds.limit(bounds.operand(1), 0, count if count < MOST_VARIABLES else ENDLESS)


@entry
def narrow_counts(bounds: Bounds) -> None:
    for operand in bounds.operands(bounds.arity - 1):
        bounds.limit(operand, 0, len(bounds.operands(0)))
