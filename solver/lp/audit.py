"""The self-check of the relaxation: no row and no cut may rule out a known solution."""

from solver.core.arithmetic import clamp
from solver.lp.pool import Kind
from solver.lp.programme import Programme
from solver.lp.propagator import Relaxation
from solver.native import Struct, Vec, at, entry
from solver.nogoods.audit import Audit
from solver.nogoods.learner import Learner, Moment
from solver.nogoods.witnesses import Witness
from solver.propagators.problem import Problem


class RowAudit(Struct):
    """It comes after the audit among the observers, so the witnesses have all the variables."""

    audit: int  # its place among the observers
    propagator: int
    checked: int  # revisions of the pool
    values: Vec[int]  # by column
    due: Vec[int]

    def observe(self, engine: Problem, learner: Learner, moment: int) -> None:
        box = engine.agenda.propagators[self.propagator].state
        programme = at(Relaxation, box.address).programme
        pool = programme.pool
        if moment != Moment.PROPAGATED or pool.revisions == self.checked:
            return
        self.due.clear()
        for number, standing in enumerate(pool.standings):
            if standing.kind != Kind.FORGOTTEN and standing.revision > self.checked:
                self.due.push(number)
        self.checked = pool.revisions
        for witness in at(Audit, learner.observers[self.audit].state.address).witnesses:
            if not witness.is_retired:
                self.check(programme, witness)

    def check(self, programme: Programme, witness: Witness) -> None:
        self.values.clear()
        for column in programme.columns:
            value = witness.value_of(column.view) if column.has_view() else 1
            for part in programme.parts.part(column.first_part, column.parts):
                value &= witness.satisfies(part)
            self.values.push(clamp(value, 0, column.width))
        for number in self.due:
            row, total = programme.pool.rows[number], 0
            for place, index in enumerate(row.columns):
                total += row.coefficients[place] * self.values[index]
            if (row.has_low() and total < row.low) or (row.has_high() and total > row.high):
                if programme.pool.standings[number].kind == Kind.CUT:
                    raise AssertionError("a cut rules out a known solution")
                raise AssertionError("a row of the relaxation rules out a known solution")


@entry
def attach_row_audit(learner: Learner, audit: int, propagator: int) -> None:
    observer = learner.observers.add()
    observer.observe = RowAudit.observe
    state = observer.state.create(RowAudit)
    state.audit, state.propagator = audit, propagator
