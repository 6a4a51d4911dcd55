"""Rows for the functions: arithmetic, extremes, and those that choose among items."""

from solver.core.literal import INFINITY, TRUE
from solver.lp.relaxation.writer import Writer
from solver.model.constraint import Constraint, Kind
from solver.model.reference import Reference
from solver.native import Span, Vec, entry


@entry
def write_function(writer: Writer, function: Constraint, values: Vec[int]) -> None:
    model, kind = writer.model, function.kind
    result, arguments = model.result_of(function), model.arguments_of(function)
    if kind == Kind.PRODUCT:
        write_product(writer, result, arguments[0], arguments[1])
    elif kind == Kind.QUOTIENT:
        write_quotient(writer, result, arguments[0], arguments[1])
    elif kind == Kind.ABSOLUTE:
        write_absolute(writer, result, arguments[0])
    elif kind == Kind.MINIMUM or kind == Kind.MAXIMUM:
        write_extreme(writer, result, arguments, 1 if kind == Kind.MAXIMUM else -1)
    elif kind == Kind.ONE_HOT:
        writer.start()
        for index, value in enumerate(model.constants_of(function)):
            writer.add(value, arguments[index])
        define(writer, result)
    elif (kind == Kind.LOOKUP or kind == Kind.ELEMENT) and writer.encode(arguments[0]):
        writer.list_values(arguments[0], values)
        if kind == Kind.ELEMENT:
            write_element(writer, result, arguments, values.all())
            return
        items = model.constants_of(function)
        writer.start()
        for place in values:
            writer.add_literal(items[place], writer.equals(arguments[0], place))
        define(writer, result)


def define(writer: Writer, result: Reference) -> None:
    column, sign, offset = writer.resolve(result)
    writer.define(column, sign, offset)


def write_product(writer: Writer, result: Reference, first: Reference, second: Reference) -> None:
    """McCormick's envelope, which is exact if a factor has two values."""
    for first_sign in (1, -1):
        for second_sign in (1, -1):
            first_end = writer.low(first) if first_sign > 0 else writer.high(first)
            second_end = writer.low(second) if second_sign > 0 else writer.high(second)
            writer.start()
            writer.add(1, result)
            writer.add(-second_end, first)
            writer.add(-first_end, second)
            writer.add_constant(first_end, second_end)
            writer.write_side(-first_sign * second_sign, 0, TRUE)


def write_quotient(
    writer: Writer, result: Reference, dividend: Reference, divisor: Reference
) -> None:
    """By a constant, which bounds the remainder."""
    constant = writer.low(divisor)
    if constant == writer.high(divisor):
        writer.start()
        writer.add(1, dividend)
        writer.add(-constant, result)
        writer.at_most(abs(constant) - 1 if writer.high(dividend) > 0 else 0, TRUE)
        writer.at_least(1 - abs(constant) if writer.low(dividend) < 0 else 0, TRUE)


def write_absolute(writer: Writer, result: Reference, argument: Reference) -> None:
    for sign in (1, -1):
        writer.start()
        writer.add(1, result)
        writer.add(sign, argument)
        writer.at_least(0, TRUE)
    low, high = writer.low(argument), writer.high(argument)
    writer.start()  # the chord from end to end
    writer.add(high - low, result)
    writer.add(abs(low) - abs(high), argument)
    writer.add_constant(abs(high), low)
    writer.add_constant(-abs(low), high)
    writer.at_most(0, TRUE)


def write_extreme(writer: Writer, result: Reference, arguments: Span[Reference], sign: int) -> None:
    """Times the sign, a maximum. It passes its floor by at most what the arguments have risen."""
    floor = -INFINITY
    for argument in arguments:
        writer.start_difference(argument, result)
        writer.write_side(sign, 0, TRUE)
        floor = max(floor, least(writer, argument, sign))
    writer.start()
    writer.add(sign, result)
    for argument in arguments:
        if -least(writer, argument, -sign) > floor:
            writer.add(-sign, argument)
            writer.add_constant(1, least(writer, argument, sign))
    writer.at_most(floor, TRUE)


def least(writer: Writer, reference: Reference, sign: int) -> int:
    """Of sign * reference."""
    return writer.low(reference) if sign > 0 else -writer.high(reference)


def write_element(
    writer: Writer, result: Reference, arguments: Span[Reference], places: Span[int]
) -> None:
    index, items = arguments[0], arguments.part(1, len(arguments) - 1)
    for sign in (1, -1):
        writer.start()
        writer.add(sign, result)
        for place in places:
            writer.add_literal(-least(writer, items[place], sign), writer.equals(index, place))
        writer.at_least(0, TRUE)
    for place in places:
        if writer.low(items[place]) < writer.high(items[place]):
            writer.start_difference(result, items[place])
            writer.equal_to(0, writer.equals(index, place))
