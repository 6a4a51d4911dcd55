"""What extended resolution does to nogoods: how often its literals appear, and how they overlap."""

from solver.core.domains import Role
from solver.core.literal import (
    NONE,
    Literal,
    View,
    bare,
    is_mirrored,
    minus,
    side_of,
    threshold_of,
    variable_of,
)
from solver.core.minimisation import drop_blanks
from solver.core.trail import Cause
from solver.native import Struct, Vec, entry
from solver.nogoods.learner import Learner, Moment
from solver.propagators.problem import PartialSum, Problem

SAMPLE_EVERY = 16  # nogoods, for the overlap shares, which take long to measure
DEEPEST = 6  # definitions that are unfolded to show that a literal is implied


class ExtensionWatch(Struct):
    drops_overlap: bool
    bounds: Vec[Literal]  # by side: the nogood's literal, or NONE
    users: Vec[int]  # by variable: one more than a partial sum that has it as a term
    pending: Vec[int]
    is_extended: bool  # the last nogood
    extended: int
    implied: int  # literals, by a nogood
    implied_by_extended: int
    sampled: int
    term_overlaps: int  # nogoods with a partial sum and one of the model's terms that it covers
    sum_overlaps: int  # or a smaller partial sum that it covers
    dropped: int

    def observe(self, engine: Problem, learner: Learner, moment: int) -> None:
        if moment == Moment.PROPAGATED:
            self.count_propagations(engine, learner)
        elif moment == Moment.ANALYSED:
            self.examine(engine, learner)
        elif moment == Moment.STORED:
            learner.database.nogoods.last().is_extended = self.is_extended

    def count_propagations(self, engine: Problem, learner: Learner) -> None:
        for position in range(engine.observed, len(engine.entries)):
            made = engine.entries[position]
            row = engine.clauses.header(made.index).nogood if made.cause == Cause.CLAUSE else -1
            if row >= 0:
                self.implied += 1
                self.implied_by_extended += learner.database.nogoods[row].is_extended

    def examine(self, engine: Problem, learner: Learner) -> None:
        nogood, is_sampled = learner.analysis.nogood, learner.conflicts % SAMPLE_EVERY == 1
        if is_sampled or self.drops_overlap:
            self.bounds.resize(len(engine.bounds))
            for member in nogood:
                side = side_of(member.literal)
                self.bounds[side] = max(self.bounds[side], member.literal)
            if self.drops_overlap:
                self.drop_implied(engine, learner)
            if is_sampled:
                self.measure_overlap(engine, learner)
            for member in nogood:
                self.bounds[side_of(member.literal)] = NONE
        self.is_extended = False
        for member in nogood:
            role = engine.variables[variable_of(member.literal)].role
            self.is_extended = self.is_extended or role == Role.PARTIAL_SUM or role == Role.SHIFT
        self.extended += self.is_extended

    def drop_implied(self, engine: Problem, learner: Learner) -> None:
        """A dropped literal justifies no other, so no two can justify each other."""
        for index, member in enumerate(learner.analysis.nogood):
            literal, view = member.literal, bare(member.literal)
            if index == 0 or self.bounds[side_of(literal)] != literal:
                continue
            self.bounds[side_of(literal)] = NONE
            implied = max(self.least(engine, view, DEEPEST), self.from_above(engine, view))
            if implied >= threshold_of(literal):
                member.literal = NONE
                self.dropped += 1
            else:
                self.bounds[side_of(literal)] = literal
        drop_blanks(learner.analysis)

    def least(self, engine: Problem, view: View, depth: int) -> int:
        """The lower bound that the nogood gives a view, directly or through its terms."""
        known = max(self.bounds[side_of(view)], engine.sides[side_of(view)].root) - view
        number = engine.partial_sum_by_variable.get(variable_of(view))
        if number == 0 or depth == 0:
            return known
        sign = -1 if is_mirrored(view) else 1
        whole = engine.partial_sums[number - 1]
        return max(known, self.least_sum(engine, whole, sign, -1, depth - 1))

    def least_sum(
        self, engine: Problem, whole: PartialSum, sign: int, spared: int, depth: int
    ) -> int:
        total = 0
        for term in whole.terms:
            if variable_of(term.view) != spared:
                part = term.view if sign * term.coefficient > 0 else minus(term.view)
                total += abs(term.coefficient) * self.least(engine, part, depth)
        return total

    def from_above(self, engine: Problem, view: View) -> int:
        """The lower bound that a term gets from its partial sum and the other terms."""
        variable, least = variable_of(view), engine.root_lower(view)
        if variable >= len(self.users) or self.users[variable] == 0:
            return least
        whole = engine.partial_sums[self.users[variable] - 1]
        for term in whole.terms:
            if variable_of(term.view) == variable:
                sign = 1 if (term.coefficient > 0) != is_mirrored(view) else -1
                rest = self.least(engine, whole.view if sign > 0 else minus(whole.view), 0)
                rest += self.least_sum(engine, whole, -sign, variable, 0)
                least = -(-rest // abs(term.coefficient))
        return least

    def measure_overlap(self, engine: Problem, learner: Learner) -> None:
        with_term = with_sum = False
        for member in learner.analysis.nogood:
            self.pending.clear()
            self.pending.push(variable_of(member.literal))
            for variable in self.pending:
                number = engine.partial_sum_by_variable.get(variable)
                is_held = self.bounds[2 * variable] != NONE or self.bounds[2 * variable + 1] != NONE
                if is_held and variable != self.pending[0]:
                    with_term, with_sum = with_term or number == 0, with_sum or number > 0
                if number:
                    for term in engine.partial_sums[number - 1].terms:
                        self.pending.push(variable_of(term.view))
        self.sampled += 1
        self.term_overlaps += with_term
        self.sum_overlaps += with_sum

    def counters(self) -> dict[str, int]:
        """Python only."""
        return {
            "extended": self.extended,
            "implied": self.implied,
            "impliedByExtended": self.implied_by_extended,
            "sampled": self.sampled,
            "termOverlaps": self.term_overlaps,
            "sumOverlaps": self.sum_overlaps,
            "overlapLiteralsDropped": self.dropped,
        }


@entry
def watch_extension(engine: Problem, learner: Learner, drops_overlap: bool) -> None:
    observer = learner.observers.add()
    observer.observe = ExtensionWatch.observe
    watch = observer.state.create(ExtensionWatch)
    watch.drops_overlap = drops_overlap
    watch.users.resize(engine.variable_count())
    for index, whole in enumerate(engine.partial_sums):
        for term in whole.terms:
            watch.users[variable_of(term.view)] = index + 1
