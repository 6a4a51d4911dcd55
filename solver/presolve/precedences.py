"""Recovers disjunctive constraints from their decomposition into conditional differences."""

from solver.core.literal import INFINITY, LARGEST
from solver.model.constraint import Kind
from solver.model.lists import Lists
from solver.model.model import Model
from solver.model.reference import ALWAYS, reference_to, take_references
from solver.native import Struct, Vec, entry, i32
from solver.presolve.state import Presolver, Reduction
from solver.presolve.subsumption import is_plain_clause

SMALLEST_DISJUNCTIVE = 4  # tasks: for fewer, edge finding adds little to the pairs


class Precedence(Struct):
    """Under its literal, before + lag <= after."""

    before: int
    after: int
    lag: int
    source: int


class Precedences(Struct):
    by_literal: Vec[i32]  # by side key: one more than a precedence that it implies
    precedences: Vec[Precedence]
    ordered: Lists  # by root: the precedences from it that hold unless their reverse does
    is_covered: Vec[bool]  # by precedence: some disjunctive has it
    members: Vec[int]
    durations: Vec[int]
    links: Vec[i32]  # by root: how many of the members it is ordered with

    def read(self, presolver: Presolver) -> None:
        model, row = presolver.model, presolver.row
        self.by_literal.reset(2 * len(model.variables), 0)
        self.precedences.clear()
        for constraint in model.constraints:
            is_pair = constraint.kind == Kind.INEQUALITY and constraint.size == 2
            if not is_pair or model.is_fixed(constraint.condition):
                continue
            if not row.read(model, constraint) or len(row.summands) != 2:
                continue
            first, second = row.summands[0], row.summands[1]
            is_difference = abs(first.coefficient) == 1 and second.coefficient == -first.coefficient
            if is_difference and abs(row.bound) <= LARGEST:
                if first.coefficient < 0:
                    first, second = second, first
                key = model.side_key(constraint.condition)
                self.note(key, first.variable, second.variable, -row.bound, constraint.source)
                if constraint.is_reified:
                    self.note(
                        key ^ 1, second.variable, first.variable, row.bound + 1, constraint.source
                    )

    def note(self, key: int, before: int, after: int, lag: int, source: int) -> None:
        precedence = self.precedences.add()
        precedence.before, precedence.after = before, after
        precedence.lag, precedence.source = lag, source
        known = self.by_literal[key]
        if known == 0 or self.precedences[known - 1].lag < lag:
            self.by_literal[key] = len(self.precedences)

    def are_opposed(self, first_key: int, second_key: int) -> bool:
        """Whether two literals imply precedences that close a cycle of positive length."""
        if self.by_literal[first_key] == 0 or self.by_literal[second_key] == 0:
            return False
        first = self.precedences[self.by_literal[first_key] - 1]
        second = self.precedences[self.by_literal[second_key] - 1]
        is_cycle = first.before == second.after and first.after == second.before
        return is_cycle and first.lag + second.lag > 0

    @entry
    def merge_literals(self, presolver: Presolver) -> None:
        """If one of two opposed precedences must hold, a single literal says which."""
        model = presolver.model
        self.read(presolver)
        presolver.work += 4 * len(model.constraints)
        for clause in model.constraints:
            if is_plain_clause(clause) and clause.size == 2 and presolver.is_simplified(clause):
                first, second = model.operands_of(clause)[0], model.operands_of(clause)[1]
                is_choice = self.are_opposed(model.side_key(first), model.side_key(second))
                if is_choice and model.unify(first, -1, second, 1):
                    model.remove(clause)
                    presolver.counts[Reduction.PRECEDENCES] += 1

    @entry
    def add_disjunctives(self, presolver: Presolver) -> None:
        """Greedy cliques of tasks that are ordered pairwise."""
        count = len(presolver.model.variables)
        self.read(presolver)
        self.ordered.start(count)
        for _ in range(2):
            for key, known in enumerate(self.by_literal):
                if self.are_opposed(key, key ^ 1):
                    reverse = self.precedences[self.by_literal[key ^ 1] - 1]
                    if min(self.precedences[known - 1].lag, reverse.lag) > 0:
                        self.ordered.offer(self.precedences[known - 1].before, known - 1)
            self.ordered.turn()
        self.is_covered.reset(len(self.precedences), False)
        self.links.reset(count, 0)
        stop_at = presolver.work + presolver.allowance
        for root in range(count):
            for number in self.ordered.of(root):
                if not self.is_covered[number] and presolver.work < stop_at:
                    self.grow_clique(presolver, number)
                    self.add_clique(presolver)

    def admit(self, presolver: Presolver, root: int) -> None:
        size = len(self.members)
        presolver.work += 4 * len(self.ordered.of(root))
        for number in self.ordered.of(root):
            other = self.precedences[number].after
            if self.links[other] == size and not self.is_covered[number]:
                self.links[other] = size + 1
        self.members.push(root)

    def grow_clique(self, presolver: Presolver, seed: int) -> None:
        start = self.precedences[seed].before
        self.members.clear()
        self.admit(presolver, start)
        self.admit(presolver, self.precedences[seed].after)
        for number in self.ordered.of(start):
            if self.links[self.precedences[number].after] == len(self.members):
                self.admit(presolver, self.precedences[number].after)
        for number in self.ordered.of(start):
            self.links[self.precedences[number].after] = 0

    def add_clique(self, presolver: Presolver) -> None:
        """A task lasts for the shortest lag from it to another of the clique."""
        model, size, stamp = presolver.model, len(self.members), presolver.next_stamp()
        for member in self.members:
            presolver.marks[2 * member] = stamp
        self.durations.reset(size, INFINITY)
        model.source, model.scratch.used = 0, 0
        for index, member in enumerate(self.members):
            for number in self.ordered.of(member):
                precedence = self.precedences[number]
                if presolver.marks[2 * precedence.after] == stamp:
                    self.is_covered[number] = True
                    self.durations[index] = min(self.durations[index], precedence.lag)
                    if size >= SMALLEST_DISJUNCTIVE:
                        model.source = model.sources.joined(model.source, precedence.source)
        if size < SMALLEST_DISJUNCTIVE or not self.has_room(model):
            return
        operands = take_references(model.scratch, 3 * size)
        for index, member in enumerate(self.members):
            operands[index] = reference_to(member)
            operands[size + index] = model.constant(self.durations[index])
            operands[2 * size + index] = ALWAYS
        model.add(Kind.DISJUNCTIVE, operands).is_implied = True
        presolver.counts[Reduction.DISJUNCTIVES] += 1

    def has_room(self, model: Model) -> bool:
        """Whether the tasks' ends are in range too."""
        for index, member in enumerate(self.members):
            if model.magnitude(reference_to(member)) + self.durations[index] >= LARGEST // 2:
                return False
        return True
