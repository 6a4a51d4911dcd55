"""Half of an inverse that is too large for literals: forward[i] = j implies backward[j] = i."""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import NONE, View, minus, negate
from solver.core.reasons import no_lazy_reason
from solver.native import Span, Struct, Vec, entry
from solver.propagators.problem import Problem


class Channel(Struct):
    forward: Vec[View]
    backward: Vec[View]

    def propagate(self, engine: Engine) -> bool:
        pause_at = engine.work + engine.thresholds.longest_propagation
        for row, view in enumerate(self.forward):
            if engine.work > pause_at:  # only moving a bound is work, and that wakes it again
                return True
            if not self.find_support(engine, row, 1) or not self.find_support(engine, row, -1):
                return False
            partner = self.backward[engine.lower(view)]
            if engine.is_fixed(view) and not engine.is_fixed_at(partner, row):
                engine.need_value(view)
                if not engine.fix_stored(partner, row, engine.store_reason()):
                    return False
        return True

    def find_support(self, engine: Engine, row: int, sign: int) -> bool:
        """Move the lower bound, or with a negative sign the upper, to a willing partner."""
        view = self.forward[row] if sign > 0 else minus(self.forward[row])
        while not engine.contains(self.backward[sign * engine.lower(view)], row):
            low = engine.lower(view)
            engine.work += 4
            need_absence(engine, self.backward[sign * low], row)
            engine.need_lower(view, low)
            if not engine.deduce_lower(view, low + 1):
                return False
        return True


def need_absence(engine: Engine, view: View, value: int) -> None:
    """Why the view cannot take the value. A gap needs no premise."""
    equality = engine.find_equality(view, value)
    if equality != NONE and engine.is_false(equality):
        engine.need(negate(equality))
    elif engine.lower(view) > value:
        engine.need_lower(view, value + 1)
    elif engine.upper(view) < value:
        engine.need_upper(view, value - 1)


@entry
def post_channel(problem: Problem, forward: Span[View], backward: Span[View]) -> None:
    """The values of `forward` must be places in `backward`."""
    box = problem.add_propagator(Channel.propagate, no_lazy_reason, Priority.LINEAR)
    channel = box.create(Channel)
    channel.forward.assign(forward)
    channel.backward.assign(backward)
    for view in forward:
        problem.wake_on_bounds(view)
    for view in backward:
        problem.wake_on_bounds(view)
