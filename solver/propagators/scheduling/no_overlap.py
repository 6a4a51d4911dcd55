"""Many boxes that do not overlap, with no Boolean for a pair until a conflict is about it.

Two boxes have four ways to lie apart: either one ends before the other starts, along either axis.
When the bounds leave one way, it is enforced. Tasks are boxes that always overlap on one axis.
"""

from solver.core.agenda import Priority
from solver.core.clauses import PERMANENT
from solver.core.engine import Engine
from solver.core.literal import (
    INFINITY,
    MOST_VARIABLES,
    NONE,
    TRUE,
    Literal,
    View,
    constant,
    margin_of,
    minus,
    negate,
)
from solver.core.tables import Table
from solver.core.trail import Entry
from solver.native import Span, Struct, Vec, count_bits, entry
from solver.propagators.problem import Problem, Task
from solver.propagators.scheduling.windows import (
    BLOCK,
    Changes,
    Windows,
    blocks_for,
    lowest_bit,
    mark,
)
from solver.propagators.values import SPARE_VARIABLES

WAYS = 4  # twice the axis, plus one if the second box of the pair comes first
NO_WAY = -1
FOR_START, FOR_END, FOR_BOOLEAN = 0, WAYS, 2 * WAYS  # an entry's index is one of these plus a way
WANTED = -1  # in place of a pair's Booleans


class Reach(Struct):
    """Along one axis, the window of a box, or the least and greatest bounds of several."""

    earliest_start: int
    latest_start: int  # the least
    earliest_end: int  # the greatest
    latest_end: int

    def reset(self) -> None:
        self.earliest_start = self.latest_start = INFINITY
        self.earliest_end = self.latest_end = -INFINITY

    def include(self, windows: Windows, index: int) -> None:
        self.earliest_start = min(self.earliest_start, windows.earliest_start[index])
        self.latest_start = min(self.latest_start, windows.latest_start[index])
        self.earliest_end = max(self.earliest_end, windows.earliest_end[index])
        self.latest_end = max(self.latest_end, windows.latest_end[index])


class Axis(Struct):
    sides: Vec[Task]  # of the boxes; a box is present if its first side is
    windows: Windows
    reach: Reach  # of the boxes whose rivals are being looked for

    def closed_ways(self, index: int) -> int:
        """How many of this axis's two ways are closed, or far less if one of them holds."""
        windows, reach = self.windows, self.reach
        closed = int(reach.earliest_end > windows.latest_start[index])
        closed += int(windows.earliest_end[index] > reach.latest_start)
        may_meet = (reach.latest_end > windows.earliest_start[index]) & (
            windows.latest_end[index] > reach.earliest_start
        )
        return closed - WAYS * (1 - int(may_meet))  # a branch would spoil the vector loop


class NoOverlap(Struct):
    axes: Vec[Axis]
    is_flat: bool  # the boxes are tasks
    changes: Changes
    unchecked: Vec[int]  # by block, a bit for each box; a conflict leaves some for the next call
    rivals: Vec[int]  # the same, for the boxes that may clash with those
    pushed: Vec[int]  # the same, for the next call, as a push may be undone before it is seen
    pairs: Table  # from a pair to WANTED, or to one more than where its ways are
    ways: Vec[Literal]

    def propagate(self, engine: Problem) -> bool:
        self.changes.collect(engine)
        for index in self.changes.tasks:
            for axis in self.axes:
                axis.windows.read(engine, index, axis.sides[index])
            mark(self.unchecked, index)
        # A clash is between an unchecked box and a rival, so it is enough to scan for either kind.
        boxes = self.rivals if self.has_fewer_rivals() else self.unchecked
        for block, mask in enumerate(boxes):
            while mask:
                if not self.check(engine, BLOCK * block + lowest_bit(mask)):
                    return False
                mask &= mask - 1
        self.unchecked.assign(self.pushed.all())
        self.pushed.reset(len(self.pushed), 0)
        return True

    def has_fewer_rivals(self) -> bool:
        """Finds the rivals of all the unchecked boxes in one scan."""
        surplus = 0
        self.reset_reach()
        for block, mask in enumerate(self.unchecked):
            surplus += count_bits(mask)
            while mask:
                self.extend_reach(BLOCK * block + lowest_bit(mask))
                mask &= mask - 1
        if surplus <= 1:
            return False
        for block in range(len(self.rivals)):
            self.rivals[block] = self.rivals_in(block)
            surplus -= count_bits(self.rivals[block])
        return surplus > 0

    def reset_reach(self) -> None:
        for axis in self.axes:
            axis.reach.reset()

    def extend_reach(self, index: int) -> None:
        for axis in self.axes:
            axis.reach.include(axis.windows, index)

    def rivals_in(self, block: int) -> int:
        """The boxes that have at most one way left to avoid the reach, and may not take it."""
        across, down, mask = self.axes[0], self.axes[1], 0
        for lane in range(BLOCK):
            index = BLOCK * block + lane
            mask |= int(across.closed_ways(index) + down.closed_ways(index) >= WAYS - 1) << lane
        return mask

    def check(self, engine: Problem, index: int) -> bool:
        self.reset_reach()
        self.extend_reach(index)
        engine.work += 4 * len(self.unchecked)
        for block in range(len(self.unchecked)):
            mask = self.rivals_in(block)
            while mask:
                other = BLOCK * block + lowest_bit(mask)
                mask &= mask - 1
                if other != index and not self.separate(
                    engine, min(index, other), max(index, other)
                ):
                    return False
        return True

    def views_of(self, first: int, second: int, way: int) -> tuple[View, View]:
        """The end and the start that the way puts in order."""
        sides = self.axes[way >> 1].sides
        earlier, later = (second, first) if way & 1 else (first, second)
        return sides[earlier].end, sides[later].start

    def presence(self, index: int) -> Literal:
        return self.axes[0].sides[index].present

    def pair_of(self, first: int, second: int) -> int:
        return first * len(self.axes[0].sides) + second

    def boxes_of(self, pair: int) -> tuple[int, int]:
        return pair // len(self.axes[0].sides), pair % len(self.axes[0].sides)

    def separate(self, engine: Problem, first: int, second: int) -> bool:
        """For a pair with at most one way left."""
        engine.work += 8
        way = NO_WAY
        for candidate in range(WAYS):
            end, start = self.views_of(first, second, candidate)
            if engine.lower(end) <= engine.upper(start):
                way = candidate
        is_first_present = engine.is_true(self.presence(first))
        is_second_present = engine.is_true(self.presence(second))
        if is_first_present and is_second_present and way != NO_WAY:
            return self.enforce(engine, first, second, way)
        if way != NO_WAY or not (is_first_present or is_second_present):
            return True
        if is_first_present and is_second_present:
            self.want(engine, self.pair_of(first, second))
        present, other = (first, second) if is_first_present else (second, first)
        mark(self.pushed, other)
        self.need_closed(engine, first, second, NO_WAY, len(engine.entries))
        engine.need(self.presence(present))
        return engine.deduce(negate(self.presence(other)))

    def enforce(self, engine: Problem, first: int, second: int, way: int) -> bool:
        end, start = self.views_of(first, second, way)
        earlier, later = (second, first) if way & 1 else (first, second)
        raises_start = engine.lower(end) > engine.lower(start)
        lowers_end = engine.upper(end) > engine.upper(start)
        if raises_start:
            mark(self.pushed, later)
        if lowers_end:
            mark(self.pushed, earlier)
        if not raises_start and not lowers_end:
            return True
        pair = self.pair_of(first, second)
        literal = self.literal_for(engine, pair, way)
        if literal != NONE and not engine.is_true(literal):
            return engine.imply(literal, engine.running, FOR_BOOLEAN + way, pair)
        if not engine.raise_lower(start, engine.lower(end), FOR_START + way, pair):
            return False
        return engine.raise_lower(minus(end), -engine.upper(start), FOR_END + way, pair)

    # Booleans

    def want(self, engine: Engine, pair: int) -> None:
        if self.pairs.count < engine.thresholds.most_lazy_pairs and not self.pairs.get(pair):
            self.pairs.put(pair, WANTED)

    def literal_for(self, engine: Problem, pair: int, way: int) -> Literal:
        """The Boolean that enforces a way, or NONE if no conflict has been about the pair."""
        known = self.pairs.get(pair)
        if known == WANTED:
            if engine.variable_count() >= MOST_VARIABLES - SPARE_VARIABLES:
                return NONE
            known = len(self.ways) + 1
            self.pairs.put(pair, known)
            first, second = self.boxes_of(pair)
            self.make_ways(engine, first, second)
        return self.ways[known - 1 + way] if known else NONE

    def make_ways(self, engine: Problem, first: int, second: int) -> None:
        """In mid-search. What the new edges miss at earlier levels, this propagator finds."""
        source, start = engine.agenda.propagators[engine.running].source, len(self.ways)
        is_certain = engine.holds_at_root(self.presence(first))
        is_certain = is_certain and engine.holds_at_root(self.presence(second))
        is_one_choice = self.is_flat and is_certain
        for way in range(2 if self.is_flat else WAYS):
            literal = negate(self.ways.last()) if is_one_choice and way else engine.new_boolean()
            low, high = self.views_of(first, second, way)
            engine.edges.add(engine, low, high, literal, source)
            engine.edges.add(engine, minus(high), minus(low), literal, source)
            self.ways.push(literal)
        if not is_one_choice:
            clause = engine.draft
            clause.assign(self.ways.part(start, len(self.ways) - start))
            for present in (self.presence(first), self.presence(second)):
                if not engine.holds_at_root(present) and clause.last() != negate(present):
                    clause.push(negate(present))
            engine.clauses.attach(engine, clause.all(), PERMANENT, source)
            clause.clear()

    # Explanations

    def explain(self, engine: Engine, made: Entry, needed: Literal, position: int) -> None:
        """The entry's payload is the pair."""
        pair, way = made.payload, made.index % WAYS
        first, second = self.boxes_of(pair)
        self.want(engine, pair)
        self.need_closed(engine, first, second, way, position)
        engine.need(self.presence(first))
        engine.need(self.presence(second))
        end, start = self.views_of(first, second, way)
        if made.index == FOR_START + way:
            engine.need_lower(end, needed - start)
        elif made.index == FOR_END + way:
            engine.need_lower(minus(start), needed - minus(end))

    def need_closed(
        self, engine: Engine, first: int, second: int, spared: int, position: int
    ) -> None:
        """Why the pair cannot lie apart in any other way."""
        for way in range(WAYS):
            if way != spared:
                end, start = self.views_of(first, second, way)
                time = max(engine.upper_before(start, position) + 1, engine.root_lower(end))
                engine.need_lower(end, time)
                engine.need_upper(start, time - 1)


@entry
def post_no_overlap(problem: Problem, across: Span[Task], down: Span[Task]) -> None:
    """With nothing in `down`, the boxes are tasks."""
    box = problem.add_propagator(NoOverlap.propagate, NoOverlap.explain, Priority.GLOBAL)
    boxes = box.create(NoOverlap)
    boxes.is_flat = len(down) == 0
    boxes.axes.add().sides.assign(across)
    boxes.axes.add().sides.assign(down)
    for _ in range(len(across) - len(down)):
        side = boxes.axes[1].sides.add()
        side.start, side.end, side.present = constant(0), constant(1), TRUE
    boxes.unchecked.resize(blocks_for(len(across)))
    boxes.pushed.resize(blocks_for(len(across)))
    boxes.rivals.resize(blocks_for(len(across)))
    for axis in boxes.axes:
        axis.windows.make_blank(len(across))
    for index, task in enumerate(across):
        for axis in boxes.axes:
            side = axis.sides[index]
            boxes.changes.watch(problem, index, side.start)
            boxes.changes.watch(problem, index, side.end)
            problem.wake_on_upper(side.start)
            problem.wake_on_lower(side.end)
        boxes.changes.watch(problem, index, margin_of(task.present))
        problem.wake_on_true(task.present)
