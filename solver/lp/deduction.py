"""Propagates an exact row as any sum is, and keeps what explains it until the search backtracks."""

from solver.core.engine import Engine
from solver.core.literal import FALSE, Literal, View, at_most, minus
from solver.core.sorting import sort_indices
from solver.core.trail import Entry
from solver.lp.programme import Programme
from solver.lp.rows import Row
from solver.native import Struct, Vec, entry

CONFLICT = -1  # as an entry's index


class Rise(Struct):
    """A term whose coefficient is positive, and its lower bound when the row was derived."""

    view: View
    coefficient: int
    column: int
    low: int
    steps: int  # above its bound at the root
    highest: int  # of the column, which the view may pass

    def describe(self, programme: Programme, column: int, coefficient: int, steps: int) -> None:
        own, bounds = programme.columns[column], programme.ranges[column]
        self.column, self.coefficient, self.steps = column, abs(coefficient), steps
        if coefficient > 0:
            self.view, self.low, self.highest = own.view, bounds.low, own.width
        else:
            self.view, self.low, self.highest = minus(own.view), -bounds.high, 0


class Derivation(Struct):
    level: int
    serial: int
    position: int  # the size of the trail before its deductions
    slack: int
    first_premise: int
    premises: int
    first_pruned: int
    is_sorted: bool  # its premises, by what they add to the sum


class Deductions(Struct):
    derivations: Vec[Derivation]
    premises: Vec[Rise]
    pruned: Vec[Rise]  # an entry's index is into these, and its payload into the derivations
    keys: Vec[int]
    order: Vec[int]
    unsorted: Vec[Rise]

    def forget_undone(self, engine: Engine) -> None:
        while len(self.derivations):
            last = self.derivations.last()
            is_current = engine.serial_at(last.level) == last.serial
            is_dropped = last.level == 0 and engine.level > 0
            if is_current and not is_dropped and last.position < len(engine.entries):
                return
            self.premises.truncate(last.first_premise)
            self.pruned.truncate(last.first_pruned)
            self.derivations.pop()

    @entry
    def propagate(self, engine: Engine, programme: Programme, row: Row) -> None:
        """The row is `sum <= high`. The programme's ranges must hold in the engine."""
        self.forget_undone(engine)
        slack, reach = row.high, 0
        for place, column in enumerate(row.columns):
            coefficient, own = row.coefficients[place], programme.ranges[column]
            slack -= coefficient * (own.low if coefficient > 0 else own.high)
            reach = max(reach, abs(coefficient) * (own.high - own.low))
        engine.work += 3 * row.size()
        if reach <= slack:
            return
        made = self.derivations.add()
        made.level, made.serial = engine.level, engine.serial_at(engine.level)
        made.position, made.slack = len(engine.entries), slack
        made.first_premise, made.first_pruned = len(self.premises), len(self.pruned)
        for place, column in enumerate(row.columns):
            if programme.columns[column].has_view():
                self.note_term(programme, column, row.coefficients[place], slack)
        engine.work += 4 * row.size()
        made.premises = len(self.premises) - made.first_premise
        number = len(self.derivations) - 1
        if slack < 0:
            engine.fail(FALSE, engine.running, CONFLICT, number)
            return
        for index in range(made.first_pruned, len(self.pruned)):
            term = self.pruned[index]
            limit = at_most(term.view, term.low + slack // term.coefficient)
            if not engine.imply(limit, engine.running, index, number):
                return

    def note_term(self, programme: Programme, column: int, coefficient: int, slack: int) -> None:
        own, root = programme.ranges[column], programme.pool.columns
        steps = own.low - root.low[column] if coefficient > 0 else root.high[column] - own.high
        if steps > 0:
            self.premises.add().describe(programme, column, coefficient, steps)
        if 0 <= slack < abs(coefficient) * (own.high - own.low):
            self.pruned.add().describe(programme, column, coefficient, steps)

    def sort_premises(self, made: Derivation) -> None:
        premises = self.premises.part(made.first_premise, made.premises)
        self.unsorted.assign(premises)
        self.keys.clear()
        for term in premises:
            self.keys.push(term.coefficient * term.steps)
        self.order.resize(len(premises))
        sort_indices(self.order.all(), self.keys.all())
        for place, index in enumerate(self.order):
            premises[place] = self.unsorted[index]
        made.is_sorted = True

    @entry
    def explain(self, engine: Engine, cause: Entry, needed: Literal) -> None:
        """What the sum would overshoot by buys the removal of the premises that add least."""
        made = self.derivations[cause.payload]
        if not made.is_sorted:
            self.sort_premises(made)
            engine.work += 20 * made.premises
        excess, own_column = -made.slack - 1, -1
        if cause.index != CONFLICT:
            pruned = self.pruned[cause.index]
            too_high = minus(pruned.view) - needed + 1
            excess += pruned.coefficient * (min(too_high, pruned.highest) - pruned.low)
            own_column = pruned.column
        for term in self.premises.part(made.first_premise, made.premises):
            if term.column == own_column:
                continue
            steps = min(term.steps, excess // term.coefficient) if excess >= term.coefficient else 0
            excess -= steps * term.coefficient
            if steps < term.steps:
                engine.need_lower(term.view, term.low - steps)
        engine.work += 2 * made.premises
