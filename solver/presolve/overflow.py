"""Narrows the variables that were cut to the engine's range, where a constraint needs more room."""

from solver.core.literal import LARGEST_SUM
from solver.model.constraint import Constraint
from solver.model.domains import first_gap_from
from solver.model.model import Model
from solver.model.reference import Reference, reference_to
from solver.model.row import times
from solver.native import entry


@entry
def next_wide(model: Model, start: int, end: int) -> int:
    """The first of these variables that can leave the engine's range, or -1."""
    for number in range(start, end):
        if model.is_wide(reference_to(number)):
            return number
    return -1


@entry
def make_room_for_sums(model: Model) -> None:
    for constraint in model.constraints:
        if constraint.is_sum():
            make_room_for_sum(model, constraint)


def make_room_for_sum(model: Model, constraint: Constraint) -> None:
    """What the other terms leave is shared equally among the cut terms that cannot have it all."""
    coefficients, operands = model.constants_of(constraint), model.operands_of(constraint)
    share, previous = LARGEST_SUM, 0
    while share != previous:
        room, claimants = LARGEST_SUM, 0
        for index, operand in enumerate(operands):
            root, _, offset = model.resolve(operand)
            weight = abs(coefficients[index])
            need = times(weight, model.magnitude(operand))
            is_claimant = model.variables[root].is_cut and (previous == 0 or need > share)
            room -= (0 if is_claimant else need) + times(weight, abs(offset))
            claimants += is_claimant
            if room <= 0:
                return  # loading refuses it
        if claimants == 0:
            return
        share, previous = room // claimants, share
    for index, operand in enumerate(operands):
        if model.variables[model.root_of(operand)].is_cut and coefficients[index] != 0:
            confine(model, operand, share // abs(coefficients[index]))


@entry
def make_room_for(model: Model, number: int, widest: int, includes_kind: bool) -> bool:
    """For a constraint whose encoding adds its operands up, and perhaps for all of its kind.

    Returns whether anything changed.
    """
    changes, kind = model.changes, model.constraints[number].kind
    for other, constraint in enumerate(model.constraints):
        if other == number or (includes_kind and constraint.kind == kind):
            for operand in model.operands_of(constraint):
                if model.variables[model.root_of(operand)].is_cut:
                    confine(model, operand, widest)
    return model.changes > changes


@entry
def confine(model: Model, reference: Reference, widest: int) -> None:
    """It never empties a domain, which would look like a proof."""
    inside = max(-widest, model.low(reference))
    while inside <= min(widest, model.high(reference)) and not model.contains(reference, inside):
        root, sign, offset = model.resolve(reference)
        gap = model.gaps_of(root)[first_gap_from(model.gaps_of(root), sign * (inside - offset))]
        inside = sign * (gap.last if sign > 0 else gap.first) + offset + 1
    if inside <= min(widest, model.high(reference)):
        model.restrict(reference, -widest, widest)
