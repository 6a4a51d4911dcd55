"""Literals on a cycle of implications are one. The cycles are found by Tarjan's algorithm."""

from solver.model.constraint import Constraint, Kind
from solver.model.lists import Lists
from solver.model.model import Model
from solver.model.reference import Reference, complement
from solver.native import Struct, Vec, entry, i32
from solver.presolve.state import Presolver, Reduction


class Equivalences(Struct):
    implied: Lists  # by side key, like the next five
    literals: Vec[Reference]
    numbers: Vec[i32]  # in order of visit; zero before it
    lowest: Vec[i32]
    cursors: Vec[i32]  # how many of its implications have been followed
    is_finished: Vec[bool]
    path: Vec[i32]
    stack: Vec[i32]
    visits: int

    @entry
    def merge_all(self, presolver: Presolver) -> None:
        keys = 2 * len(presolver.model.variables)
        self.literals.resize(keys)
        self.implied.start(keys)
        for _ in range(2):
            for constraint in presolver.model.constraints:
                if constraint.kind == Kind.CLAUSE:
                    self.offer_implications(presolver.model, constraint)
            self.implied.turn()
        presolver.work += 2 * len(presolver.model.constraints) + 4 * len(self.implied.items) + keys
        self.numbers.reset(keys, 0)
        self.cursors.reset(keys, 0)
        self.lowest.resize(keys)
        self.is_finished.reset(keys, False)
        for key in range(keys):
            if self.numbers[key] == 0 and len(self.implied.of(key)):
                self.explore(presolver, key)

    def offer_implications(self, model: Model, clause: Constraint) -> None:
        literals = model.operands_of(clause)
        if clause.is_reified:
            for literal in literals:
                self.offer_clause(model, complement(literal), clause.condition)
        elif clause.is_unconditional() and clause.size == 2:
            self.offer_clause(model, literals[0], literals[1])

    def offer_clause(self, model: Model, first: Reference, second: Reference) -> None:
        if not model.is_fixed(first) and not model.is_fixed(second):
            for one, other in ((first, second), (second, first)):
                key = model.side_key(one)
                self.literals[key], self.literals[key ^ 1] = one, complement(one)
                self.implied.offer(key ^ 1, model.side_key(other))

    def enter(self, key: int) -> None:
        self.visits += 1
        self.numbers[key] = self.lowest[key] = self.visits
        self.path.push(key)
        self.stack.push(key)

    def explore(self, presolver: Presolver, start: int) -> None:
        self.enter(start)
        while len(self.path):
            key = self.path.last()
            implied = self.implied.of(key)
            if self.cursors[key] == len(implied):
                self.path.pop()
                if self.lowest[key] == self.numbers[key]:
                    self.merge_component(presolver, key)
                continue
            following = implied[self.cursors[key]]
            if self.numbers[following] == 0:
                self.enter(following)  # and come back to this implication afterwards
                continue
            self.cursors[key] += 1
            if not self.is_finished[following]:
                self.lowest[key] = min(self.lowest[key], self.lowest[following])

    def merge_component(self, presolver: Presolver, leader: int) -> None:
        model = presolver.model
        while not self.is_finished[leader]:
            key = self.stack.pop()
            self.is_finished[key] = True
            if key != leader:
                changes = model.changes
                model.unify(self.literals[key], 1, self.literals[leader], 0)
                presolver.counts[Reduction.EQUIVALENT_LITERALS] += model.changes > changes
