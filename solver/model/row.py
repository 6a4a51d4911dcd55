"""A sum in normal form: one term for each open root, with the constants moved into the bound."""

from solver.core.arithmetic import clamp, gcd, saturating_product
from solver.core.literal import INFINITY, LARGEST, LARGEST_SUM
from solver.model.constraint import Constraint
from solver.model.domains import ENDLESS
from solver.model.model import Model
from solver.model.reference import Reference, reference_to
from solver.native import Struct, Vec, entry, i32


class Summand(Struct):
    coefficient: int
    variable: int


def times(first: int, second: int) -> int:
    """What overflows is endless."""
    return clamp(saturating_product(first, second), -ENDLESS, ENDLESS)


class Row(Struct):
    summands: Vec[Summand]
    bound: int
    is_exact: bool  # nothing overflowed; otherwise the row means nothing
    places: Vec[i32]  # by variable, while terms are added: one more than its summand

    @entry
    def read(self, model: Model, constraint: Constraint) -> bool:
        self.start(model, constraint.parameter)
        self.add_terms(model, 1, constraint)
        return self.finish()

    def start(self, model: Model, bound: int) -> None:
        self.summands.clear()
        self.bound, self.is_exact = bound, True
        if len(self.places) < len(model.variables):
            self.places.resize(len(model.variables))

    @entry
    def add_terms(self, model: Model, factor: int, constraint: Constraint) -> None:
        """A multiple of the left-hand side of a sum."""
        coefficients = model.constants_of(constraint)
        for index, operand in enumerate(model.operands_of(constraint)):
            self.add(model, saturating_product(factor, coefficients[index]), operand)

    def add(self, model: Model, coefficient: int, operand: Reference) -> None:
        root, sign, offset = model.resolve(operand)
        variable = model.variables[root]
        self.is_exact &= abs(coefficient) < INFINITY
        if variable.low == variable.high:
            self.add_constant(saturating_product(coefficient, sign * variable.low + offset))
            return
        self.add_constant(saturating_product(coefficient, offset))
        if self.places[root] == 0:
            self.summands.add().variable = root
            self.places[root] = len(self.summands)
        summand = self.summands[self.places[root] - 1]
        if self.is_exact:
            summand.coefficient += sign * coefficient
            self.is_exact = abs(summand.coefficient) < INFINITY

    def add_constant(self, value: int) -> None:
        self.is_exact &= abs(value) < INFINITY and abs(self.bound) < INFINITY
        if self.is_exact:
            self.bound -= value

    def finish(self) -> bool:
        kept = 0
        for summand in self.summands:
            self.places[summand.variable] = 0
            if summand.coefficient != 0:
                self.summands[kept] = summand
                kept += 1
        self.summands.truncate(kept)
        self.is_exact &= abs(self.bound) < INFINITY
        return self.is_exact

    @entry
    def write(self, model: Model, constraint: Constraint) -> None:
        """Make this the terms and the bound of a sum. If it grows, the operands move."""
        size = len(self.summands)
        if size > constraint.size or not constraint.is_sum():
            constraint.first_operand = len(model.operands)
            constraint.first_constant = len(model.constants)
            model.operands.resize(len(model.operands) + size)
            model.constants.resize(len(model.constants) + size)
        constraint.size, constraint.constant_count, constraint.parameter = size, size, self.bound
        operands, coefficients = model.operands_of(constraint), model.constants_of(constraint)
        for index, summand in enumerate(self.summands):
            operands[index] = reference_to(summand.variable)
            coefficients[index] = summand.coefficient

    def negate(self) -> None:
        """Change the sign of both sides."""
        self.bound = -self.bound
        for summand in self.summands:
            summand.coefficient = -summand.coefficient

    def common_divisor(self) -> int:
        divisor = 0
        for summand in self.summands:
            divisor = gcd(summand.coefficient, divisor)
            if divisor == 1:
                break
        return max(divisor, 1)

    def divide(self, divisor: int) -> None:
        """The bound is rounded down."""
        if divisor > 1:
            self.bound //= divisor
            for summand in self.summands:
                summand.coefficient //= divisor

    def coefficient_of(self, variable: int) -> int:
        for summand in self.summands:
            if summand.variable == variable:
                return summand.coefficient
        return 0

    @entry
    def fits(self, model: Model) -> bool:
        """Whether every partial sum stays within LARGEST_SUM, and every variable in range."""
        total = 0
        for summand in self.summands:
            variable = model.variables[summand.variable]
            magnitude = max(-variable.low, variable.high)
            total += times(abs(summand.coefficient), magnitude)
            if total > LARGEST_SUM or magnitude > LARGEST:
                return False
        return True

    def activity(self, model: Model) -> tuple[int, int]:
        """Of the left-hand side. An end that has no bound, or that overflows, is endless."""
        low = high = 0
        for summand in self.summands:
            low = add_bounds(low, least_of(model, summand, 1))
            high = -add_bounds(-high, least_of(model, summand, -1))
        return low, high


def least_of(model: Model, summand: Summand, sign: int) -> int:
    """A lower bound on sign * summand."""
    variable, coefficient = model.variables[summand.variable], sign * summand.coefficient
    return times(coefficient, variable.low if coefficient > 0 else variable.high)


def add_bounds(first: int, second: int) -> int:
    """Of two lower bounds."""
    if min(first, second) == -ENDLESS:
        return -ENDLESS
    return clamp(first + second, -ENDLESS, ENDLESS)
