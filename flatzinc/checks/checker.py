"""Holds the value of every variable, and tests them against domains and constraints."""

from flatzinc.reader.call import Call, Control
from flatzinc.reader.columns import UNBOUNDED, Operand, Type, index_of, is_variable
from solver.native import Span, Vec, entry


class Checker(Call):
    assignment: Vec[int]  # by variable
    picked: Vec[int]

    def value_of(self, operand: Operand) -> int:
        return self.assignment[index_of(operand)] if is_variable(operand) else index_of(operand)

    def value(self, place: int) -> int:
        return self.value_of(self.operand(place))

    @entry
    def values(self, place: int) -> Span[int]:
        values = self.scratch.take(len(self.operands(place)))
        for index, operand in enumerate(self.operands(place)):
            values[index] = self.value_of(operand)
        return values

    @entry
    def pick(self, operands: Span[Operand]) -> None:
        self.picked.clear()
        for operand in operands:
            self.picked.push(self.value_of(operand))

    @entry
    def find_stray_variable(self) -> int:
        """The first variable that is outside its domain, or -1."""
        for number, variable in enumerate(self.model.variables):
            value = self.assignment[number]
            if variable.type == Type.BOOL and not 0 <= value <= 1:
                return number
            is_bounded = variable.type == Type.INT and variable.domain != UNBOUNDED
            if is_bounded and not self.model.set_contains(variable.domain, value):
                return number
        return -1

    @entry
    def find_broken_constraint(self) -> int:
        """The first constraint that does not hold, or -1."""
        for number in range(len(self.model.constraints)):
            self.enter(number)
            control = self.rule.control
            is_wanted = control == Control.ABSENT or self.value(self.arity) == 1
            if (is_wanted or control == Control.EQUIVALENT) and self.rule.holds(self) != is_wanted:
                return number
        return -1
