"""Wrong reasons, on purpose, for the self-check to notice."""

from solver.core.agenda import Priority, Propagator
from solver.core.engine import Engine
from solver.core.literal import Literal
from solver.core.reasons import no_lazy_reason
from solver.core.trail import Cause, Entry
from solver.native import Struct, entry


class Saboteur(Struct):
    """Makes a propagator leave a premise out of its reasons."""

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
            propagator.has_rules = False
            propagator.propagate, propagator.explain = Saboteur.propagate, Saboteur.explain


class Forger(Struct):
    """Implies a literal for no reason, once the search has made a decision."""

    literal: Literal

    def propagate(self, engine: Engine) -> bool:
        return engine.level == 0 or engine.deduce(self.literal)


@entry
def forge(engine: Engine, literal: Literal, trigger: int) -> None:
    box = engine.add_propagator(Forger.propagate, no_lazy_reason, Priority.CHEAP)
    box.create(Forger).literal = literal
    engine.wake_on_bounds(trigger)
