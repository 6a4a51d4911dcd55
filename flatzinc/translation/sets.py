"""Translates the set builtins into constraints on the sets' members.

A variant is a truth table: bit 2a + b is for a value that is in the first set if a, and in the
second if b.
"""

from flatzinc.reader.columns import Operand, is_variable
from flatzinc.reader.members import membership, possible_values, universe_of
from flatzinc.translation.comparisons import add_disjunction
from flatzinc.translation.translator import Translator
from solver.model.constraint import Constraint, Kind
from solver.model.counting import add_cardinality
from solver.model.logic import (
    add_clause,
    add_equality,
    add_implication,
    both,
    either,
    equals,
    reify,
)
from solver.model.reference import (
    ALWAYS,
    NEVER,
    Reference,
    complement,
    complement_if,
    take_references,
)
from solver.native import entry

SYMMETRIC_DIFFERENCE = 0b0110
UNION = 0b1110
INTERSECTION = 0b1000
FIRST_ONLY = 0b0100
SECOND_ONLY = 0b0010


def has(translator: Translator, operand: Operand, value: int) -> Reference:
    return translator.reference_of(membership(translator.model, operand, value))


def memberships(translator: Translator, value: int) -> tuple[Reference, Reference]:
    return has(translator, translator.operand(0), value), has(
        translator, translator.operand(1), value
    )


def settle(translator: Translator, holds: Reference) -> None:
    """The literal is true exactly when the constraint at hand holds."""
    if translator.is_reified():
        add_equality(translator.target, translator.condition, holds)
    else:
        add_implication(translator.target, translator.condition, holds)


def add_membership(translator: Translator, element: Reference, constant_set: int) -> Constraint:
    target = translator.target
    operands = take_references(target.scratch, 1)
    operands[0] = element
    constraint = target.add(Kind.MEMBERSHIP, operands)
    target.set_constants(constraint, translator.ends_of(constant_set))
    return constraint


@entry
def translate_set_in(translator: Translator) -> None:
    target, container, condition = translator.target, translator.operand(1), translator.condition
    if not is_variable(translator.operand(0)):
        settle(translator, has(translator, container, translator.constant(0)))
        return
    element, universe = translator.reference(0), universe_of(translator.model, container)
    if not is_variable(container):
        translator.control(add_membership(translator, element, universe))
        return
    add_membership(translator, element, universe).condition = condition
    for part in translator.model.ranges_of(universe):
        low, high = max(part.low, target.low(element)), min(part.high, target.high(element))
        for value in range(low, high + 1):
            is_other = complement(equals(target, element, value))
            member = has(translator, container, value)
            add_clause(target, complement(condition), is_other, member)
            if translator.is_reified():
                add_clause(target, condition, is_other, complement(member))


@entry
def translate_set_card(translator: Translator) -> None:
    values = possible_values(translator, translator.operands(0))
    members = take_references(translator.scratch, len(values))
    for index, value in enumerate(values):
        members[index] = has(translator, translator.operand(0), value)
    add_cardinality(translator.target, members, translator.reference(1))


def compare_sets(translator: Translator, is_somewhere: bool) -> None:
    """Some value is in one set alone, in a way that the variant marks; or else none is."""
    target = translator.target
    needs_witnesses = is_somewhere or translator.is_reified()
    marks_first = translator.rule.variant & FIRST_ONLY != 0
    marks_second = translator.rule.variant & SECOND_ONLY != 0
    sets = translator.joined(0 if marks_first else 1, 2 if marks_second else 1)
    values = possible_values(translator, sets)
    witnesses, count = take_references(translator.scratch, 2 * len(values)), 0
    for value in values:
        first, second = memberships(translator, value)
        ways = (marks_first, first, second), (marks_second, second, first)
        for is_marked, inside, outside in ways:
            if is_marked and needs_witnesses:
                witnesses[count] = both(target, inside, complement(outside))
                count += 1
            elif is_marked:
                add_clause(target, complement(translator.condition), complement(inside), outside)
    if needs_witnesses:
        add_disjunction(translator, witnesses.part(0, count), is_negated=not is_somewhere)


@entry
def translate_nowhere(translator: Translator) -> None:
    compare_sets(translator, is_somewhere=False)


@entry
def translate_somewhere(translator: Translator) -> None:
    compare_sets(translator, is_somewhere=True)


@entry
def translate_set_operation(translator: Translator) -> None:
    target, operation = translator.target, translator.rule.variant
    for value in possible_values(translator, translator.joined(0, 3)):
        first, second = memberships(translator, value)
        result = has(translator, translator.operand(2), value)
        target.scratch.used = 0
        if operation == SYMMETRIC_DIFFERENCE:
            reify(target.add(Kind.PARITY, target.pair(first, second)), result)
        elif operation == UNION:
            reify(target.add(Kind.CLAUSE, target.pair(first, second)), result)
        else:
            objections = target.pair(
                complement(first), complement_if(second, operation == INTERSECTION)
            )
            reify(target.add(Kind.CLAUSE, objections), complement(result))


@entry
def translate_set_order(translator: Translator) -> None:
    """From the highest value down: how the sets compare from there on."""
    target, values = translator.target, possible_values(translator, translator.joined(0, 2))
    precedes = NEVER if translator.rule.variant else ALWAYS
    first_goes_on = second_goes_on = NEVER
    for place in range(len(values) - 1, -1, -1):
        first, second = memberships(translator, values[place])
        only_first = both(target, first, complement(second))
        only_second = both(target, second, complement(first))
        is_smaller = both(target, only_first, second_goes_on)
        is_shorter = both(target, only_second, complement(first_goes_on))
        ties = complement(either(target, only_first, only_second))
        wins = either(target, is_smaller, is_shorter)
        precedes = either(target, wins, both(target, ties, precedes))
        first_goes_on = either(target, first_goes_on, first)
        second_goes_on = either(target, second_goes_on, second)
    settle(translator, precedes)


@entry
def translate_set_element(translator: Translator) -> None:
    items = translator.operands(1)
    arguments = take_references(translator.scratch, 1 + len(items))
    arguments[0] = translator.indices(0, 1, len(items))[0]
    for value in possible_values(translator, translator.joined(1, 3)):
        for place, item in enumerate(items):
            arguments[1 + place] = has(translator, item, value)
        result = has(translator, translator.operand(2), value)
        translator.target.add_function(Kind.ELEMENT, result, arguments)
