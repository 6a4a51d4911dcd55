"""All that the search knows of the relaxation, so that a run without one loads none of its code.

The relaxation is a propagator that subscribes to nothing. The search runs it when all the others
are at their fixpoint, and may leave it out whenever it does not pay.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

from solver.core.engine import Engine
from solver.core.literal import NONE, Literal
from solver.native import Struct


class Steering(IntEnum):
    """What the LP's solution says about the next decision."""

    NOTHING = 0
    PHASES = 1
    DIVE = 2  # rounds the column that is nearest to its next value
    PSEUDO_COSTS = 3


class Tally(Struct):
    rows: int
    columns: int
    solves: int
    iterations: int
    cuts: int
    conflicts: int
    bound: int  # on the objective, at the root
    has_bound: bool
    plain_bound: int  # that the search had when the relaxation was first built


class Hook(Struct):
    step: Callable[[Any, Any, Any], None]  # (state, engine, hook)
    choose: Callable[[Any, Any, Any], Literal]
    propagator: int
    is_attached: bool
    is_active: bool
    is_rationed: bool  # it rests between solves, unless they find conflicts
    is_unfinished: bool  # the last step paused
    steering: Steering
    due_at: int  # in work
    entries_seen: int  # these two tell whether the trail has changed since the last step
    undone_seen: int
    tally: Tally

    def stand_by(self) -> None:
        """A search that is dropped, such as a cluster's cube, may leave it in any state."""
        self.is_active, self.is_rationed, self.steering = False, False, Steering.NOTHING

    def is_due(self, engine: Engine) -> bool:
        if not self.is_active or engine.work < self.due_at:
            return False
        has_changed = len(engine.entries) != self.entries_seen or engine.undone != self.undone_seen
        return has_changed or self.is_unfinished

    def run(self, engine: Engine) -> None:
        engine.running = self.propagator
        engine.propagations += 1
        self.entries_seen, self.undone_seen = len(engine.entries), engine.undone
        self.step(engine.agenda.propagators[self.propagator].state.open(), engine, self)

    def decision(self, engine: Engine) -> Literal:
        if self.steering < Steering.DIVE:
            return NONE
        return self.choose(engine.agenda.propagators[self.propagator].state.open(), engine, self)
