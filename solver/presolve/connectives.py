"""Simplifies one constraint over literals."""

from solver.model.constraint import Constraint, Kind
from solver.model.model import Model
from solver.model.reference import ALWAYS, Reference, complement, take_references
from solver.native import Span, entry
from solver.presolve.state import Presolver


def keep_literals(presolver: Presolver, constraint: Constraint, size: int) -> None:
    if size < constraint.size:
        constraint.size = size
        presolver.model.changes += 1


def reduce_to_literal(presolver: Presolver, constraint: Constraint, literal: Reference) -> None:
    """The constraint says no more than that one literal, which is its only operand, is true."""
    model = presolver.model
    if constraint.is_unconditional():
        model.require(literal)
        model.remove(constraint)
    elif constraint.is_reified and model.unify(constraint.condition, 1, literal, 0):
        model.remove(constraint)


@entry
def simplify_clause(presolver: Presolver, clause: Constraint) -> None:
    model = presolver.model
    if not clause.is_reified and not clause.is_unconditional():
        absorb_condition(model, clause)
    literals, stamp, size = model.operands_of(clause), presolver.next_stamp(), 0
    if model.is_false(clause.condition):
        for literal in literals:
            model.require(complement(literal))
        model.remove(clause)
        return
    for literal in literals:
        if model.is_false(literal):
            continue
        key = model.side_key(literal)
        if model.is_true(literal) or presolver.marks[key ^ 1] == stamp:
            presolver.entail(clause)
            return
        if presolver.marks[key] != stamp:
            presolver.marks[key], literals[size] = stamp, literal
            size += 1
    keep_literals(presolver, clause, size)
    if size == 0:
        presolver.refute(clause)
    elif size == 1:
        reduce_to_literal(presolver, clause, literals[0])


def absorb_condition(model: Model, clause: Constraint) -> None:
    literals = take_references(model.scratch, clause.size + 1)
    for index, literal in enumerate(model.operands_of(clause)):
        literals[index] = literal
    literals[clause.size], clause.condition = complement(clause.condition), ALWAYS
    model.set_operands(clause, literals)


@entry
def simplify_at_most_one(presolver: Presolver, constraint: Constraint) -> None:
    """Or exactly one."""
    model = presolver.model
    literals, stamp, size = model.operands_of(constraint), presolver.next_stamp(), 0
    for index, literal in enumerate(literals):
        key = model.side_key(literal)
        if model.is_true(literal):
            falsify_others(presolver, constraint, index, index)
            return
        if model.is_false(literal):
            continue
        if presolver.marks[key ^ 1] == stamp:
            opposite = place_of(model, literals, key ^ 1)
            if not model.is_false(literals[opposite]):
                falsify_others(presolver, constraint, index, opposite)
                return
        if presolver.marks[key] == stamp:
            model.require(complement(literal))
        presolver.marks[key] = stamp
    for literal in literals:
        literals[size] = literal
        size += not model.is_false(literal)
    keep_literals(presolver, constraint, size)
    if constraint.kind == Kind.EXACTLY_ONE and size <= 1:
        presolver.revise(constraint, Kind.CLAUSE)
    elif constraint.kind == Kind.EXACTLY_ONE:
        if size == 2 and model.unify(literals[0], -1, literals[1], 1):
            model.remove(constraint)
    elif size <= 1:
        model.remove(constraint)
    elif size == 2:
        literals[0], literals[1] = complement(literals[0]), complement(literals[1])
        presolver.revise(constraint, Kind.CLAUSE)


def place_of(model: Model, literals: Span[Reference], key: int) -> int:
    place = 0
    while model.side_key(literals[place]) != key:
        place += 1
    return place


def falsify_others(presolver: Presolver, constraint: Constraint, first: int, second: int) -> None:
    """One of the literals at these places is true."""
    for index, literal in enumerate(presolver.model.operands_of(constraint)):
        if index != first and index != second:
            presolver.model.require(complement(literal))
    presolver.model.remove(constraint)


@entry
def simplify_parity(presolver: Presolver, parity: Constraint) -> None:
    model = presolver.model
    literals, size, is_flipped = model.operands_of(parity), 0, False
    if model.is_false(parity.condition):
        parity.condition, parity.is_reified, is_flipped = ALWAYS, False, True
    for literal in literals:
        is_flipped ^= model.is_true(literal)
        literals[size] = literal
        size += not model.is_fixed(literal)
    if size == 2 and model.root_of(literals[0]) == model.root_of(literals[1]):
        are_opposite = model.side_key(literals[0]) != model.side_key(literals[1])
        size, is_flipped = 0, is_flipped ^ are_opposite
    if size == 0 and is_flipped:
        presolver.entail(parity)
        return
    keep_literals(presolver, parity, size)
    if is_flipped:
        literals[0] = complement(literals[0])
    if size <= 1:
        presolver.revise(parity, Kind.CLAUSE)
    elif size == 2 and parity.is_unconditional() and model.unify(literals[0], -1, literals[1], 1):
        model.remove(parity)
