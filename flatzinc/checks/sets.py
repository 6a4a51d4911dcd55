"""What the set builtins mean."""

from flatzinc.checks.checker import Checker
from flatzinc.reader.columns import Operand
from flatzinc.reader.members import membership, possible_values
from solver.native import Span, entry


def has(checker: Checker, operand: Operand, value: int) -> int:
    return checker.value_of(membership(checker.model, operand, value))


def elements(checker: Checker, place: int) -> Span[int]:
    values, size = possible_values(checker, checker.operands(place)), 0
    for value in values:
        values[size] = value
        size += has(checker, checker.operand(place), value)
    return values.part(0, size)


def table_entry(checker: Checker, value: int) -> int:
    row = 2 * has(checker, checker.operand(0), value) + has(checker, checker.operand(1), value)
    return checker.rule.variant >> row & 1


@entry
def set_in_holds(checker: Checker) -> bool:
    return has(checker, checker.operand(1), checker.value(0)) == 1


@entry
def set_card_holds(checker: Checker) -> bool:
    return len(elements(checker, 0)) == checker.value(1)


@entry
def somewhere_holds(checker: Checker) -> bool:
    for place in range(2):
        if checker.rule.variant >> (2 - place) & 1:  # a value of this set alone can count
            for value in elements(checker, place):
                if table_entry(checker, value):
                    return True
    return False


@entry
def nowhere_holds(checker: Checker) -> bool:
    return not somewhere_holds(checker)


@entry
def set_operation_holds(checker: Checker) -> bool:
    for value in possible_values(checker, checker.joined(0, 3)):
        if table_entry(checker, value) != has(checker, checker.operand(2), value):
            return False
    return True


@entry
def set_order_holds(checker: Checker) -> bool:
    """Sets are ordered as their sorted lists of elements are."""
    first, second = elements(checker, 0), elements(checker, 1)
    for index in range(min(len(first), len(second))):
        if first[index] != second[index]:
            return first[index] < second[index]
    return len(first) + checker.rule.variant <= len(second)


@entry
def set_element_holds(checker: Checker) -> bool:
    index, items = checker.value(0), checker.operands(1)
    if not 1 <= index <= len(items):
        return False
    both = checker.scratch.take(2)
    both[0], both[1] = items[index - 1], checker.operand(2)
    for value in possible_values(checker, both):
        if has(checker, both[0], value) != has(checker, both[1], value):
            return False
    return True
