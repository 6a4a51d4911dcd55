"""Chooses the literals that split a cube."""

from solver.core.literal import NONE, Literal, at_least, variable_of, view_of
from solver.core.trail import Cause
from solver.native import Span, Vec, entry
from solver.search.state import Solver


@entry
def choose_splits(
    solver: Solver, cube: Span[Literal], shared: int, count: int, splits: Vec[Literal]
) -> None:
    """From a propagated root. Only the first `shared` variables mean the same on every worker."""
    engine = solver.engine
    engine.open_level()
    for literal in cube:
        engine.imply(literal, Cause.ASSUMPTION, 0, 0)
    for _ in range(count):
        engine.propagate()
        literal = NONE if engine.failed else best_split(solver, shared)
        if literal == NONE:
            break
        splits.push(literal)
        engine.assign(literal, Cause.ASSUMPTION, 0, 0)
    solver.backtrack(0)


def best_split(solver: Solver, shared: int) -> Literal:
    """Halve an output when enumerating; otherwise take the most active literal."""
    engine, best, highest = solver.engine, NONE, 0.0
    for view in solver.outputs:
        if not engine.is_fixed(view):
            return at_least(view, (engine.lower(view) + engine.upper(view) + 1) >> 1)
    for choice in solver.activity.choices:
        is_shared = choice.literal != NONE and variable_of(choice.literal) < shared
        if is_shared and choice.activity > highest and engine.is_open(choice.literal):
            best, highest = choice.literal, choice.activity
    for variable in range(shared if best == NONE else 0):
        view = view_of(variable)
        if not engine.is_fixed(view):
            return at_least(view, (engine.lower(view) + engine.upper(view) + 1) >> 1)
    return best
