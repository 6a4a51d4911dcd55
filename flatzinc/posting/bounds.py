"""The range of each variable before it has a place in the engine, which may be unlimited."""

from flatzinc.posting.sums import Sum
from flatzinc.reader.call import Call
from flatzinc.reader.columns import UNBOUNDED, Operand, Range, Type, index_of, is_variable
from solver.core.arithmetic import clamp
from solver.core.literal import LARGEST
from solver.native import Vec, entry

ENDLESS = 2**61  # a bound this far out stands for none


class Bounds(Call):
    ranges: Vec[Range]  # by variable
    is_limited: Vec[bool]  # by variable: it has a bound, though perhaps too large to hold
    sum: Sum
    has_changed: bool
    is_empty: bool  # some variable has no value left

    @entry
    def declare(self) -> None:
        self.ranges.resize(len(self.model.variables))
        self.is_limited.reset(len(self.ranges), False)
        self.is_empty = False
        for number, variable in enumerate(self.model.variables):
            own = self.ranges[number]
            own.low, own.high = 0, int(variable.type == Type.BOOL)
            if variable.type == Type.INT and variable.domain == UNBOUNDED:
                own.low, own.high = -ENDLESS, ENDLESS
            elif variable.type == Type.INT:
                parts = self.model.ranges_of(variable.domain)
                if len(parts) == 0:
                    self.is_empty = True
                    continue
                own.low = clamp(parts[0].low, -ENDLESS, ENDLESS - 1)
                own.high = clamp(parts[len(parts) - 1].high, 1 - ENDLESS, ENDLESS)

    def low(self, operand: Operand) -> int:
        if is_variable(operand):
            return self.ranges[index_of(operand)].low
        return clamp(index_of(operand), -ENDLESS, ENDLESS - 1)

    def high(self, operand: Operand) -> int:
        if is_variable(operand):
            return self.ranges[index_of(operand)].high
        return clamp(index_of(operand), 1 - ENDLESS, ENDLESS)

    def magnitude(self, operand: Operand) -> int:
        return max(-self.low(operand), self.high(operand))

    @entry
    def limit(self, operand: Operand, low: int, high: int) -> None:
        if not is_variable(operand):
            return
        own = self.ranges[index_of(operand)]
        low, high = clamp(low, own.low, ENDLESS - 1), max(min(high, own.high), 1 - ENDLESS)
        if low > high:
            self.is_empty = True
        elif low > own.low or high < own.high:
            own.low, own.high, self.has_changed = low, high, True

    def note_result(self) -> None:
        """The third argument is a function of the first two."""
        largest = max(self.magnitude(self.operand(0)), self.magnitude(self.operand(1)))
        if largest < ENDLESS and is_variable(self.operand(2)):
            self.is_limited[index_of(self.operand(2))] = True

    @entry
    def next_wide(self, start: int) -> int:
        """The first variable from this one on whose range the engine cannot hold, or -1."""
        for number in range(start, len(self.ranges)):
            if self.ranges[number].low < -LARGEST or self.ranges[number].high > LARGEST:
                return number
        return -1

    @entry
    def narrow_all(self, backwards: bool) -> bool:
        """One pass over the constraints. Returns whether it changed anything."""
        self.has_changed, count = False, len(self.model.constraints)
        for step in range(count):
            self.enter(count - 1 - step if backwards else step)
            if self.rule.can_narrow:
                self.rule.narrow(self)
        return self.has_changed and not self.is_empty
