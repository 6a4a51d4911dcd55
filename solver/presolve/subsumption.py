"""A clause removes those that contain it, and shortens those that do but for one negation."""

from solver.model.constraint import Constraint, Kind
from solver.model.model import Model
from solver.native import entry
from solver.presolve.state import Presolver, Reduction


def is_plain_clause(constraint: Constraint) -> bool:
    return constraint.kind == Kind.CLAUSE and constraint.is_unconditional()


@entry
def subsume_clauses(presolver: Presolver) -> None:
    model, lists = presolver.model, presolver.clauses_of
    lists.start(len(model.variables))
    for _ in range(2):
        for number, constraint in enumerate(model.constraints):
            if is_plain_clause(constraint) and presolver.is_simplified(constraint):
                for literal in model.operands_of(constraint):
                    lists.offer(model.root_of(literal), number)
        lists.turn()
    presolver.work += 2 * len(model.constraints) + 4 * len(lists.items)
    stop_at = presolver.work + presolver.allowance
    for number, clause in enumerate(model.constraints):
        if presolver.work > stop_at:
            return
        if is_plain_clause(clause) and presolver.is_simplified(clause):
            subsume_with(presolver, number)


def subsume_with(presolver: Presolver, number: int) -> None:
    model, lists, stamp = presolver.model, presolver.clauses_of, presolver.next_stamp()
    clause = model.constraints[number]
    rarest = model.root_of(model.operands_of(clause)[0])
    for literal in model.operands_of(clause):
        presolver.marks[model.side_key(literal)] = stamp
        if len(lists.of(model.root_of(literal))) < len(lists.of(rarest)):
            rarest = model.root_of(literal)
    for candidate in lists.of(rarest):
        other = model.constraints[candidate]
        presolver.work += 2 + other.size
        if candidate == number or other.size < clause.size:
            continue
        shared, negated, place = 0, 0, 0
        for index, literal in enumerate(model.operands_of(other)):
            key = model.side_key(literal)
            shared += presolver.marks[key] == stamp
            if presolver.marks[key ^ 1] == stamp:
                negated, place = negated + 1, index
        if shared == clause.size:
            model.remove(other)
            presolver.counts[Reduction.SUBSUMED_CLAUSES] += 1
        elif shared == clause.size - 1 and negated == 1:
            drop_literal(model, other, place)
            other.source = model.sources.joined(other.source, clause.source)
            presolver.revise(other, Kind.CLAUSE)


def drop_literal(model: Model, clause: Constraint, place: int) -> None:
    literals = model.operands_of(clause)
    literals[place] = literals[clause.size - 1]
    clause.size -= 1
