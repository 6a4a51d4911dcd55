"""A basis with its primal and dual solution, in scaled terms, and the choice of who leaves it."""

from solver.native import Struct, Vec, entry, i32

NONE = -1
PRIMAL_TOLERANCE = 1e-8
RELATIVE_TOLERANCE = 1e-12  # of a value, added to the above: large values are rounded more
DUAL_TOLERANCE = 1e-9
WRONG_SIGN = 1e-8  # a reduced cost beyond this sends its variable to the other bound
UNKNOWN_WEIGHT = 0.0


class Iterate(Struct):
    """Arrays are by variable unless they say otherwise."""

    low: Vec[float]
    high: Vec[float]
    value: Vec[float]
    cost: Vec[float]  # with its perturbation
    reduced: Vec[float]  # zero when basic; out of date when fixed
    direction: Vec[float]  # in which it can leave its bound: 1, -1, or 0 when basic or fixed
    weight: Vec[float]  # of a basic variable: the squared norm of its row of the inverse
    position: Vec[i32]  # in the basis, or NONE
    is_suspect: Vec[bool]
    suspects: Vec[i32]  # includes every basic variable that is outside its bounds
    basic: Vec[i32]  # by position
    duals: Vec[float]  # by row
    objective: float
    travel: float  # the sum of the steps since the values were computed; errors grow with it
    is_perturbed: bool

    @entry
    def add_variable(self, low: float, high: float, position: int) -> None:
        self.low.push(low)
        self.high.push(high)
        self.value.push(low if abs(low) <= abs(high) else high)
        self.weight.push(UNKNOWN_WEIGHT)
        self.position.push(position)

    def violation(self, variable: int) -> float:
        """The distance from the bounds beyond the tolerance; not positive when feasible."""
        value = self.value[variable]
        distance = max(self.low[variable] - value, value - self.high[variable])
        return distance - (PRIMAL_TOLERANCE + RELATIVE_TOLERANCE * abs(value))

    def inspect(self, variable: int) -> None:
        if self.violation(variable) > 0.0 and not self.is_suspect[variable]:
            self.is_suspect[variable] = True
            self.suspects.push(variable)

    def choose_leaving(self) -> int:
        """Dual steepest edge. NONE means that the solution is feasible."""
        best, best_merit, kept = NONE, 0.0, 0
        suspects = self.suspects.all()
        for variable in suspects:
            violation = self.violation(variable)
            if violation > 0.0:
                suspects[kept] = variable
                kept += 1
                if best == NONE or violation * violation > best_merit * self.weight[variable]:
                    best, best_merit = variable, violation * violation / self.weight[variable]
            else:
                self.is_suspect[variable] = False
        self.suspects.truncate(kept)
        return best

    def choose_bound(self, variable: int) -> float:
        """Set a nonbasic variable's direction by its reduced cost, and return that bound."""
        low, high, reduced = self.low[variable], self.high[variable], self.reduced[variable]
        if abs(reduced) > WRONG_SIGN:
            at_low = reduced > 0.0
        else:
            at_low = self.value[variable] - low <= high - self.value[variable]
        self.direction[variable] = 0.0 if low == high else (1.0 if at_low else -1.0)
        return low if at_low else high

    @entry
    def copy(self, other: "Iterate") -> None:
        self.low.assign(other.low.all())
        self.high.assign(other.high.all())
        self.value.assign(other.value.all())
        self.cost.assign(other.cost.all())
        self.reduced.assign(other.reduced.all())
        self.direction.assign(other.direction.all())
        self.weight.assign(other.weight.all())
        self.position.assign(other.position.all())
        self.is_suspect.assign(other.is_suspect.all())
        self.suspects.assign(other.suspects.all())
        self.basic.assign(other.basic.all())
        self.duals.assign(other.duals.all())
        self.objective, self.travel = other.objective, other.travel
        self.is_perturbed = other.is_perturbed
