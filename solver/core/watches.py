"""Watch lists, split by value so that a bound change visits only the thresholds it crosses."""

from solver.core.literal import Literal, at_least, bare, side_of
from solver.core.trail import Trail
from solver.native import Struct, Vec, entry, i32

WIDEST_SHIFT = 31  # a watch's offset has 31 bits


class Watch(Struct):
    blocker: Literal  # another literal of the clause: while it is true, the clause is not read
    clause: i32  # for a binary clause, which is nowhere else: -1 - its source constraint
    offset: i32  # of the triggering literal from the first of its slot


class Slots(Struct):
    """The watches that fire when one side's bound rises."""

    only: Vec[Watch]  # a Boolean has one threshold, and needs no more
    lists: Vec[Vec[Watch]]  # made by the first watch, as many integers never get one
    origin: Literal  # the first threshold
    shift: i32  # a slot covers 2 ** shift thresholds
    is_boolean: bool

    @entry
    def spread(self, trail: Trail, literal: Literal) -> None:
        view = bare(literal)
        width = trail.root_upper(view) - trail.root_lower(view)
        self.origin = at_least(view, trail.root_lower(view) + 1)
        while width >> self.shift > trail.thresholds.most_slots and self.shift < WIDEST_SHIFT:
            self.shift += 1
        self.lists.resize((width >> self.shift) + 1)


class Watches(Struct):
    sides: Vec[Slots]

    def add(self, trail: Trail, trigger: Literal, blocker: Literal, clause: int) -> None:
        """Visit a clause when the trigger, which is open at the root, becomes true."""
        slots = self.sides[side_of(trigger)]
        watches, offset = slots.only, 0
        if not slots.is_boolean:
            if len(slots.lists) == 0:
                slots.spread(trail, trigger)
            distance = trigger - slots.origin
            watches = slots.lists[distance >> slots.shift]
            offset = distance & ((1 << slots.shift) - 1)
        watch = watches.add()
        watch.blocker, watch.clause, watch.offset = blocker, clause, offset
