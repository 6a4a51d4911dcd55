"""Keeps the trail short when bounds creep in a way that no argument cuts short."""

from solver.core.literal import side_of
from solver.core.trail import Cause, Trail
from solver.native import entry


@entry
def compact(trail: Trail, start: int, stored: int) -> bool:
    """Leave one entry for each side that has any from a position on, if that halves them.

    None of them may be a choice, and their stored reasons must lie beyond `stored`. The reason of
    each new entry is all the choices, so only the nogoods get weaker.
    """
    for position in range(start, len(trail.entries)):
        literal = trail.entries[position].literal
        if trail.sides[side_of(literal)].latest == position:
            trail.premises.push(literal)
    if 2 * len(trail.premises) > len(trail.entries) - start:
        trail.premises.clear()
        return False
    trail.undo(start)
    trail.stored.truncate(stored)
    bounds = trail.store_reason()
    for made in trail.entries:
        if made.level > 0 and made.is_choice():
            trail.need(made.literal)
    reason = trail.store_reason()
    for literal in trail.stored_reason(bounds):
        trail.assign(literal, Cause.STORED, -1, reason)
    return True
