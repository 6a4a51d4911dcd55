"""Known solutions, and the values that they give to variables made during the search.

Such a variable is one of three things:

- The Boolean "x = v".
- Any other Boolean, which switches edges on. It is true if all of those hold, as they do for a
  guard, which has none. If only its negation has edges, as a cumulative literal's does, that is.
- An integer, which takes the least value that the sums posted with it allow.
"""

from solver.core.arithmetic import divide_up
from solver.core.domains import Role, seen_through
from solver.core.literal import (
    Literal,
    View,
    at_least,
    is_mirrored,
    margin_of,
    negate,
    side_of,
    variable_of,
    view_of,
)
from solver.native import Struct, Vec
from solver.propagators.problem import Inequality, Problem


class Witness(Struct):
    values: Vec[int]  # by variable
    is_retired: bool  # it has been printed, or is no better than one that has

    def value_of(self, view: View) -> int:
        return seen_through(view, self.values[variable_of(view)])

    def satisfies(self, literal: Literal) -> bool:
        return self.value_of(margin_of(literal)) >= 0

    def extend(self, engine: Problem) -> None:
        """Give a value to each variable that has none yet."""
        for variable in range(len(self.values), engine.variable_count()):
            if engine.variables[variable].role == Role.EQUALITY:
                self.values.push(self.equality_holds(engine, variable))
            elif is_defined_by_sums(engine, variable):
                self.values.push(self.least_value(engine, variable))
            else:
                self.values.push(self.switch_is_on(engine, variable))

    def equality_holds(self, engine: Problem, variable: int) -> bool:
        parent = engine.variables[variable].parent
        taken = engine.find_equality(view_of(parent), self.values[parent])
        return variable_of(taken) == variable

    def switch_is_on(self, engine: Problem, variable: int) -> bool:
        on = at_least(view_of(variable), 1)
        if len(engine.edges.sides[side_of(on)]) == 0 and len(engine.edges.sides[side_of(on) ^ 1]):
            return not self.edges_hold(engine, negate(on))
        return self.edges_hold(engine, on)

    def edges_hold(self, engine: Problem, condition: Literal) -> bool:
        for edge in engine.edges.sides[side_of(condition)]:
            if self.value_of(edge.target) < self.value_of(edge.origin):
                return False
        return True

    def least_value(self, engine: Problem, variable: int) -> int:
        """Not below what the sums demand, but not raised to its domain, which is to be checked."""
        least, is_first = 0, True
        for inequality in engine.recorded_sums:
            if bounds_from_below(inequality, variable):
                rest, weight = -inequality.bound, 1
                for term in inequality.terms:
                    if variable_of(term.view) == variable:
                        weight = term.coefficient
                    else:
                        rest += term.coefficient * self.value_of(term.view)
                demand = divide_up(rest, weight)
                least, is_first = demand if is_first else max(least, demand), False
        return least


def bounds_from_below(inequality: Inequality, variable: int) -> bool:
    """Whether the variable is the newest in the inequality, and is negated there."""
    is_negated = False
    for term in inequality.terms:
        if variable_of(term.view) > variable:
            return False
        is_negated = is_negated or (variable_of(term.view) == variable and is_mirrored(term.view))
    return is_negated


def is_defined_by_sums(engine: Problem, variable: int) -> bool:
    for index in range(len(engine.recorded_sums)):
        if bounds_from_below(engine.recorded_sums[index], variable):
            return True
    return False
