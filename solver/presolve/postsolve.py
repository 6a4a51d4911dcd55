"""The map back: gives the eliminated variables their values, the last to go first."""

from solver.model.constraint import Constraint
from solver.model.evaluation import holds, left_side, result_for
from solver.model.model import Model
from solver.model.reference import Reference
from solver.native import Span, Struct, Vec, entry


class Postsolve(Struct):
    definitions: Vec[Constraint]  # each determines a root: its condition, its result or a term
    variables: Vec[int]  # those roots

    def record(self, model: Model, variable: int, constraint: Constraint) -> None:
        """The constraint's operands and constants must never be written again."""
        self.definitions.push(constraint)
        self.variables.push(variable)
        model.variables[variable].is_eliminated = True

    @entry
    def complete(self, model: Model, values: Span[int]) -> None:
        for index in range(len(self.definitions) - 1, -1, -1):
            variable = self.variables[index]
            values[variable] = solve_for(model, values, variable, self.definitions[index])


def solve_for(model: Model, values: Span[int], variable: int, constraint: Constraint) -> int:
    if constraint.is_reified:
        return root_value(model, constraint.condition, holds(model, values, constraint))
    if constraint.is_function():
        return root_value(model, model.result_of(constraint), result_for(model, values, constraint))
    values[variable] = 0
    without = left_side(model, values, constraint)
    values[variable] = 1
    unit = left_side(model, values, constraint) - without
    return unit * (constraint.parameter - without)


def root_value(model: Model, reference: Reference, value: int) -> int:
    _, sign, offset = model.resolve(reference)
    return sign * (value - offset)
