"""result = base ** exponent. A negative exponent means 1 div (base ** -exponent)."""

from solver.core.agenda import Priority
from solver.core.arithmetic import saturating_product
from solver.core.engine import Engine
from solver.core.literal import FALSE, View, minus, negate
from solver.core.reasons import no_lazy_reason
from solver.native import Struct, entry
from solver.propagators.problem import Problem
from solver.propagators.values import equals

LARGEST_EXPONENT = 40  # of any base but -1, 0 and 1, for the result to be in range
SATURATING_EXPONENT = 62  # the same, for the power to reach INFINITY; even, so signs are kept


def power(base: int, exponent: int) -> int:
    """Saturates. Zero must not have a negative exponent."""
    if abs(base) == 1:
        return base if exponent % 2 else 1
    if exponent < 0 or base == 0:
        return int(exponent == 0)
    result = 1
    for _ in range(min(exponent, SATURATING_EXPONENT + exponent % 2)):
        result = saturating_product(result, base)
    return result


def first_reaching(low: int, high: int, exponent: int, goal: int) -> int:
    """The least base in low..high whose power, which rises there, reaches the goal; or high + 1."""
    high += 1
    while low < high:
        middle = (low + high) >> 1
        if power(middle, exponent) >= goal:
            high = middle
        else:
            low = middle + 1
    return low


class Power(Struct):
    base: View
    exponent: View
    result: View

    def propagate(self, engine: Engine) -> bool:
        if not engine.is_fixed(self.exponent):
            return True
        base, result, exponent = self.base, self.result, engine.lower(self.exponent)
        if exponent <= 0:
            return self.evaluate(engine, exponent)
        if exponent % 2 == 1:
            is_consistent = self.raise_result(engine, base, result)
            return is_consistent and self.raise_result(engine, minus(base), minus(result))
        if not self.limit_base(engine, base) or not self.limit_base(engine, minus(base)):
            return False
        largest = max(-engine.lower(base), engine.upper(base))
        if power(largest, exponent) < engine.upper(result):
            engine.need_bounds(base)
            engine.need_bounds(self.exponent)
            if not engine.deduce_upper(result, power(largest, exponent)):
                return False
        return self.raise_even(engine, base) and self.raise_even(engine, minus(base))

    def evaluate(self, engine: Engine, exponent: int) -> bool:
        """The exponent is not positive, so the result is the same for all large bases."""
        low, high = engine.lower(self.base), engine.upper(self.base)
        if low < high and exponent < 0 and low <= 1 and high >= -1:
            return True
        value = power(low, exponent)
        engine.need_bounds(self.exponent)
        engine.need_bounds(self.base)
        reason = engine.store_reason()
        return engine.fix_stored(self.result, value, reason)

    def raise_result(self, engine: Engine, base: View, result: View) -> bool:
        """Lower bounds in both directions, where the power rises with the base."""
        exponent, low = engine.lower(self.exponent), engine.lower(base)
        least = power(low, exponent)
        if least == engine.lower(result):
            return True
        engine.need_bounds(self.exponent)
        engine.need_lower(base, low)
        if least > engine.lower(result):
            return engine.deduce_lower(result, least)
        engine.need_lower(result, engine.lower(result))
        reaching = first_reaching(low, engine.upper(base), exponent, engine.lower(result))
        return engine.deduce_lower(base, reaching)

    def raise_even(self, engine: Engine, base: View) -> bool:
        return engine.lower(base) < 0 or self.raise_result(engine, base, self.result)

    def limit_base(self, engine: Engine, base: View) -> bool:
        exponent, top = engine.lower(self.exponent), engine.upper(self.result)
        if engine.upper(base) < 0 or power(engine.upper(base), exponent) <= top:
            return True
        engine.need_bounds(self.exponent)
        engine.need_upper(self.result, top)
        if top < 0:
            return engine.deduce(FALSE)
        too_large = first_reaching(0, engine.upper(base), exponent, top + 1)
        return engine.deduce_upper(base, too_large - 1)


@entry
def post_power(problem: Problem, base: View, exponent: View, result: View) -> None:
    if problem.lower(exponent) < 0:
        problem.implies(problem.leq(exponent, -1), negate(equals(problem, base, 0)))
    in_range = problem.leq(exponent, LARGEST_EXPONENT)
    problem.implies(problem.geq(base, 2), in_range)
    problem.implies(problem.leq(base, -2), in_range)
    if problem.is_fixed(exponent) and problem.lower(exponent) % 2 == 0:
        problem.require(problem.geq(result, 0))
    state = problem.add_propagator(Power.propagate, no_lazy_reason, Priority.LINEAR).create(Power)
    state.base, state.exponent, state.result = base, exponent, result
    for view in (base, exponent, result):
        problem.wake_on_bounds(view)
