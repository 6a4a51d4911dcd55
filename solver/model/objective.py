"""The objective as a sum, through the equations that define it and its terms."""

from solver.model.constraint import Kind
from solver.model.domains import ENDLESS
from solver.model.model import Model
from solver.model.reference import reference_to
from solver.model.row import Row, times
from solver.native import Struct, Vec, entry, i32

LARGEST_EXPANSION = 2**56  # of the magnitudes of all the terms, which leaves room to add cores


class Expansion(Struct):
    objective: Row  # its summands, less its bound
    equation: Row
    definitions: Vec[i32]  # by variable: one more than the equation that defines it

    @entry
    def expand(self, model: Model) -> None:
        self.find_definitions(model)
        objective, equation, magnitude = self.objective, self.equation, 0
        objective.start(model, 0)
        objective.add(model, 1, model.objective)
        place = 0
        while place < len(objective.summands):
            weight = objective.summands[place].coefficient
            variable = objective.summands[place].variable
            place += 1
            if self.definitions[variable] == 0 or weight == 0:
                continue
            definition = model.constraints[self.definitions[variable] - 1]
            equation.read(model, definition)
            growth = times(abs(weight), magnitude_of(model, equation))
            if magnitude + growth < LARGEST_EXPANSION:
                factor = -weight * equation.coefficient_of(variable)
                objective.add_terms(model, factor, definition)
                objective.add_constant(-factor * definition.parameter)
                magnitude += growth
        objective.finish()

    def find_definitions(self, model: Model) -> None:
        """An equation defines the objective if that is in it, and otherwise its widest term."""
        self.definitions.reset(len(model.variables), 0)
        objective = model.root_of(model.objective)
        for number, constraint in enumerate(model.constraints):
            is_equation = constraint.kind == Kind.EQUATION and constraint.is_unconditional()
            is_definition = is_equation and not constraint.is_implied
            if not is_definition or not self.equation.read(model, constraint):
                continue
            defined, widest = 0, 1
            for summand in self.equation.summands:
                is_unit = abs(summand.coefficient) == 1
                width = model.width(reference_to(summand.variable))
                if is_unit and summand.variable == objective:
                    defined = objective
                    break
                if width > widest:
                    defined, widest = summand.variable if is_unit else 0, width
            if defined and self.definitions[defined] == 0:
                self.definitions[defined] = number + 1


def magnitude_of(model: Model, row: Row) -> int:
    total = min(abs(row.bound), ENDLESS)
    for summand in row.summands:
        largest = model.magnitude(reference_to(summand.variable))
        total = min(total + times(abs(summand.coefficient), largest), ENDLESS)
    return total
