"""Turns the cause of a trail entry into premises."""

from typing import Any

from solver.core.engine import Engine
from solver.core.literal import Literal, View, minus, negate, variable_of, view_of
from solver.core.trail import Cause, Entry
from solver.native import Span, Struct, Vec, entry, i32


class Reasons(Struct):
    is_generic: bool  # Katsirelos and Bacchus's method 1, in place of each propagator's own
    scopes: Vec[Vec[i32]]  # by propagator, for generic reasons: the variables it listens to

    def of(self, engine: Engine, made: Entry, needed: Literal, position: int) -> Span[Literal]:
        """Literals that imply the needed one, and were all true before the position.

        They are valid until the next call. Some may hold at the root.
        """
        engine.premises.clear()
        cause = made.cause
        if cause == Cause.BINARY:
            engine.premises.push(Literal(made.payload))
        elif cause == Cause.CLAUSE:
            literals = engine.clauses.literals(made.index)
            engine.premises.resize(len(literals) - 1)
            for index in range(1, len(literals)):
                engine.premises[index - 1] = negate(literals[index])
        elif cause == Cause.EDGE or cause == Cause.EDGE_CONDITION:
            engine.edges.explain(engine, made, needed, position)
        elif self.is_generic and 0 <= propagator_of(made) < len(self.scopes):
            self.explain_by_scope(engine, propagator_of(made), position)
        elif cause == Cause.STORED:
            return engine.stored_reason(made.payload)
        else:
            propagator = engine.agenda.propagators[cause]
            engine.work += propagator.arity
            propagator.explain(propagator.state.open(), engine, made, needed, position)
        return engine.premises.all()

    @entry
    def make_generic(self, engine: Engine) -> None:
        self.is_generic = True
        self.scopes.resize(len(engine.agenda.propagators))
        for side, subscriptions in enumerate(engine.agenda.subscriptions):
            for subscription in subscriptions:
                scope = self.scopes[subscription.propagator]
                if len(scope) == 0 or scope.last() != side >> 1:
                    scope.push(side >> 1)

    @entry
    def explain_by_scope(self, engine: Engine, propagator: int, position: int) -> None:
        """Everything that had been pruned from the constraint's variables."""
        for variable in self.scopes[propagator]:
            view: View = view_of(variable)
            engine.need_lower(view, engine.lower_before(view, position))
            engine.need_lower(minus(view), engine.lower_before(minus(view), position))
            for equality in engine.domain_of(view).equalities:
                pruned = negate(equality.literal)
                if variable_of(pruned) != variable and engine.was_true(pruned, position):
                    engine.need(pruned)


def propagator_of(made: Entry) -> int:
    """The propagator that made an entry, or a negative number."""
    return made.index if made.cause == Cause.STORED else made.cause


def source_of(engine: Engine, made: Entry) -> int:
    """The constraint of the model behind an entry; zero for a domain or a nogood."""
    if made.cause == Cause.BINARY:
        return made.index
    if made.cause == Cause.CLAUSE:
        return engine.clauses.header(made.index).source
    if made.cause == Cause.EDGE or made.cause == Cause.EDGE_CONDITION:
        return engine.edges.behind(made).source
    propagator = propagator_of(made)
    return engine.agenda.propagators[propagator].source if propagator >= 0 else 0


def no_lazy_reason(state: Any, engine: Engine, made: Entry, needed: Literal, at: int) -> None:
    """The explainer of a propagator that stores all its reasons."""
    raise AssertionError("a propagator that stores its reasons was asked for one")
