"""The terms that a sum has from one exactly-one are a single integer, whose bounds say more."""

from solver.core.arithmetic import gcd
from solver.core.literal import INFINITY, LARGEST, LARGEST_SUM
from solver.model.constraint import Kind
from solver.model.model import Model
from solver.model.reference import take_references, variable_in
from solver.native import Struct, Vec, entry, i32
from solver.presolve.state import Presolver, Reduction

FEWEST_TERMS = 3


class OneHots(Struct):
    groups: Vec[i32]  # by root: one more than the exactly-one that it is in
    tallies: Vec[i32]  # by constraint: its literals in the sum at hand
    weights: Vec[int]  # by root: its coefficient in that sum
    chosen: Vec[i32]

    @entry
    def recover_all(self, presolver: Presolver) -> None:
        model, count = presolver.model, len(presolver.model.constraints)
        self.groups.reset(len(model.variables), 0)
        self.weights.reset(len(model.variables), 0)
        self.tallies.reset(count, 0)
        for number, constraint in enumerate(model.constraints):
            if constraint.kind == Kind.EXACTLY_ONE and presolver.is_simplified(constraint):
                self.claim(model, number)
        for number in range(count):
            constraint = model.constraints[number]
            is_equation = constraint.kind == Kind.EQUATION and constraint.is_unconditional()
            if is_equation and constraint.size >= FEWEST_TERMS:
                self.recover(presolver, number)

    def claim(self, model: Model, number: int) -> None:
        """The groups are disjoint."""
        literals = model.operands_of(model.constraints[number])
        for literal in literals:
            if self.groups[model.root_of(literal)]:
                return
        for literal in literals:
            self.groups[model.root_of(literal)] = number + 1

    def recover(self, presolver: Presolver, number: int) -> None:
        model, row = presolver.model, presolver.row
        if not row.read(model, model.constraints[number]) or not row.fits(model):
            return
        self.chosen.clear()
        for summand in row.summands:
            group = self.groups[summand.variable] - 1
            self.weights[summand.variable] = summand.coefficient
            if group >= 0:
                self.tallies[group] += 1
                if self.tallies[group] == 1:
                    self.chosen.push(group)
        original_size = len(row.summands)
        for group in self.chosen:
            is_whole = self.tallies[group] >= max(
                model.constraints[group].size - 1, FEWEST_TERMS - 1
            )
            self.tallies[group] = 0
            if is_whole:
                self.replace_group(presolver, group, model.constraints[number].source)
        kept = 0
        for index, summand in enumerate(row.summands):
            is_replaced = index < original_size and self.weights[summand.variable] == 0
            if index < original_size:
                self.weights[summand.variable] = 0
            if not is_replaced:
                row.summands[kept] = summand
                kept += 1
        if len(row.summands) > original_size:
            row.summands.truncate(kept)
            row.write(model, model.constraints[number])
            presolver.revise(model.constraints[number], Kind.EQUATION)

    def replace_group(self, presolver: Presolver, group: int, source: int) -> None:
        """Append an integer to the row, and zero the weights of the terms that it stands for."""
        model, row, size = presolver.model, presolver.row, presolver.model.constraints[group].size
        model.scratch.used = 0
        literals, values = take_references(model.scratch, size), model.scratch.take(size)
        base, low, high, divisor = 0, INFINITY, -INFINITY, 0  # the base is with every literal false
        for index, literal in enumerate(model.operands_of(model.constraints[group])):
            root, sign, offset = model.resolve(literal)
            literals[index], values[index] = literal, sign * self.weights[root]
            base -= values[index] * offset
            low, high = min(low, values[index]), max(high, values[index])
            divisor = gcd(values[index], divisor)
        if high - low <= divisor or max(-low, high) > LARGEST or abs(row.bound) > LARGEST_SUM:
            return
        for index, literal in enumerate(literals):
            values[index] //= divisor
            self.weights[model.root_of(literal)] = 0
        integer = model.new_variable(low // divisor, high // divisor)
        model.source = model.sources.joined(source, model.constraints[group].source)
        model.set_constants(model.add_function(Kind.ONE_HOT, integer, literals), values)
        summand = row.summands.add()
        summand.coefficient, summand.variable = divisor, variable_in(integer)
        row.bound -= base
        presolver.counts[Reduction.ONE_HOT_INTEGERS] += 1
