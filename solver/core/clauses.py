"""The clause arena and unit propagation.

The first two literals of a clause are watched, and a clause that is the reason for an entry has
the implied literal first.
"""

from solver.core.literal import Literal, negate, side_of, strengthened
from solver.core.trail import Cause, Trail
from solver.core.watches import Watch, Watches
from solver.native import Span, Struct, Vec, at, entry, i32

HEADER_WORDS = 2
PERMANENT = -1
REMOVED = -2


class Clause(Struct):
    """The words that precede a clause's literals."""

    size: i32
    resume: i32  # where the last search for a new watch stopped
    nogood: i32  # its row in the nogood database, or PERMANENT, or REMOVED
    source: i32


class Clauses(Struct):
    arena: Vec[Literal]
    watches: Watches
    head: int  # entries before this one have been propagated

    def header(self, clause: int) -> Clause:
        return at(Clause, self.arena.part(clause, HEADER_WORDS).data)

    def literals(self, clause: int) -> Span[Literal]:
        return self.arena.part(clause + HEADER_WORDS, self.header(clause).size)

    @entry
    def attach(self, trail: Trail, literals: Span[Literal], nogood: int, source: int) -> int:
        clause = len(self.arena)
        self.arena.resize(clause + HEADER_WORDS)
        self.arena.extend(literals)
        header = self.header(clause)
        header.size, header.resume, header.nogood, header.source = len(literals), 2, nogood, source
        self.watches.add(trail, negate(literals[0]), literals[1], clause)
        self.watches.add(trail, negate(literals[1]), literals[0], clause)
        return clause

    def attach_binary(self, trail: Trail, first: Literal, second: Literal, source: int) -> None:
        self.watches.add(trail, negate(first), second, -1 - source)
        self.watches.add(trail, negate(second), first, -1 - source)

    def propagate(self, trail: Trail) -> bool:
        while self.head < len(trail.entries):
            now, before = trail.entries[self.head].literal, trail.entries[self.head].previous
            self.head += 1
            slots = self.watches.sides[side_of(now)]
            if len(slots.only):
                if not self.visit(trail, slots.only, now, before, now):
                    return False
            elif len(slots.lists):
                origin, shift = slots.origin, slots.shift
                first = max(before + 1 - origin, 0) >> shift
                for slot in range(first, ((now - origin) >> shift) + 1):
                    watches = slots.lists[slot]
                    start = strengthened(origin, slot << shift)
                    if len(watches) and not self.visit(trail, watches, start, before, now):
                        return False
        return True

    def visit(
        self, trail: Trail, watches: Vec[Watch], start: Literal, before: Literal, now: Literal
    ) -> bool:
        """Handle the watches of one slot whose triggers lie in (before, now]."""
        trail.work += len(watches)
        index = 0
        while index < len(watches):
            watch = watches[index]
            index += 1
            trigger = strengthened(start, watch.offset)
            if trail.is_true(watch.blocker) or trigger > now or trigger <= before:
                continue
            clause = watch.clause
            if clause < 0:
                if trail.imply(watch.blocker, Cause.BINARY, -1 - clause, trigger):
                    continue
                return False
            literals = self.literals(clause)
            other = Literal(literals[0] ^ literals[1] ^ negate(trigger))
            if trail.is_true(other):
                watch.blocker = other
                continue
            found = self.find_watch(trail, self.header(clause), literals)
            if found and trail.is_true(literals[found]):
                watch.blocker = literals[found]
            elif found:
                replacement = literals[found]
                literals[0], literals[1], literals[found] = other, replacement, negate(trigger)
                index -= 1
                watches[index] = watches.last()
                watches.pop()
                self.watches.add(trail, negate(replacement), other, clause)
            else:
                literals[0], literals[1] = other, negate(trigger)
                watch.blocker = other
                if not trail.imply(other, Cause.CLAUSE, clause, 0):
                    return False
        return True

    def find_watch(self, trail: Trail, header: Clause, literals: Span[Literal]) -> int:
        """The index of an unwatched literal that is not false, or zero."""
        trail.work += 4
        for index in range(header.resume, len(literals)):
            if not trail.is_false(literals[index]):
                header.resume = index
                return index
        for index in range(2, header.resume):
            if not trail.is_false(literals[index]):
                header.resume = index
                return index
        return 0
