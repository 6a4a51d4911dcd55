"""The current bounds, and the history of how each came to be."""

from enum import IntEnum

from solver.core.literal import (
    Literal,
    Packed,
    View,
    at_least,
    is_mirrored,
    margin_of,
    minus,
    negate,
    side_of,
    threshold_of,
    variable_of,
)
from solver.native import Span, Struct, Vec, i32, retyped
from solver.thresholds import Thresholds


class Cause(IntEnum):
    """Why an entry was made. A cause from zero up is a propagator that explains on request."""

    DECISION = -1
    ASSUMPTION = -2  # index: which one
    CLAUSE = -3  # index: the clause
    BINARY = -4  # index: the source constraint; payload: the one premise
    STORED = -5  # index: the propagator, or -1; payload: where the premises are
    EDGE = -6  # payload: a side; index: which of its edges
    EDGE_CONDITION = -7  # the same, for an edge that cannot hold


class Entry(Struct):
    literal: Literal
    previous: Literal  # the bound that it replaced
    payload: int
    cause: i32
    index: i32
    earlier: i32  # the position of the last entry on the same side, or -1
    level: i32

    def is_choice(self) -> bool:
        return self.cause == Cause.DECISION or self.cause == Cause.ASSUMPTION


class Side(Struct):
    root: Literal  # the bound at level zero
    latest: i32  # the position of its last entry, or -1
    bookmark: i32  # where a long walk back along its entries last ended; it may be stale


class Trail(Struct):
    bounds: Vec[Literal]  # by side
    sides: Vec[Side]
    entries: Vec[Entry]
    level: int
    failed: bool
    conflict: Entry  # when failed: the entry that could not be made
    premises: Vec[Literal]  # the reason being built: literals that are true
    stored: Vec[int]  # reasons made eagerly, each a count and then its literals
    running: int  # the propagator at work
    phases: Vec[int]  # by variable: the value nearest to where it last was
    work: int  # stands in for time, so that runs are reproducible
    thresholds: Thresholds

    def is_true(self, literal: Literal) -> bool:
        return self.bounds[side_of(literal)] >= literal

    def is_false(self, literal: Literal) -> bool:
        return self.is_true(negate(literal))

    def is_open(self, literal: Literal) -> bool:
        return not self.is_true(literal) and not self.is_false(literal)

    def lower(self, view: View) -> int:
        return self.bounds[side_of(view)] - view

    def upper(self, view: View) -> int:
        return -self.lower(minus(view))

    def is_fixed(self, view: View) -> bool:
        return self.lower(view) == self.upper(view)

    def is_fixed_at(self, view: View, value: int) -> bool:
        return self.lower(view) == value == self.upper(view)

    def variable_count(self) -> int:
        return len(self.phases)

    # The past

    def holds_at_root(self, literal: Literal) -> bool:
        return self.sides[side_of(literal)].root >= literal

    def root_lower(self, view: View) -> int:
        return self.sides[side_of(view)].root - view

    def root_upper(self, view: View) -> int:
        return -self.root_lower(minus(view))

    def lower_before(self, view: View, position: int) -> int:
        """The lower bound when the entry at a position was about to be made."""
        side = self.sides[side_of(view)]
        if side.latest < position:
            return self.lower(view)
        first = side.latest
        if self.entries[first].earlier >= position:
            if side.bookmark >= position and self.is_on_side(side.bookmark, view):
                first = side.bookmark
            while self.entries[first].earlier >= position:
                first = self.entries[first].earlier
            side.bookmark = first
        return self.entries[first].previous - view

    def is_on_side(self, position: int, packed: Packed) -> bool:
        is_current = position < len(self.entries)
        return is_current and side_of(self.entries[position].literal) == side_of(packed)

    def upper_before(self, view: View, position: int) -> int:
        return -self.lower_before(minus(view), position)

    def was_true(self, literal: Literal, position: int) -> bool:
        return self.lower_before(margin_of(literal), position) >= 0

    def position_of(self, literal: Literal) -> int:
        """The earliest entry that implies a literal which is true, though not at the root."""
        assert self.is_true(literal)
        side = self.sides[side_of(literal)]
        position = side.latest
        if self.entries[position].previous >= literal:
            is_valid = self.is_on_side(side.bookmark, literal)
            if is_valid and self.entries[side.bookmark].literal >= literal:
                position = side.bookmark
            while self.entries[position].previous >= literal:
                side.bookmark, position = position, self.entries[position].earlier
        return position

    def level_of(self, literal: Literal) -> int:
        return 0 if self.holds_at_root(literal) else self.entries[self.position_of(literal)].level

    # Changes

    def assign(self, literal: Literal, cause: int, index: int, payload: int) -> None:
        assert self.is_open(literal)
        side = self.sides[side_of(literal)]
        entry = self.entries.add()
        entry.literal, entry.previous = literal, self.bounds[side_of(literal)]
        entry.cause, entry.index, entry.payload = cause, index, payload
        entry.earlier, entry.level = side.latest, self.level
        side.latest = len(self.entries) - 1
        self.bounds[side_of(literal)] = literal
        if self.level == 0:
            side.root = literal

    def fail(self, literal: Literal, cause: int, index: int, payload: int) -> bool:
        """Record that a false literal is implied."""
        self.failed = True
        self.conflict.literal = literal
        self.conflict.cause, self.conflict.index, self.conflict.payload = cause, index, payload
        return False

    def imply(self, literal: Literal, cause: int, index: int, payload: int) -> bool:
        """Make a literal true. Like all that follow, returns False on a conflict."""
        if self.is_false(literal):
            return self.fail(literal, cause, index, payload)
        if not self.is_true(literal):
            self.assign(literal, cause, index, payload)
        return True

    def bound_literal(self, view: View, value: int) -> Literal:
        """ "view >= value" for any value: outside the bounds, one that is as true or as false."""
        return at_least(view, max(self.lower(view), min(value, self.upper(view) + 1)))

    def raise_lower(self, view: View, value: int, index: int, payload: int) -> bool:
        """The running propagator will get the index and payload back if asked to explain."""
        return self.imply(self.bound_literal(view, value), self.running, index, payload)

    def undo(self, size: int) -> None:
        for position in range(len(self.entries) - 1, size - 1, -1):
            entry = self.entries[position]
            literal = entry.literal
            self.bounds[side_of(literal)] = entry.previous
            self.sides[side_of(literal)].latest = entry.earlier
            phase, value = self.phases[variable_of(literal)], threshold_of(literal)
            nearest = min(phase, -value) if is_mirrored(literal) else max(phase, value)
            self.phases[variable_of(literal)] = nearest
        self.entries.truncate(size)

    def forget_root(self) -> None:
        """Nobody asks why a root bound holds, so its entries need not be kept."""
        for entry in self.entries:
            self.sides[side_of(entry.literal)].latest = -1
        self.entries.clear()
        self.stored.clear()

    # Reasons

    def need(self, literal: Literal) -> None:
        assert self.is_true(literal)
        if not self.holds_at_root(literal):
            self.premises.push(literal)

    def need_lower(self, view: View, value: int) -> None:
        assert self.lower(view) >= value
        if value > self.root_lower(view):
            self.premises.push(at_least(view, value))

    def need_upper(self, view: View, value: int) -> None:
        self.need_lower(minus(view), -value)

    def need_bounds(self, view: View) -> None:
        self.need_lower(view, self.lower(view))
        self.need_upper(view, self.upper(view))

    def store_reason(self) -> int:
        """Keep the premises until backtracking, and start a new reason."""
        start = len(self.stored)
        self.stored.push(len(self.premises))
        self.stored.extend(retyped(self.premises.all()))
        self.premises.clear()
        return start

    def stored_reason(self, start: int) -> Span[Literal]:
        premises: Span[Literal] = retyped(self.stored.part(start + 1, self.stored[start]))
        return premises

    def imply_stored(self, literal: Literal, reason: int) -> bool:
        return self.imply(literal, Cause.STORED, self.running, reason)

    def fix_stored(self, view: View, value: int, reason: int) -> bool:
        is_consistent = self.imply_stored(self.bound_literal(view, value), reason)
        return is_consistent and self.imply_stored(self.bound_literal(minus(view), -value), reason)

    def deduce(self, literal: Literal) -> bool:
        """Imply a literal from the premises."""
        return self.imply_stored(literal, self.store_reason())

    def deduce_lower(self, view: View, value: int) -> bool:
        return self.deduce(self.bound_literal(view, value))

    def deduce_upper(self, view: View, value: int) -> bool:
        return self.deduce_lower(minus(view), -value)
