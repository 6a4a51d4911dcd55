"""The self-check: no reason and no nogood may rule out a known solution."""

from solver.core.engine import Engine
from solver.core.literal import (
    NONE,
    Literal,
    View,
    at_least,
    is_mirrored,
    strengthened,
    threshold_of,
    variable_of,
    view_of,
)
from solver.core.reasons import Reasons
from solver.core.trail import Cause, Entry
from solver.native import Span, Struct, Vec, entry
from solver.nogoods.learner import Learner, Moment


class Witness(Struct):
    """A solution, with a value for every variable that the engine had at the start."""

    values: Vec[int]
    is_retired: bool  # it has been printed, or is no better than one that has

    def satisfies(self, literal: Literal) -> bool:
        value = self.values[variable_of(literal)]
        return (-value if is_mirrored(literal) else value) >= threshold_of(literal)


class Audit(Struct):
    witnesses: Vec[Witness]
    variables: int
    objective: View
    nogood: Vec[Literal]

    @entry
    def add_witness(self, engine: Engine) -> None:
        values = self.witnesses.add().values
        for variable in range(self.variables):
            values.push(engine.lower(view_of(variable)))

    @entry
    def retire_equal(self, engine: Engine, views: Span[View]) -> None:
        """Retire the witnesses that agree on these views with the engine's solution."""
        for witness in self.witnesses:
            agrees = True
            for view in views:
                variable = variable_of(view)
                agrees = agrees and witness.values[variable] == engine.lower(view_of(variable))
            witness.is_retired = witness.is_retired or agrees

    @entry
    def retire_from(self, objective: int) -> None:
        for witness in self.witnesses:
            witness.is_retired = witness.is_retired or witness.satisfies(
                at_least(self.objective, objective)
            )

    @entry
    def confirm_complete(self) -> None:
        if self.is_refuted(self.nogood.part(0, 0), NONE):
            raise AssertionError("the search ended without a known solution, or one as good")

    def observe(self, engine: Engine, learner: Learner, moment: int) -> None:
        if moment == Moment.ANALYSED:
            self.nogood.clear()
            for member in learner.analysis.nogood:
                self.nogood.push(member.literal)
            if self.is_refuted(self.nogood.all(), NONE):
                raise AssertionError("a nogood rules out a known solution")
        elif moment == Moment.PROPAGATED:
            self.check_entries(engine, learner.analysis.reasons)

    def check_entries(self, engine: Engine, reasons: Reasons) -> None:
        for position in range(engine.observed, len(engine.entries)):
            made = engine.entries[position]
            if made.level == 0:
                if self.is_refuted(self.nogood.part(0, 0), made.literal):
                    raise AssertionError("a bound at the root rules out a known solution")
            elif not made.is_choice():
                self.check_reason(engine, reasons, made, made.literal, position)
                if made.previous + 1 < made.literal:
                    self.check_reason(
                        engine, reasons, made, strengthened(made.previous, 1), position
                    )
        conflict = engine.conflict
        if engine.failed and engine.level > 0 and conflict.cause != Cause.ASSUMPTION:
            self.check_reason(engine, reasons, conflict, conflict.literal, len(engine.entries))
        engine.premises.clear()

    def check_reason(
        self, engine: Engine, reasons: Reasons, made: Entry, needed: Literal, position: int
    ) -> None:
        premises = reasons.of(engine, made, needed, position)
        for premise in premises:
            if not engine.was_true(premise, position):
                raise AssertionError("a premise was not true before its conclusion")
        if self.is_refuted(premises, needed):
            raise AssertionError("an explanation rules out a known solution")

    def is_refuted(self, premises: Span[Literal], conclusion: Literal) -> bool:
        """Whether a witness has the premises but not the conclusion, where NONE is false."""
        newest = variable_of(conclusion)
        for premise in premises:
            newest = max(newest, variable_of(premise))
        if newest >= self.variables:
            return False
        for witness in self.witnesses:
            if witness.is_retired or (conclusion != NONE and witness.satisfies(conclusion)):
                continue
            held = 0
            while held < len(premises) and witness.satisfies(premises[held]):
                held += 1
            if held == len(premises):
                return True
        return False


@entry
def attach_audit(engine: Engine, learner: Learner, objective: View) -> Audit:
    observer = learner.observers.add()
    observer.observe = Audit.observe
    audit = observer.state.create(Audit)
    audit.variables, audit.objective = engine.variable_count(), objective
    return audit
