"""Translates the integer functions."""

from flatzinc.translation.translator import Translator
from solver.model.constraint import Kind
from solver.model.reference import take_references
from solver.native import entry, retyped


@entry
def translate_function(translator: Translator) -> None:
    """Of one whose result comes last. The variant is its kind."""
    arguments = translator.references_of(translator.joined(0, translator.arity - 1))
    result = translator.reference(translator.arity - 1)
    translator.target.add_function(retyped(translator.rule.variant), result, arguments)


@entry
def translate_extreme(translator: Translator) -> None:
    is_listed = translator.is_array(1)
    operands = translator.operands(1) if is_listed else translator.joined(0, 2)
    kind = Kind.MINIMUM if translator.rule.variant > 0 else Kind.MAXIMUM
    result = translator.reference(0 if is_listed else 2)
    if len(operands) == 0:
        translator.target.is_infeasible = True
    else:
        translator.target.add_function(kind, result, translator.references_of(operands))


@entry
def translate_element(translator: Translator) -> None:
    target, items = translator.target, translator.operands(1)
    index, result = translator.indices(0, 1, len(items)), translator.reference(2)
    if target.is_infeasible:
        return
    if not translator.model.values[translator.first + 1].has_variables:
        translator.share_constants(target.add_function(Kind.LOOKUP, result, index), 1)
        return
    first, count = target.low(index[0]), target.width(index[0]) + 1  # all that it can reach
    arguments = take_references(translator.scratch, 1 + count)
    arguments[0] = target.affine(1, index[0], -first)
    for place, item in enumerate(items.part(first, count)):
        arguments[1 + place] = translator.reference_of(item)
    target.add_function(Kind.ELEMENT, result, arguments)
