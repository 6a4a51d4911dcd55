"""Merges at-most-ones, and the binary clauses that are at-most-ones too, into larger ones."""

from solver.model.constraint import Constraint, Kind
from solver.model.lists import Lists
from solver.model.model import Model
from solver.model.reference import Reference, complement_if
from solver.native import Struct, Vec, entry, i32
from solver.presolve.state import Presolver, Reduction
from solver.presolve.subsumption import is_plain_clause


def exclusive_literal(model: Model, constraint: Constraint, place: int) -> Reference:
    return complement_if(model.operands_of(constraint)[place], constraint.kind == Kind.CLAUSE)


def is_clique(constraint: Constraint) -> bool:
    if constraint.kind == Kind.CLAUSE:
        return constraint.size == 2 and constraint.is_unconditional()
    return constraint.kind == Kind.AT_MOST_ONE or constraint.kind == Kind.EXACTLY_ONE


class Cliques(Struct):
    cliques_of: Lists  # by side key
    members: Vec[Reference]
    candidates: Vec[Reference]  # each excludes all the members
    covered: Vec[i32]

    @entry
    def merge_all(self, presolver: Presolver) -> None:
        model = presolver.model
        self.cliques_of.start(2 * len(model.variables))
        for _ in range(2):
            for number, constraint in enumerate(model.constraints):
                if is_clique(constraint) and presolver.is_simplified(constraint):
                    for place in range(constraint.size):
                        literal = exclusive_literal(model, constraint, place)
                        self.cliques_of.offer(model.side_key(literal), number)
            self.cliques_of.turn()
        stop_at = presolver.work + presolver.allowance
        for is_clause in (False, True):
            for number, constraint in enumerate(model.constraints):
                if presolver.work > stop_at:
                    return
                is_due = (constraint.kind == Kind.CLAUSE) == is_clause and is_clique(constraint)
                is_open = is_due and constraint.kind != Kind.EXACTLY_ONE
                is_open = is_open and presolver.is_simplified(constraint)
                if is_open and self.grow(presolver, constraint, stop_at):
                    self.replace_covered(presolver, number)

    def mark_neighbours(self, presolver: Presolver, literal: Reference, collects: bool) -> int:
        """Returns the stamp on all that the literal excludes."""
        model, stamp = presolver.model, presolver.next_stamp()
        presolver.marks[model.side_key(literal)] = stamp  # so that it is not collected
        for number in self.cliques_of.of(model.side_key(literal)):
            clique = model.constraints[number]
            presolver.work += 2 + clique.size
            for place in range(clique.size):
                other = exclusive_literal(model, clique, place)
                if collects and presolver.marks[model.side_key(other)] != stamp:
                    self.candidates.push(other)
                presolver.marks[model.side_key(other)] = stamp
        presolver.marks[model.side_key(literal)] = 0
        return stamp

    def admit(self, presolver: Presolver, literal: Reference) -> None:
        self.members.push(literal)
        stamp, kept = self.mark_neighbours(presolver, literal, len(self.members) == 1), 0
        for candidate in self.candidates:
            self.candidates[kept] = candidate
            is_other = presolver.model.root_of(candidate) != presolver.model.root_of(literal)
            kept += is_other and presolver.marks[presolver.model.side_key(candidate)] == stamp
        self.candidates.truncate(kept)

    def grow(self, presolver: Presolver, clique: Constraint, stop_at: int) -> bool:
        """Returns whether the members are now more than the clique's."""
        model = presolver.model
        self.members.clear()
        self.candidates.clear()
        self.admit(presolver, exclusive_literal(model, clique, 0))
        stamp, kept = presolver.next_stamp(), 0
        for literal in model.operands_of(clique):
            presolver.marks[2 * model.root_of(literal)] = stamp
        for candidate in self.candidates:
            self.candidates[kept] = candidate
            kept += presolver.marks[2 * model.root_of(candidate)] != stamp
        self.candidates.truncate(kept)
        for place in range(1, clique.size):
            if len(self.candidates) == 0 or presolver.work > stop_at:
                return False
            self.admit(presolver, exclusive_literal(model, clique, place))
        while len(self.candidates) and presolver.work <= stop_at:
            self.admit(presolver, self.candidates[0])
        return len(self.members) > clique.size

    def replace_covered(self, presolver: Presolver, number: int) -> None:
        """The grown clique replaces those within it, if that leaves fewer literals."""
        model, stamp, saved = presolver.model, presolver.next_stamp(), 0
        for member in self.members:
            presolver.marks[model.side_key(member)] = stamp
        self.covered.clear()
        for member in self.members:
            for other in self.cliques_of.of(model.side_key(member)):
                clique = model.constraints[other]
                presolver.work += 2
                is_led = clique.size > 0 and clique.kind != Kind.EXACTLY_ONE
                is_led = is_led and leading_key(model, clique) == model.side_key(member)
                if is_led and is_within(presolver, clique, stamp):
                    self.covered.push(other)
                    saved += clique.size
        if saved <= len(self.members):
            return
        merged = model.constraints[number]
        for other in self.covered:
            if other != number:
                presolver.absorb(merged, model.constraints[other])
        model.set_operands(merged, self.members.all())
        presolver.revise(merged, Kind.AT_MOST_ONE)
        presolver.counts[Reduction.MERGED_AT_MOST_ONES] += len(self.covered)


def leading_key(model: Model, clique: Constraint) -> int:
    return model.side_key(exclusive_literal(model, clique, 0))


def is_within(presolver: Presolver, clique: Constraint, stamp: int) -> bool:
    for place in range(clique.size):
        key = presolver.model.side_key(exclusive_literal(presolver.model, clique, place))
        if presolver.marks[key] != stamp:
            return False
    return True


@entry
def find_exactly_ones(presolver: Presolver) -> None:
    """An at-most-one and a clause of the same literals are one constraint."""
    model, stop_at = presolver.model, presolver.work + presolver.allowance
    presolver.index_occurrences()
    for constraint in model.constraints:
        if constraint.kind != Kind.AT_MOST_ONE or not presolver.is_simplified(constraint):
            continue
        stamp = presolver.next_stamp()
        for literal in model.operands_of(constraint):
            presolver.marks[model.side_key(literal)] = stamp
        for number in presolver.occurrences.of(model.root_of(model.operands_of(constraint)[0])):
            clause = model.constraints[number]
            presolver.work += 2
            if presolver.work > stop_at:
                return
            if is_plain_clause(clause) and clause.size == constraint.size:
                shared = 0
                for literal in model.operands_of(clause):
                    shared += presolver.marks[model.side_key(literal)] == stamp
                if shared == clause.size and presolver.is_simplified(clause):
                    presolver.absorb(constraint, clause)
                    presolver.revise(constraint, Kind.EXACTLY_ONE)
                    break
