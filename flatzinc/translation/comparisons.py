"""Translates comparisons of integers and of Booleans, and the connectives."""

from flatzinc.reader.call import Control, Relation
from flatzinc.reader.columns import index_of, is_variable
from flatzinc.translation.translator import Translator
from solver.core.arithmetic import saturating_product
from solver.core.literal import INFINITY
from solver.model.constraint import Kind
from solver.model.logic import add_equality, add_implication, reify
from solver.model.reference import Reference, complement, complement_if, take_references
from solver.native import Span, entry


@entry
def translate_comparison(translator: Translator) -> None:
    """Any of them is a sum that equals, avoids or stays below a bound."""
    relation, last = translator.rule.relation, translator.arity - 1
    is_listed = translator.is_array(0)
    operands = translator.joined(1 if is_listed else 0, translator.arity)
    coefficients = translator.scratch.take(len(operands))
    references = take_references(translator.scratch, len(operands))
    sign = -1 if relation >= Relation.GE else 1
    size, bound = 0, -1 if relation == Relation.LT or relation == Relation.GT else 0
    for index, operand in enumerate(operands):
        coefficient = -sign if index == len(operands) - 1 else sign
        if is_listed and index < len(operands) - 1:
            coefficient *= index_of(translator.operands(0)[index])
        if not is_variable(operand):
            bound = less_product(bound, coefficient, index_of(operand))
        elif coefficient != 0:
            coefficients[size], references[size] = coefficient, translator.reference_of(operand)
            size += 1
    is_alias = relation == Relation.EQ and translator.rule.control == Control.ABSENT
    if is_alias and not is_listed and size == 2 and last == 1:
        add_equality(translator.target, references[0], references[1])
        return
    kind = Kind.EQUATION if relation == Relation.EQ else Kind.INEQUALITY
    kind = Kind.DISEQUATION if relation == Relation.NE else kind
    terms = references.part(0, size)
    translator.control(translator.target.add_sum(coefficients.part(0, size), terms, kind, bound))


def less_product(bound: int, coefficient: int, value: int) -> int:
    product = saturating_product(coefficient, value)
    if abs(product) >= INFINITY or abs(bound - product) > INFINITY:
        raise OverflowError("a sum of constants is outside the supported range of +-2^62")
    return bound - product


def add_disjunction(translator: Translator, literals: Span[Reference], is_negated: bool) -> None:
    target, condition = translator.target, translator.condition
    if not is_negated:
        translator.control(target.add(Kind.CLAUSE, literals))
    elif translator.is_reified():
        reify(target.add(Kind.CLAUSE, literals), complement(condition))
    else:
        for literal in literals:
            add_implication(target, condition, complement(literal))


def complement_from(literals: Span[Reference], start: int) -> None:
    for index in range(start, len(literals)):
        literals[index] = complement(literals[index])


@entry
def translate_clause(translator: Translator) -> None:
    literals = translator.references_of(translator.joined(0, 2))
    complement_from(literals, len(translator.operands(0)))
    add_disjunction(translator, literals, is_negated=False)


@entry
def translate_junction(translator: Translator) -> None:
    literals = translator.references_of(translator.joined(0, translator.arity))
    is_conjunction = translator.rule.variant == 1
    if is_conjunction:
        complement_from(literals, 0)
    add_disjunction(translator, literals, is_negated=is_conjunction)


@entry
def translate_boolean_comparison(translator: Translator) -> None:
    target, relation = translator.target, translator.rule.relation
    first, second = translator.reference(0), translator.reference(1)
    if relation <= Relation.NE:
        opposite = complement_if(second, relation == Relation.EQ)
        if translator.rule.control == Control.ABSENT:
            add_equality(target, first, complement(opposite))
        else:
            translator.control(target.add(Kind.PARITY, target.pair(first, opposite)))
        return
    if relation == Relation.GE or relation == Relation.LT:
        first, second = second, first
    is_strict = relation == Relation.LT or relation == Relation.GT
    add_disjunction(translator, target.pair(complement(first), second), is_negated=is_strict)


@entry
def translate_parity(translator: Translator) -> None:
    translator.control(translator.target.add(Kind.PARITY, translator.references(0)))
