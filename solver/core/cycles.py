"""Slow cycles: bounds that raise one another by small steps, for as long as their domains last.

A side creeps if it has risen many times in one propagation. Two arguments cut that short.

An unfounded set is a set of sides, each last raised by a rule that passes a common rise of the
others on in full. Take the side of the set that a solution puts least far above its bound, and of
those the one raised first. Its rule puts it at least one step further. So there is no solution,
unless a candidate of a minimum lies outside the set: then all can rise to that one at once.

A cycle of sums with unequal weights is added up, which leaves a bound on one side.
"""

from enum import IntEnum

from solver.core.agenda import Agenda
from solver.core.arithmetic import divide_up, gcd
from solver.core.edges import Edges
from solver.core.literal import (
    FALSE,
    INFINITY,
    Literal,
    margin_of,
    minus,
    side_of,
)
from solver.core.rules import Rule
from solver.core.trail import Cause, Trail
from solver.native import Ref, Struct, Vec, entry, i32, u8

MOST_PASSES = 32  # in which a set must stop shrinking; one or two are usual
LARGEST_FACTOR = 2**20  # when sums are added up, so that a product of three fits in a word


class Mark(IntEnum):
    STILL = 0
    CREEPING = 1
    FOLLOWED = 2  # creeping, and on an earlier walk in search of a cycle
    UNFOUNDED = 3  # creeping, and not yet known to lie outside the unfounded set
    REACHED = 4


class Cycles(Struct):
    trail: Ref[Trail]  # these three are set for each search
    edges: Ref[Edges]
    agenda: Ref[Agenda]
    creeping: Vec[i32]  # sides, in the order of their last entries
    marks: Vec[u8]  # by side
    reached: Vec[i32]
    rule: Rule

    @entry
    def find_creeping(self, trail: Trail, start: int) -> bool:
        """Whether any side creeps in the entries from a position on."""
        self.creeping.clear()
        for position in range(start, len(trail.entries)):
            made = trail.entries[position]
            side, may_have_rule = side_of(made.literal), made.cause >= 0 or made.cause == Cause.EDGE
            if may_have_rule and trail.sides[side].latest == position:
                laps, earlier = 1, made.earlier
                while earlier >= start and laps < trail.thresholds.fewest_laps:
                    laps, earlier = laps + 1, trail.entries[earlier].earlier
                if laps == trail.thresholds.fewest_laps:
                    self.creeping.push(side)
        return len(self.creeping) > 0

    @entry
    def cut_short(self, trail: Trail, edges: Edges, agenda: Agenda) -> bool:
        """Look among the creeping sides. Returns whether that gave a conflict or a bound."""
        self.trail, self.edges, self.agenda = trail, edges, agenda
        self.marks.resize(len(trail.bounds))
        size = len(trail.entries)
        if not self.lift_unfounded_set():
            self.add_up_cycles()
        self.mark_creeping(Mark.STILL)
        trail.premises.clear()
        return trail.failed or len(trail.entries) > size

    def mark_creeping(self, mark: Mark) -> None:
        for side in self.creeping:
            self.marks[side] = mark

    def read_rule(self, side: int) -> bool:
        """Of the side's last entry, if it has one. Adds to the premises."""
        trail, position = self.trail, self.trail.sides[side].latest
        made = trail.entries[position]
        self.rule.start()
        if made.cause == Cause.EDGE:
            self.edges.describe(trail, made, self.rule)
        elif made.cause >= 0 and self.agenda.propagators[made.cause].has_rules:
            propagator = self.agenda.propagators[made.cause]
            propagator.describe(propagator.state.open(), trail, made, position, self.rule)
        trail.work += 4 + len(self.rule.inputs)
        return len(self.rule.inputs) > 0

    # Unfounded sets

    def is_in_set(self, bound: Literal) -> bool:
        return self.marks[side_of(bound)] >= Mark.UNFOUNDED

    def lift_unfounded_set(self) -> bool:
        side = self.find_unfounded_set()
        if side < 0:
            return False
        self.reach_from(side)  # the last side reached is nearer to the cycle, and needs fewer
        rise, trail = self.reach_from(self.reached.last()), self.trail
        if rise == INFINITY:
            trail.imply(FALSE, Cause.STORED, -1, trail.store_reason())
            return True
        reason = trail.store_reason()
        for member in self.reached:
            raised = trail.bound_literal(margin_of(trail.bounds[member]), rise)
            if not trail.imply(raised, Cause.STORED, -1, reason):
                break
        return True

    def find_unfounded_set(self) -> int:
        """Marks the largest one, and returns one of its sides; or -1."""
        self.mark_creeping(Mark.UNFOUNDED)
        for _ in range(MOST_PASSES):
            member, has_shrunk = -1, False
            for side in self.creeping:
                if self.marks[side] != Mark.UNFOUNDED:
                    continue
                if self.read_rule(side) and self.passes_rise_on():
                    member = side
                else:
                    self.marks[side], has_shrunk = Mark.CREEPING, True
                self.trail.premises.clear()
            if not has_shrunk:
                return member
        return -1

    def passes_rise_on(self) -> bool:
        weight = 0
        for source in self.rule.inputs:
            if self.is_in_set(source.bound):
                weight += source.weight
            elif self.rule.is_minimum and source.margin == 0:
                return False
        return self.rule.is_minimum or weight >= self.rule.weight

    def reach_from(self, first: int) -> int:
        """Collect the part of the set that one side rests on, and its premises.

        Returns how far that part must rise.
        """
        self.trail.premises.clear()
        self.reached.clear()
        self.reach(first)
        rise, done = INFINITY, 0
        while done < len(self.reached):
            self.read_rule(self.reached[done])
            done += 1
            wanted = self.rule.weight
            for source in self.rule.inputs:
                if self.is_in_set(source.bound) and wanted > 0:
                    self.reach(side_of(source.bound))
                    wanted -= source.weight
                    if wanted >= 0:
                        continue
                elif self.rule.is_minimum:
                    rise = min(rise, source.margin)
                self.trail.need(source.bound)  # all or part of its weight stays where it was
        for side in self.reached:
            self.marks[side] = Mark.UNFOUNDED
        return rise

    def reach(self, side: int) -> None:
        if self.marks[side] != Mark.REACHED:
            self.marks[side] = Mark.REACHED
            self.reached.push(side)

    # Cycles of sums

    def driver(self) -> int:
        """The index of the rule's creeping term that rose last, or -1."""
        driver, latest = -1, -1
        for index, term in enumerate(self.rule.inputs):
            position = self.trail.sides[side_of(term.bound)].latest
            if self.marks[side_of(term.bound)] != Mark.STILL and position > latest:
                driver, latest = index, position
        return -1 if self.rule.is_minimum else driver

    def add_up_cycles(self) -> None:
        """Until one gives something, which makes the other rules out of date."""
        self.mark_creeping(Mark.CREEPING)
        size = len(self.trail.entries)
        for start in self.creeping:
            first = self.find_cycle(start)
            if first >= 0:
                self.add_up_cycle(first)
                self.trail.premises.clear()
            if self.trail.failed or len(self.trail.entries) > size:
                return

    def find_cycle(self, start: int) -> int:
        """Follow the drivers back from a side. Returns a side on a new cycle, or -1."""
        side = start
        self.reached.clear()
        while side >= 0 and self.marks[side] == Mark.CREEPING:
            self.reach(side)
            driver = self.driver() if self.read_rule(side) else -1
            self.trail.premises.clear()
            side = side_of(self.rule.inputs[driver].bound) if driver >= 0 else -1
        is_new = side >= 0 and self.marks[side] == Mark.REACHED
        for passed in self.reached:
            self.marks[passed] = Mark.FOLLOWED
        return side if is_new else -1

    def add_up_cycle(self, first: int) -> None:
        """Keeps `left * first >= right * side + constant`, with both measured from their bounds."""
        trail, rule, side = self.trail, self.rule, first
        left, right, constant = 1, 1, 0
        while True:
            self.read_rule(side)
            driver = self.driver()
            for index, other in enumerate(rule.inputs):
                if index != driver:
                    trail.need(other.bound)
            term = rule.inputs[driver]
            side = side_of(term.bound)
            risen = min(trail.bounds[side] - term.bound, LARGEST_FACTOR)
            if max(max(left, right), max(rule.weight, term.weight)) > LARGEST_FACTOR:
                return
            if abs(constant) > LARGEST_FACTOR * LARGEST_FACTOR:
                return
            constant = constant * rule.weight + right * (term.weight * risen - rule.rounding)
            left, right = left * rule.weight, right * term.weight
            divisor = gcd(left, right)
            left, right, constant = left // divisor, right // divisor, divide_up(constant, divisor)
            if side == first:
                self.conclude(first, left - right, constant)
                return

    def conclude(self, side: int, factor: int, constant: int) -> None:
        """From `factor * side >= constant`, with the side measured from its bound."""
        if constant <= 0:
            return
        trail, view = self.trail, margin_of(self.trail.bounds[side])
        literal = FALSE
        if factor > 0:
            literal = trail.bound_literal(view, divide_up(constant, factor))
        elif factor < 0:
            literal = trail.bound_literal(minus(view), 1)
        trail.imply(literal, Cause.STORED, -1, trail.store_reason())
