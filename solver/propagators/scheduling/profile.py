"""The usage of a resource over time, by the compulsory parts of its tasks."""

from solver.core.literal import INFINITY
from solver.native import Struct, Vec, i32


class Profile(Struct):
    """Segment k lasts from times[k] until times[k + 1], and the same parts cover all of it."""

    times: Vec[int]
    heights: Vec[int]
    uses: Vec[i32]  # how many parts start or end at each time

    def initialise(self) -> None:
        self.times.push(-INFINITY)
        self.times.push(INFINITY)
        self.heights.resize(2)
        self.uses.resize(2)

    def segment_at(self, time: int) -> int:
        times = self.times.all()
        first, count = 0, len(times) - 1
        while count > 1:
            half = count >> 1
            first += half if times[first + half] <= time else 0
            count -= half
        return first

    def add(self, start: int, end: int, height: int) -> None:
        first = self.split_at(start)
        self.lift(first, self.split_at(end), height)

    def remove(self, start: int, end: int, height: int) -> None:
        first, after = self.segment_at(start), self.segment_at(end)
        self.lift(first, after, -height)
        self.release(after)
        self.release(first)

    def lift(self, first: int, after: int, height: int) -> None:
        heights = self.heights.part(first, after - first)
        for segment in range(len(heights)):
            heights[segment] += height

    def split_at(self, time: int) -> int:
        """The segment that now starts at this time."""
        segment = self.segment_at(time)
        if self.times[segment] < time:
            self.times.push(0)
            self.heights.push(0)
            self.uses.push(0)
            times, heights, uses = self.times.all(), self.heights.all(), self.uses.all()
            for moved in range(len(times) - 1, segment, -1):
                times[moved], heights[moved] = times[moved - 1], heights[moved - 1]
                uses[moved] = uses[moved - 1]
            segment += 1
            times[segment], uses[segment] = time, 0
        self.uses[segment] += 1
        return segment

    def release(self, segment: int) -> None:
        self.uses[segment] -= 1
        if self.uses[segment] == 0:
            self.times.remove(segment, 1)
            self.heights.remove(segment, 1)
            self.uses.remove(segment, 1)

    def peak(self) -> int:
        highest = 0
        for height in self.heights:
            highest = max(highest, height)
        return highest

    def middle_of_first(self, height: int) -> int:
        """A time in the first segment that has this height."""
        segment = 0
        while self.heights[segment] != height:
            segment += 1
        return (self.times[segment] + self.times[segment + 1] - 1) >> 1
