"""Lookahead (Zoumis, 2023): try both sides of a decision, and take the one with the better bound.

A side that fails is left in place, so the search loop learns from it as from any conflict.
"""

from solver.core.engine import Outcome
from solver.core.literal import INFINITY, NO_VIEW, NONE, Literal, bare, negate
from solver.native import entry
from solver.search.state import Solver


def probe(solver: Solver, literal: Literal) -> tuple[int, int]:
    """Decide and propagate. Gives the objective's bound and width, or -INFINITY to stop here."""
    engine = solver.engine
    solver.decide(literal)
    if engine.propagate() != Outcome.FIXPOINT:
        return -INFINITY, 0
    if solver.objective == NO_VIEW:
        return 0, 0
    return engine.lower(solver.objective), engine.width(solver.objective)


def is_better(bound: int, width: int, other_bound: int, other_width: int) -> bool:
    """A side that fixes the objective wins; then the lower bound; then the smaller domain."""
    if (width == 0) != (other_width == 0):
        return width == 0
    return bound < other_bound or (bound == other_bound and width < other_width)


def candidate(solver: Solver, rank: int) -> Literal:
    """An open literal from near the top of the activity heap, with its phase; or NONE."""
    activity = solver.activity
    if rank >= len(activity.heap):
        return NONE
    literal = activity.choices[activity.heap[rank].choice].literal
    return solver.by_phase(literal) if solver.engine.is_open(literal) else NONE


def prefer_boolean(solver: Solver, literal: Literal) -> Literal:
    heap = solver.activity.heap
    for rank in range(min(len(heap), 7)):
        other = candidate(solver, rank)
        is_tied = other != NONE and heap[rank].activity == heap[0].activity
        if is_tied and solver.engine.width(bare(other)) == 1:
            return other
    return literal


@entry
def decide_by_lookahead(solver: Solver, literal: Literal) -> None:
    """Among several candidates, branch on the one whose worse side has the highest bound."""
    level, chosen, strongest = solver.engine.level, NONE, -INFINITY
    last_probe, may_choose = NONE, not solver.follows_annotation()
    for rank in range(solver.lookahead_candidates if may_choose else 1):
        solver.backtrack(level)
        default = literal
        if may_choose:
            default = candidate(solver, rank) if rank else prefer_boolean(solver, literal)
        if default == NONE:
            continue
        other_bound, other_width = probe(solver, negate(default))
        if other_bound == -INFINITY:
            return
        solver.backtrack(level)
        bound, width = probe(solver, default)
        if bound == -INFINITY:
            return
        last_probe = default
        if max(bound, other_bound) > strongest:
            strongest = max(bound, other_bound)
            flips = is_better(other_bound, other_width, bound, width)
            chosen = negate(default) if flips else default
    if chosen != last_probe or solver.engine.level == level:
        solver.backtrack(level)
        solver.decide(chosen)
