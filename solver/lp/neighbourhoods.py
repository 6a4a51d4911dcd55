"""Neighbourhoods around the root's LP solution, as literals to assume."""

import math

from solver.core.arithmetic import clamp
from solver.core.domains import seen_through
from solver.core.engine import Engine
from solver.core.literal import Literal, at_least, at_most, variable_of
from solver.lp.branching import INTEGRAL
from solver.lp.propagator import Relaxation
from solver.native import Span, Vec, entry

GRAIN = 1 << 20


@entry
def assume_near_point(
    relaxation: Relaxation, engine: Engine, best: Span[int], kept: float, literals: Vec[Literal]
) -> None:
    """Each column is confined with the chance `kept`, and those above zero first.

    With a best solution this is RINS, which fixes the columns on which the point agrees with it.
    With none it is RENS, which keeps each column between the integers around its value.
    """
    programme = relaxation.programme
    for is_raising in (True, False):
        for number, value in enumerate(relaxation.root_point):
            column = programme.columns[number]
            if not column.has_view() or number == programme.objective:
                continue
            low, high = math.floor(value + INTEGRAL), math.ceil(value - INTEGRAL)
            variable = variable_of(column.view)
            if variable < len(best):
                own = clamp(seen_through(column.view, best[variable]), 0, column.width)
                if own != low or own != high:
                    continue
            elif len(best):
                continue
            is_bound = low > 0 if is_raising else high < column.width
            if is_bound and relaxation.brancher.random.below(GRAIN) < kept * GRAIN:
                literal = at_least(column.view, low) if is_raising else at_most(column.view, high)
                if engine.is_open(literal):
                    literals.push(literal)
    engine.work += 10 * len(programme.columns)
