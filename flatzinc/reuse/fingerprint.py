"""Identifies a problem class: the model without its names, annotations and parameter values."""

import hashlib

from flatzinc.model import UNBOUNDED, Model, Type, index_of, is_variable
from flatzinc.parsed import Parsed
from solver.native import Vec, entry


def spell_set(model: Model, number: int, words: Vec[int]) -> None:
    words.push(len(model.ranges_of(number)))
    for part in model.ranges_of(number):
        words.push(part.low)
        words.push(part.high)


@entry
def spell_model(model: Model, parameter_kind: int, words: Vec[int]) -> None:
    words.push(len(model.variables))
    for variable in model.variables:
        words.push(2 * variable.type + (variable.domain != UNBOUNDED))
        if variable.domain != UNBOUNDED:
            spell_set(model, variable.domain, words)
    for constraint in model.constraints:
        arguments = model.arguments_of(constraint)
        words.push(constraint.kind)
        for value in arguments.part(0, 1) if constraint.kind == parameter_kind else arguments:
            words.push(2 * value.size + value.is_array)
            for operand in model.operands_of(value):
                is_listed = value.type == Type.SET and not is_variable(operand)
                words.push(0 if is_listed else operand)
                if is_listed:
                    spell_set(model, index_of(operand), words)


def fingerprint(parsed: Parsed, widest: int) -> str:
    """`widest` is the range that unbounded variables were given, which nogoods rest on."""
    model, words = parsed.model, Vec[int]()
    names = [model.name_of(kind.symbol) for kind in model.kinds]
    spell_model(
        model, names.index("lazuli_parameter") if "lazuli_parameter" in names else -1, words
    )
    facts = f"{names} {model.goal} {model.objective} {widest}"
    digest = hashlib.sha256(facts.encode() + words.to_bytes())
    words.free()
    return digest.hexdigest()
