"""Timetabling for cumulative: no task may overlap a time at which the others leave no room."""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import NONE, Literal, View, negate
from solver.core.sorting import resort
from solver.core.trail import Entry
from solver.native import Span, Struct, Vec, entry
from solver.propagators.problem import Problem, Task
from solver.propagators.scheduling.shift_literals import Shifts
from solver.propagators.settings import CumulativeExplanation, CumulativeLiterals

NOBODY = -1


class Segment(Struct):
    """A stretch of time over which the same tasks are certain to run."""

    start: int
    end: int
    height: int


class Timeline(Struct):
    """The tasks and their profile, with time running in one direction."""

    tasks: Vec[Task]
    segments: Vec[Segment]


class Timetable(Struct):
    timelines: Vec[Timeline]  # forwards, then mirrored
    capacity: View
    style: CumulativeExplanation
    shifts: Shifts
    # By task: it is certain to use this height from `opens` until `closes`.
    opens: Vec[int]
    closes: Vec[int]
    heights: Vec[int]
    by_opening: Vec[int]
    by_closing: Vec[int]
    blockers: Vec[int]

    def propagate(self, engine: Problem) -> bool:
        forward = self.timelines[0]
        self.read_compulsory_parts(engine)
        peak = self.build_profile()
        if peak < 0:
            return True
        height, time = forward.segments[peak].height, middle_of(forward.segments[peak])
        if height > engine.lower(self.capacity):
            least = min(height, engine.upper(self.capacity) + 1)
            self.need_usage(engine, forward, NOBODY, time, time + 1, least, len(engine.entries))
            if not engine.deduce_lower(self.capacity, least):
                return False
        capacity = engine.upper(self.capacity)
        for index, task in enumerate(forward.tasks):
            if height + engine.upper(task.demand) <= capacity:
                continue
            is_present = engine.is_true(task.present)
            is_movable = not engine.is_fixed(task.start) or not engine.is_fixed(task.end)
            for direction in range(2 if is_present and is_movable else 0):
                if not self.sweep(engine, direction, index):
                    return False
            is_settled = is_present and engine.is_fixed(task.demand)
            if not is_settled and not self.limit_usage(engine, index):
                return False
        return True

    def read_compulsory_parts(self, engine: Engine) -> None:
        for index, task in enumerate(self.timelines[0].tasks):
            opens, closes = engine.upper(task.start), engine.lower(task.end)
            self.opens[index], self.closes[index] = opens, closes
            is_certain = opens < closes and engine.is_true(task.present)
            self.heights[index] = engine.lower(task.demand) if is_certain else 0
        resort(self.by_opening.all(), self.opens.all())
        resort(self.by_closing.all(), self.closes.all())

    def build_profile(self) -> int:
        """Returns the highest segment, or -1 if there is none."""
        segments, mirrored = self.timelines[0].segments, self.timelines[1].segments
        segments.clear()
        opened = time = height = highest = 0
        peak = -1
        for closing in self.by_closing:
            while self.heights[closing] > 0:
                while opened < len(self.opens) and self.heights[self.by_opening[opened]] == 0:
                    opened += 1
                opening = self.by_opening[min(opened, len(self.opens) - 1)]
                is_opening = opened < len(self.opens) and self.opens[opening] < self.closes[closing]
                event = self.opens[opening] if is_opening else self.closes[closing]
                if height > 0 and event > time:
                    if height > highest:
                        peak, highest = len(segments), height
                    segment = segments.add()
                    segment.start, segment.end, segment.height = time, event, height
                time = event
                if not is_opening:
                    height -= self.heights[closing]
                    break
                height += self.heights[opening]
                opened += 1
        mirrored.resize(len(segments))
        for place, segment in enumerate(segments):
            image = mirrored[len(segments) - 1 - place]
            image.start, image.end, image.height = -segment.end, -segment.start, segment.height
        return peak

    def sweep(self, engine: Problem, direction: int, index: int) -> bool:
        """Push a task's start past each segment that has no room for it."""
        timeline = self.timelines[direction]
        task = timeline.tasks[index]
        room = engine.upper(self.capacity) - engine.lower(task.demand)
        own_start = -self.closes[index] if direction else self.opens[index]
        own_end = -self.opens[index] if direction else self.closes[index]
        first = first_ending_after(timeline.segments.all(), engine.lower(task.start))
        for segment in timeline.segments.part(first, len(timeline.segments) - first):
            if segment.start >= engine.lower(task.end):
                break
            is_own = own_start <= segment.start < own_end
            if segment.height - (self.heights[index] if is_own else 0) > room:
                if self.shifts.is_on and self.imply_shift(engine, direction, index, segment):
                    return not engine.failed
                if not self.push_past(engine, task, 2 * index + direction, segment):
                    return False
        return True

    def push_past(self, engine: Engine, task: Task, subject: int, segment: Segment) -> bool:
        """An entry's payload is the time from which the task is blocked."""
        length = engine.lower(task.duration)
        while engine.lower(task.start) < min(segment.end, engine.lower(task.end)):
            blocked = min(segment.end, engine.lower(task.end)) - 1
            cleared = blocked + 1
            if length > 0 and self.style != CumulativeExplanation.POINTWISE:
                blocked, cleared = segment.start, segment.end
            elif (
                length > 0
                and segment.end - blocked > engine.thresholds.most_pointwise_steps * length
            ):
                cleared = segment.end
            if not engine.raise_lower(task.start, cleared, subject, blocked):
                return False
        return True

    def explain(self, engine: Engine, made: Entry, needed: Literal, position: int) -> None:
        timeline, index, blocked = self.timelines[made.index & 1], made.index >> 1, made.payload
        task = timeline.tasks[index]
        cleared = max(needed - task.start, blocked + 1)
        if self.style == CumulativeExplanation.BIG_STEP:
            cleared = max(made.literal - task.start, cleared)
        if cleared > blocked + 1:
            engine.need_lower(task.duration, 1)
        is_naive = self.style == CumulativeExplanation.NAIVE
        engine.need_lower(
            task.end, engine.lower_before(task.end, position) if is_naive else blocked + 1
        )
        self.need_no_room(engine, timeline, index, blocked, cleared, position)

    def need_no_room(
        self, engine: Engine, timeline: Timeline, index: int, start: int, end: int, position: int
    ) -> None:
        task = timeline.tasks[index]
        demand = engine.lower_before(task.demand, position)
        capacity = engine.upper_before(self.capacity, position)
        engine.need(task.present)
        engine.need_lower(task.demand, demand)
        engine.need_upper(self.capacity, capacity)
        self.need_usage(engine, timeline, index, start, end, capacity - demand + 1, position)

    def need_usage(
        self,
        engine: Engine,
        timeline: Timeline,
        spared: int,
        start: int,
        end: int,
        usage: int,
        position: int,
    ) -> None:
        """Why other tasks use this much throughout start..end. Leaves them in `blockers`."""
        self.blockers.clear()
        excess = -usage
        for index, task in enumerate(timeline.tasks):
            if engine.lower(task.end) < end or engine.upper(task.start) > start or index == spared:
                continue
            covers = engine.lower_before(task.end, position) >= end
            covers = covers and engine.upper_before(task.start, position) <= start
            if covers and engine.was_true(task.present, position):
                self.blockers.push(index)
                excess += engine.lower_before(task.demand, position)
        assert excess >= 0
        kept = 0
        for index in self.blockers:
            task = timeline.tasks[index]
            demand = engine.lower_before(task.demand, position)
            if demand <= excess:
                excess -= demand
                continue
            self.blockers[kept] = index
            kept += 1
            engine.need(task.present)
            engine.need_lower(task.demand, demand)
            is_naive = self.style == CumulativeExplanation.NAIVE
            engine.need_lower(
                task.end, engine.lower_before(task.end, position) if is_naive else end
            )
            engine.need_upper(
                task.start, engine.upper_before(task.start, position) if is_naive else start
            )
        self.blockers.truncate(kept)

    def limit_usage(self, engine: Engine, index: int) -> bool:
        """A task that would certainly overlap a segment must fit beside it, or be absent."""
        timeline = self.timelines[0]
        task, capacity = timeline.tasks[index], engine.upper(self.capacity)
        opens, closes = self.opens[index], self.closes[index]
        if opens >= closes or engine.is_false(task.present):
            return True
        is_present = engine.is_true(task.present)
        for segment in timeline.segments:
            others = segment.height - self.heights[index]
            demand = engine.upper(task.demand) if is_present else engine.lower(task.demand)
            if segment.end <= opens or segment.start >= closes or others + demand <= capacity:
                continue
            time = max(segment.start, opens)
            self.need_usage(engine, timeline, index, time, time + 1, others, len(engine.entries))
            engine.need_upper(task.start, time)
            engine.need_lower(task.end, time + 1)
            engine.need_upper(self.capacity, capacity)
            if not is_present:
                engine.need_lower(task.demand, demand)
                return engine.deduce(negate(task.present))
            engine.need(task.present)
            if not engine.deduce_upper(task.demand, capacity - others):
                return False
        return True

    def imply_shift(self, engine: Problem, direction: int, index: int, segment: Segment) -> bool:
        """Imply that the task starts after one of its blockers ends, if that can do the push."""
        timeline = self.timelines[direction]
        task = timeline.tasks[index]
        if engine.lower(task.duration) == 0:
            return False
        time = min(segment.end, engine.lower(task.end)) - 1
        engine.need_lower(task.duration, 1)
        engine.need_lower(task.end, time + 1)
        self.need_no_room(engine, timeline, index, time, time + 1, len(engine.entries))
        shift = self.shifts.literal(
            engine, timeline.tasks.all(), direction, index, self.blockers.all()
        )
        if shift == NONE or engine.is_true(shift):
            engine.premises.clear()
            return False
        engine.deduce(shift)
        return True


def middle_of(segment: Segment) -> int:
    return (segment.start + segment.end - 1) >> 1


def first_ending_after(segments: Span[Segment], time: int) -> int:
    low, high = 0, len(segments)
    while low < high:
        middle = (low + high) >> 1
        if segments[middle].end <= time:
            low = middle + 1
        else:
            high = middle
    return low


@entry
def post_timetable(problem: Problem, tasks: Span[Task], capacity: View) -> None:
    box = problem.add_propagator(Timetable.propagate, Timetable.explain, Priority.GLOBAL)
    table = box.create(Timetable)
    table.capacity, table.style = capacity, problem.settings.cumulative_explanation
    table.shifts.is_on = problem.settings.cumulative_literals != CumulativeLiterals.OFF
    for column in (table.opens, table.closes, table.heights):
        column.resize(len(tasks))
    table.timelines.add().tasks.assign(tasks)
    table.timelines.add().tasks.assign(tasks)
    problem.wake_on_upper(capacity)
    for index, task in enumerate(tasks):
        table.timelines[1].tasks[index].mirror()
        table.by_opening.push(index)
        table.by_closing.push(index)
        problem.wake_on_upper(task.start)
        problem.wake_on_lower(task.end)
        if not problem.is_fixed(task.duration):
            problem.wake_on_lower(task.duration)
        problem.wake_on_lower(task.demand)
        problem.wake_on_true(task.present)
