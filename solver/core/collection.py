"""Garbage collection of the clause arena, with simplification by the root bounds."""

from solver.core.clauses import HEADER_WORDS, REMOVED, Clauses
from solver.core.literal import negate
from solver.core.trail import Cause, Trail
from solver.core.watches import Watch
from solver.native import Vec, entry, move_bytes

WORD_BYTES = 8


@entry
def collect_garbage(clauses: Clauses, trail: Trail) -> None:
    """Drop the clauses marked REMOVED and those that hold at the root. Clauses move."""
    plan_moves(clauses, trail)
    for side in clauses.watches.sides:
        redirect(clauses, trail, side.unsplit)
    for grid in clauses.watches.grids:
        for watches in grid.lists:
            redirect(clauses, trail, watches)
    for made in trail.entries:
        if made.cause == Cause.CLAUSE and made.level == 0:
            made.cause = Cause.DECISION  # its clause holds at the root, so that is dropped
        elif made.cause == Cause.CLAUSE:
            made.index = clauses.header(made.index).resume
    clause = end = 0
    while clause < len(clauses.arena):
        following = clause + HEADER_WORDS + clauses.header(clause).size
        if clauses.header(clause).nogood != REMOVED:
            end = move(clauses, trail, clause, end)
        clause = following
    clauses.arena.truncate(end)
    trail.work += end + len(clauses.watches.sides)


def plan_moves(clauses: Clauses, trail: Trail) -> None:
    """Write each surviving clause's new place in its `resume`."""
    clause = end = 0
    while clause < len(clauses.arena):
        header, size = clauses.header(clause), 2
        for index, literal in enumerate(clauses.literals(clause)):
            if trail.holds_at_root(literal):
                header.nogood = REMOVED
            size += index >= 2 and not trail.holds_at_root(negate(literal))
        if header.nogood != REMOVED:
            header.resume = end
            end += HEADER_WORDS + size
        clause += HEADER_WORDS + header.size


def redirect(clauses: Clauses, trail: Trail, watches: Vec[Watch]) -> None:
    kept = 0
    for watch in watches:
        if watch.clause >= 0:
            header = clauses.header(watch.clause)
            if header.nogood == REMOVED:
                continue
            watch.clause = header.resume
        elif trail.holds_at_root(watch.blocker):
            continue
        watches[kept] = watch
        kept += 1
    watches.truncate(kept)
    if kept == 0:
        watches.free()


def move(clauses: Clauses, trail: Trail, clause: int, end: int) -> int:
    literals, size = clauses.literals(clause), 2
    for literal in literals.part(2, len(literals) - 2):
        if not trail.holds_at_root(negate(literal)):
            literals[size] = literal
            size += 1
    clauses.header(clause).size, clauses.header(clause).resume = size, 2
    words = HEADER_WORDS + size
    source, target = clauses.arena.part(clause, words), clauses.arena.part(end, words)
    move_bytes(target.data, source.data, words * WORD_BYTES)
    return end + words
