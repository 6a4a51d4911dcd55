"""What the rules of presolve share."""

from enum import IntEnum

from solver.model.constraint import Constraint
from solver.model.lists import Lists
from solver.model.model import Model
from solver.model.reference import complement
from solver.model.row import Row
from solver.native import Ref, Struct, Vec, entry
from solver.presolve.postsolve import Postsolve


class Reduction(IntEnum):
    """What presolve counts, for `-v`."""

    DUPLICATES = 0
    SUBSUMED_CLAUSES = 1
    EQUIVALENT_LITERALS = 2
    DEFINED_VARIABLES = 3
    DUAL_FIXINGS = 4
    COMPLETED_REIFICATIONS = 5
    MERGED_AT_MOST_ONES = 6
    PRECEDENCES = 7
    DISJUNCTIVES = 8
    ONE_HOT_INTEGERS = 9
    DOMINANCES = 10
    SYMMETRIES = 11


class Presolver(Struct):
    model: Ref[Model]
    postsolve: Ref[Postsolve]
    may_remove_solutions: bool  # otherwise the kept variables keep all their joint values
    may_rewrite_sums: bool  # otherwise they keep their coefficients, for the partial sums
    work: int
    allowance: int  # of work for one call of a rule that could take more than linear time
    counts: Vec[int]  # by reduction
    row: Row
    other_row: Row
    occurrences: Lists  # by root: the constraints that it is in, once for each time
    clauses_of: Lists  # by root: the plain clauses that it is in
    transpose: Lists  # by value: the operands of an inverse that can take it
    marks: Vec[int]  # by side key: the stamp that it last had
    stamp: int

    def next_stamp(self) -> int:
        if len(self.marks) < 2 * len(self.model.variables):
            self.marks.resize(2 * len(self.model.variables))
        self.stamp += 1
        return self.stamp

    def may_change(self, root: int) -> bool:
        """Whether solutions that differ only in this variable need not all be kept."""
        return self.may_remove_solutions or not self.model.variables[root].is_kept

    def is_simplified(self, constraint: Constraint) -> bool:
        """Whether it has operands, of which none is fixed and no two share a root."""
        stamp = self.next_stamp()
        for operand in self.model.operands_of(constraint):
            key = 2 * self.model.root_of(operand)
            if self.model.is_fixed(operand) or self.marks[key] == stamp:
                return False
            self.marks[key] = stamp
        return constraint.size > 0

    def entail(self, constraint: Constraint) -> None:
        """It holds in any case."""
        if constraint.is_reified:
            self.model.require(constraint.condition)
        self.model.remove(constraint)

    def refute(self, constraint: Constraint) -> None:
        self.model.require(complement(constraint.condition))
        self.model.remove(constraint)

    def revise(self, constraint: Constraint, kind: int) -> None:
        """It has been rewritten, and must be simplified again."""
        constraint.kind, constraint.simplified_at = kind, 0
        self.model.changes += 1

    def absorb(self, survivor: Constraint, other: Constraint) -> None:
        survivor.source = self.model.sources.joined(survivor.source, other.source)
        survivor.is_implied &= other.is_implied
        self.model.remove(other)

    @entry
    def index_occurrences(self) -> None:
        model, lists = self.model, self.occurrences
        lists.start(len(model.variables))
        for _ in range(2):
            for number, constraint in enumerate(model.constraints):
                if not constraint.is_unconditional():
                    lists.offer(model.root_of(constraint.condition), number)
                for operand in model.operands_of(constraint):
                    lists.offer(model.root_of(operand), number)
                self.work += 1 + constraint.size
            lists.turn()
