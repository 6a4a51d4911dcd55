"""One variable dominates another if raising it and lowering the other by one never hurts.

Some best solution then has the first at its upper bound or the second at its lower bound. Ties go
to the earlier variable, so the moves cannot cycle, and all those clauses hold together.
"""

from solver.core.literal import INFINITY, LARGEST
from solver.model.constraint import Constraint, Kind
from solver.model.lists import Lists
from solver.model.logic import add_clause, is_highest
from solver.model.model import Model
from solver.model.reference import NEVER, complement, reference_to
from solver.native import Struct, Vec, entry, i32
from solver.presolve.locks import Harm, Locks, harm_of
from solver.presolve.state import Presolver, Reduction

MOST_DOMINATORS = 2  # kept for one variable: the rest mostly follow by transitivity
DOMINATES, TIES, DIFFERS = 1, 0, -1


class Dominance(Struct):
    columns: Lists  # by root: its entries, which ascend by constraint
    rows: Vec[i32]  # by entry, like the next two
    weights: Vec[int]  # a lower one is better
    is_exact: Vec[bool]  # only an equal weight will do
    is_eligible: Vec[bool]  # by root: it is only in sums, clauses and at-most-ones
    pairs: Vec[i32]  # a dominator, and then what it dominates

    @entry
    def add_clauses(self, presolver: Presolver, locks: Locks) -> None:
        model = presolver.model
        locks.count_all(presolver)
        self.read_columns(presolver, locks)
        stop_at = presolver.work + presolver.allowance
        for root in range(len(self.is_eligible)):
            if self.is_eligible[root] and presolver.work < stop_at:
                self.find_dominators(presolver, root)
        model.source = 0
        for index in range(0, len(self.pairs), 2):
            is_full = is_highest(model, reference_to(self.pairs[index]))
            is_empty = is_highest(model, complement(reference_to(self.pairs[index + 1])))
            add_clause(model, is_full, is_empty, NEVER)
        presolver.counts[Reduction.DOMINANCES] += len(self.pairs) // 2

    def read_columns(self, presolver: Presolver, locks: Locks) -> None:
        model = presolver.model
        self.is_eligible.resize(len(model.variables))
        for root in range(len(model.variables)):
            reference = reference_to(root)
            is_interval = not model.has_gaps(reference) and model.magnitude(reference) < LARGEST
            is_movable = model.is_live(root) and is_interval
            self.is_eligible[root] = is_movable and not locks.is_absorbing[root]
        self.is_eligible[model.root_of(model.objective)] = False
        for constraint in model.constraints:
            self.is_eligible[model.root_of(constraint.condition)] = False
            if not is_linear(constraint) or not presolver.is_simplified(constraint):
                for operand in model.operands_of(constraint):
                    self.is_eligible[model.root_of(operand)] = False
        self.columns.start(len(model.variables))
        for _ in range(2):
            self.rows.clear()
            self.weights.clear()
            self.is_exact.clear()
            for number in range(len(model.constraints)):
                self.read_row(model, number, locks.senses[number])
            self.columns.turn()

    def read_row(self, model: Model, number: int, sense: int) -> None:
        constraint = model.constraints[number]
        for place, operand in enumerate(model.operands_of(constraint)):
            root, sign, _ = model.resolve(operand)
            weight = model.constants_of(constraint)[place] if constraint.is_sum() else 1
            if self.is_eligible[root] and weight != 0:
                is_reversed = sense < 0 or constraint.kind == Kind.CLAUSE
                self.columns.offer(root, len(self.rows))
                self.rows.push(number)
                self.weights.push(-sign * weight if is_reversed else sign * weight)
                self.is_exact.push(sense == 0 and harm_of(model, constraint, place) == Harm.BOTH)

    def find_dominators(self, presolver: Presolver, root: int) -> None:
        """A dominator is in every constraint that lowering this variable might break."""
        model, shortest, found = presolver.model, -1, 0
        for entry_number in self.columns.of(root):
            row = self.rows[entry_number]
            is_needed = self.weights[entry_number] < 0 or self.is_exact[entry_number]
            size = model.constraints[row].size
            if is_needed and (shortest < 0 or size < model.constraints[shortest].size):
                shortest = row
        if shortest < 0:
            return
        operands = model.operands_of(model.constraints[shortest])
        start = 0
        while model.root_of(operands[start]) != root:
            start += 1
        presolver.work += len(operands)
        for step in range(1, len(operands)):  # the nearest before it first, so that ties chain
            other = model.root_of(operands[(start - step) % len(operands)])
            outcome = self.compare(presolver, other, root) if self.is_eligible[other] else DIFFERS
            if outcome == DOMINATES or (outcome == TIES and other < root):
                self.pairs.push(other)
                self.pairs.push(root)
                found += 1
                if found == MOST_DOMINATORS or outcome == TIES:
                    return

    def compare(self, presolver: Presolver, raised: int, lowered: int) -> int:
        first, second = self.columns.of(raised), self.columns.of(lowered)
        outcome, here, there = TIES, 0, 0
        while here < len(first) or there < len(second):
            presolver.work += 2
            own_row = self.rows[first[here]] if here < len(first) else INFINITY
            other_row = self.rows[second[there]] if there < len(second) else INFINITY
            own = self.weights[first[here]] if own_row <= other_row else 0
            other = self.weights[second[there]] if other_row <= own_row else 0
            is_exact = self.is_exact[first[here] if own_row <= other_row else second[there]]
            if own > other or (is_exact and own != other):
                return DIFFERS
            outcome = DOMINATES if own < other else outcome
            here, there = here + (own_row <= other_row), there + (other_row <= own_row)
        return outcome


def is_linear(constraint: Constraint) -> bool:
    return constraint.is_sum() or (constraint.is_over_literals() and constraint.kind != Kind.PARITY)
