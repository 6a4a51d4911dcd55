"""Products, and the quotients and remainders built on them."""

from solver.core.agenda import Priority
from solver.core.arithmetic import divide_up, saturating_product
from solver.core.domains import Role, seen_through
from solver.core.engine import Engine
from solver.core.literal import (
    FALSE,
    NO_VIEW,
    TRUE,
    View,
    constant,
    minus,
    negate,
    plus,
    variable_of,
)
from solver.core.reasons import no_lazy_reason
from solver.native import Struct, entry
from solver.propagators.difference import post_equal, post_leq
from solver.propagators.linear import post_inequality
from solver.propagators.minimum import post_maximum
from solver.propagators.power import post_power
from solver.propagators.problem import Problem
from solver.propagators.sums import post_equation
from solver.propagators.values import remove_range


def unsigned(engine: Engine, view: View) -> View:
    """The view or its negation, whichever is not negative; NO_VIEW while the sign is open."""
    if engine.lower(view) >= 0:
        return view
    return minus(view) if engine.upper(view) <= 0 else NO_VIEW


class Product(Struct):
    left: View
    right: View
    result: View

    def propagate(self, engine: Engine) -> bool:
        left, right = unsigned(engine, self.left), unsigned(engine, self.right)
        if left == NO_VIEW or right == NO_VIEW:
            return (
                bound_by_corners(engine, self.left, self.right, self.result)
                and bound_by_corners(engine, minus(self.left), self.right, minus(self.result))
                and divide_any(engine, self.left, self.right, self.result)
                and divide_any(engine, self.right, self.left, self.result)
            )
        same_signs = (left == self.left) == (right == self.right)
        result = self.result if same_signs else minus(self.result)
        return (
            multiply(engine, left, right, result)
            and divide(engine, left, right, result)
            and divide(engine, right, left, result)
        )


def multiply(engine: Engine, left: View, right: View, result: View) -> bool:
    """Neither factor is negative."""
    least = saturating_product(engine.lower(left), engine.lower(right))
    if least > engine.lower(result):
        engine.need_lower(left, engine.lower(left) if least else 0)
        engine.need_lower(right, engine.lower(right) if least else 0)
        if not engine.deduce_lower(result, least):
            return False
    most = saturating_product(engine.upper(left), engine.upper(right))
    if most >= engine.upper(result):
        return True
    engine.need_lower(left, 0)
    engine.need_lower(right, 0)
    if most > 0 or engine.upper(left) == 0:
        engine.need_upper(left, engine.upper(left))
    if engine.upper(left) > 0:
        engine.need_upper(right, engine.upper(right))
    return engine.deduce_upper(result, most)


def divide(engine: Engine, factor: View, other: View, result: View) -> bool:
    """Bound a factor, when neither factor is negative."""
    low, high = engine.lower(other), engine.upper(other)
    if high > 0 and engine.lower(result) > saturating_product(engine.lower(factor), high):
        least = divide_up(engine.lower(result), high)
        engine.need_lower(result, (least - 1) * high + 1)
        engine.need_lower(other, 0)
        engine.need_upper(other, high)
        if not engine.deduce_lower(factor, least):
            return False
    if low == 0 or engine.upper(result) >= saturating_product(engine.upper(factor), low):
        return True
    most = engine.upper(result) // low
    engine.need_upper(result, (most + 1) * low - 1)
    engine.need_lower(other, low)
    return engine.deduce_upper(factor, most)


def bound_by_corners(engine: Engine, left: View, right: View, result: View) -> bool:
    least = engine.upper(result) + 1
    for first in (engine.lower(left), engine.upper(left)):
        for second in (engine.lower(right), engine.upper(right)):
            least = min(least, saturating_product(first, second))
    if least <= engine.lower(result):
        return True
    engine.need_bounds(left)
    engine.need_bounds(right)
    return engine.deduce_lower(result, least)


def divide_any(engine: Engine, factor: View, other: View, result: View) -> bool:
    """Bound a factor of either sign, when the other factor cannot be zero."""
    if engine.upper(other) < 0:
        other, result = minus(other), minus(result)
    if engine.lower(other) <= 0:
        return True
    for _ in range(2):
        top = engine.upper(result)
        most = max(top // engine.lower(other), top // engine.upper(other))
        if most < engine.upper(factor):
            engine.need_bounds(other)
            engine.need_upper(result, top)
            if not engine.deduce_upper(factor, most):
                return False
        factor, result = minus(factor), minus(result)
    return True


@entry
def post_product(problem: Problem, left: View, right: View, result: View) -> None:
    if problem.width(left) > problem.width(right):
        left, right = right, left
    is_switch = problem.lower(left) == 0 and problem.upper(left) == 1
    if problem.is_fixed(left):
        problem.add_term(problem.lower(left), right)
        problem.add_term(-1, result)
        post_equation(problem, 0, TRUE)
    elif left == right:
        post_power(problem, left, constant(2), result)
    elif is_switch and problem.lower(right) >= 0:
        on = problem.geq(left, 1)
        problem.require(problem.geq(result, 0))
        problem.implies(negate(on), problem.leq(result, 0))
        post_leq(problem, result, right, TRUE)
        post_leq(problem, right, result, on)
    elif is_switch:
        post_equal(problem, result, right, problem.geq(left, 1))
        post_equal(problem, result, constant(0), problem.leq(left, 0))
    elif can_scale(problem, left, right):
        post_scaling(problem, left, right, result)
    elif can_scale(problem, right, left):
        post_scaling(problem, right, left, result)
    else:
        box = problem.add_propagator(Product.propagate, no_lazy_reason, Priority.LINEAR)
        product = box.create(Product)
        product.left, product.right, product.result = left, right, result
        for view in (left, right, result):
            problem.wake_on_bounds(view)


def can_scale(problem: Problem, parameter: View, factor: View) -> bool:
    is_parameter = problem.variables[variable_of(parameter)].role == Role.PARAMETER
    return is_parameter and problem.lower(factor) >= 0


def post_scaling(problem: Problem, parameter: View, factor: View, result: View) -> None:
    """A parameter acts as a coefficient, and only adds its bound to the explanations."""
    value = seen_through(parameter, problem.phases[variable_of(parameter)])
    for sign in (1, -1):
        condition = problem.geq(parameter, value) if sign > 0 else problem.leq(parameter, value)
        problem.add_term(sign * value, factor)
        problem.add_term(-sign, result)
        post_inequality(problem, 0, condition)


@entry
def post_absolute(problem: Problem, view: View, result: View) -> None:
    problem.require(problem.geq(result, 0))
    both = problem.scratch.take_views(2)
    both[0], both[1] = view, minus(view)
    post_maximum(problem, result, both)
    post_leq(problem, result, view, problem.geq(view, 0))
    post_leq(problem, result, minus(view), problem.leq(view, 0))


@entry
def post_division(
    problem: Problem, dividend: View, divisor: View, quotient: View, remainder: View
) -> None:
    """Truncating division. The quotient or the remainder may be NO_VIEW, if nothing needs it."""
    remove_range(problem, divisor, 0, 0)
    low, high = min(problem.lower(dividend), 0), max(problem.upper(dividend), 0)
    largest = max(-problem.lower(divisor), problem.upper(divisor), 1)
    if remainder == NO_VIEW:
        remainder = problem.new_variable(max(low, 1 - largest), min(high, largest - 1))
    if quotient == NO_VIEW:
        quotient = problem.new_variable(-max(-low, high), max(-low, high))
    if problem.lower(divisor) > 0:
        problem.require_between(quotient, low // problem.lower(divisor), high)
    size = unsigned(problem, divisor)
    if size == NO_VIEW:
        size = problem.new_variable(1, largest)
        post_absolute(problem, divisor, size)
    post_leq(problem, plus(remainder, 1), size, TRUE)
    post_leq(problem, plus(minus(remainder), 1), size, TRUE)
    problem.clause(problem.leq(dividend, -1), problem.geq(remainder, 0), FALSE)
    problem.clause(problem.geq(dividend, 1), problem.leq(remainder, 0), FALSE)
    if problem.is_fixed(divisor):
        bound = max(-low, high) // max(abs(problem.lower(divisor)), 1)
        problem.require_between(quotient, -bound, bound)
        problem.add_term(problem.lower(divisor), quotient)
    else:
        whole = problem.new_variable(low, high)
        post_product(problem, divisor, quotient, whole)
        problem.add_term(1, whole)
    problem.add_term(1, remainder)
    problem.add_term(-1, dividend)
    post_equation(problem, 0, TRUE)
