"""Makes one kind of propagator leave a premise out of its reasons."""

from solver.core.agenda import Propagator
from solver.core.engine import Engine
from solver.core.trail import Cause, Entry
from solver.native import Struct, entry


class Saboteur(Struct):
    victim: Propagator

    def propagate(self, engine: Engine) -> bool:
        start = len(engine.stored)
        is_consistent = self.victim.propagate(self.victim.state.open(), engine)
        if start < len(engine.stored) and engine.stored[start] > 0:
            engine.stored[start] -= 1
        return is_consistent

    def explain(self, engine: Engine, made: Entry, needed: int, position: int) -> None:
        assert made.cause != Cause.STORED
        self.victim.explain(self.victim.state.open(), engine, made, needed, position)
        if len(engine.premises):
            engine.premises.pop()


@entry
def sabotage(engine: Engine, tag: int) -> None:
    for propagator in engine.agenda.propagators:
        if propagator.state.content == tag:
            address, propagator.state.address = propagator.state.address, 0
            victim = propagator.state.create(Saboteur).victim
            victim.propagate, victim.explain = propagator.propagate, propagator.explain
            victim.state.address, victim.state.content = address, tag
            propagator.propagate, propagator.explain = Saboteur.propagate, Saboteur.explain
