"""The dual ratio test, with bound flipping and Harris's tolerance."""

import math

from solver.lp.iterate import DUAL_TOLERANCE, NONE, Iterate
from solver.lp.matrix import PivotRow
from solver.native import Struct, Vec, entry, i32

FEW_BREAKPOINTS = 16  # more than these are first halved, so that a long step takes linear time
GOOD_PIVOT = 0.1  # a step is cut short sooner than end on less than this share of a passed pivot


class Breakpoint(Struct):
    """The dual step at which a variable's reduced cost changes sign."""

    variable: int
    pivot: float  # in magnitude
    step: float
    relaxed_step: float  # at which the wrong sign reaches the tolerance
    drop: float  # in the dual objective's slope, if the variable flips


class RatioTest(Struct):
    flips: Vec[i32]  # the variables that the chosen step passes
    eligible: Vec[i32]
    points: Vec[Breakpoint]
    order: Vec[i32]  # of the points: the passed ones come first
    passed: int
    slope: float  # after the passed ones
    work: int

    @entry
    def choose(
        self, state: Iterate, row: PivotRow, sign: float, slope: float, least_pivot: float
    ) -> int:
        """The entering variable, or NONE if the dual is unbounded.

        The leaving variable is `slope` above its bounds if `sign` is 1, and below them if it is -1.
        """
        self.slope, self.passed = slope, 0
        self.flips.clear()
        self.find_breakpoints(state, row, self.find_eligible(state, row, sign, least_pivot))
        end = self.narrow()
        while self.passed < end:
            reach = math.inf
            for place in range(self.passed, end):
                reach = min(reach, self.point(place).relaxed_step)
            group_end, drop = self.partition(end, reach)
            if drop >= self.slope or (group_end == end and end < len(self.order)):
                return self.finish(group_end)
            self.passed = group_end
            self.slope -= drop
        return NONE

    def point(self, place: int) -> Breakpoint:
        return self.points[self.order[place]]

    def find_eligible(self, state: Iterate, row: PivotRow, sign: float, least_pivot: float) -> int:
        """List the variables whose reduced costs move towards zero, without branching."""
        values, direction = row.values.all(), state.direction.all()
        self.eligible.resize(len(values))
        eligible, count = self.eligible.all(), 0
        if row.is_dense:
            for variable in range(len(direction)):
                eligible[count] = variable
                count += sign * values[variable] * direction[variable] > least_pivot
            self.work += len(direction)
        else:
            for variable in row.support():
                eligible[count] = variable
                count += sign * values[variable] * direction[variable] > least_pivot
            self.work += 2 * row.count
        return count

    def find_breakpoints(self, state: Iterate, row: PivotRow, count: int) -> None:
        """Those beyond one that uses up the whole slope by itself are left out."""
        self.points.clear()
        reach = math.inf
        for variable in self.eligible.part(0, count):
            pivot = abs(row.values[variable])
            gap = state.reduced[variable] * state.direction[variable]
            if gap <= reach * pivot and abs(gap) + pivot < math.inf:
                point = self.points.add()
                point.variable, point.pivot, point.step = variable, pivot, gap / pivot
                point.relaxed_step = max(gap + DUAL_TOLERANCE, 0.0) / pivot
                point.drop = pivot * (state.high[variable] - state.low[variable])
                if point.drop >= self.slope:
                    reach = min(reach, point.relaxed_step)
        self.order.clear()
        for index, point in enumerate(self.points):
            if point.step <= reach:
                self.order.push(index)
        self.work += 2 * count + 6 * len(self.points)

    def partition(self, end: int, reach: float) -> tuple[int, float]:
        """Bring the open points within reach to the front. Gives their end and their drop."""
        order, front, drop = self.order.all(), self.passed, 0.0
        for place in range(self.passed, end):
            point = self.point(place)
            if point.step <= reach:
                order[front], order[place] = order[place], order[front]
                front += 1
                drop += point.drop
        self.work += 3 * (end - self.passed)
        return front, drop

    def narrow(self) -> int:
        """As quickselect does. Gives the end of the points among which the slope runs out."""
        end = len(self.order)
        while end - self.passed > FEW_BREAKPOINTS:
            middle = (self.passed + end) // 2
            reach = min(self.point(middle).relaxed_step, self.point(end - 1).relaxed_step)
            front, drop = self.partition(end, reach)
            if front == end:
                break
            if drop >= self.slope:
                end = front
            else:
                self.passed = front
                self.slope -= drop
        return end

    def finish(self, group_end: int) -> int:
        """Take the largest pivot of the last group, or an earlier one if that is poor."""
        best = self.point(self.passed)
        for place in range(self.passed + 1, group_end):
            if self.point(place).pivot > best.pivot:
                best = self.point(place)
        largest = 0.0
        for place in range(self.passed):
            largest = max(largest, self.point(place).pivot)
        enough = GOOD_PIVOT * min(largest, 1.0)
        if best.pivot < enough:
            for place in range(self.passed):
                point = self.point(place)
                if point.pivot >= enough and (best.pivot < enough or point.step > best.step):
                    best = point
        for place in range(self.passed):
            if self.point(place).step < best.step:
                self.flips.push(self.point(place).variable)
        return best.variable
