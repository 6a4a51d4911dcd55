"""Cuts from what the engine's propagation implies, which reach constraints that have no rows.

Each fractional Boolean is tried both ways. A bound that follows gives an implied bound cut, and
if it is on another Boolean, an edge of the conflict graph.
"""

from solver.core.arithmetic import clamp
from solver.core.engine import Engine, Outcome
from solver.core.literal import at_least, at_most, is_mirrored, variable_of
from solver.lp.propagator import Relaxation
from solver.lp.rows import FRACTIONAL, literal_of
from solver.native import entry

WORK = 1_000_000  # of one call
MOST_EDGES = 50  # from one literal


@entry
def probe_point(relaxation: Relaxation, engine: Engine) -> int:
    """At a propagated root. Counts the cuts."""
    programme, found, stop_at = relaxation.programme, 0, engine.work + WORK
    relaxation.is_probed.resize(len(programme.columns))
    for number, column in enumerate(programme.columns):
        value = programme.pool.columns.point[number]
        is_boolean = column.has_view() and column.width == 1
        if not is_boolean or not FRACTIONAL < value < 1.0 - FRACTIONAL or engine.work > stop_at:
            continue
        for is_complemented in (False, True):
            literal = at_most(column.view, 0) if is_complemented else at_least(column.view, 1)
            if engine.is_open(literal):
                engine.decide(literal)
                if engine.propagate() != Outcome.CONFLICT:
                    found += cut_by_trail(relaxation, engine, literal_of(number, is_complemented))
                engine.backtrack(0)
        relaxation.is_probed[number] = True
    return found


def cut_by_trail(relaxation: Relaxation, engine: Engine, premise: int) -> int:
    programme, cliques = relaxation.programme, relaxation.separators.cliques
    root, found = programme.pool.columns, 0
    edges = MOST_EDGES if relaxation.is_probed[premise >> 1] else 0
    engine.work += 4 * len(engine.entries)
    for made in engine.entries:
        variable, is_from_high = variable_of(made.literal), is_mirrored(made.literal)
        following = programme.first_column_of(variable)
        while following:
            number, following = following, programme.next_column[following]
            column = programme.columns[number]
            bound = root.high[number] if is_from_high else root.low[number]
            end = engine.upper(column.view) if is_from_high else engine.lower(column.view)
            steps = abs(clamp(end, root.low[number], root.high[number]) - bound)
            distance = abs(root.point[number] - bound)
            if steps == 0 or number == premise >> 1 or number == programme.objective:
                continue
            if column.width == 1 and distance < 1.0 - FRACTIONAL and edges < MOST_EDGES:
                cliques.add_conflict(premise, literal_of(number, not is_from_high))
                edges += 1
            if steps * root.literal_value(premise) > distance + FRACTIONAL:
                draft = relaxation.separators.draft
                draft.start(root, 0)
                draft.add_literal(premise, steps)
                draft.add_distance(number, -1, bound, is_from_high)
                found += draft.offer(programme.pool)
    return found
