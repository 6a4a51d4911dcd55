"""Records what nogoods did (Nowak, chapter 4): an even sample of their propagations.

A sample has the nogood's metrics at that moment, its ranking by each, and the conflicts that
used the propagation. The derivations are kept too, so that the proof can be trimmed at the end.
"""

from solver.core.literal import variable_of
from solver.core.trail import Cause
from solver.native import Struct, Vec, entry, i32
from solver.nogoods.database import METRICS, Database, Nogood
from solver.nogoods.learner import Learner, Moment
from solver.propagators.problem import Problem

MOST_SAMPLES = 16_384
MOST_RIVALS = 500  # nogoods that a ranking is estimated from
MOST_USES = 200  # conflicts remembered for one sample
MOST_LINKS = 10_000_000  # between derivations; recording stops there
NOT_SAMPLED = -1


class Sample(Struct):
    number: int  # among all propagations
    badness: Vec[int]  # by metric, like the next
    rankings: Vec[float]  # zero is the best nogood, and one the worst
    conflicts: Vec[i32]
    proof_uses: int
    useful_uses: int


class Derivation(Struct):
    """A conflict."""

    first_parent: i32
    is_unit: bool
    uses: i32  # by the derivations in the trimmed proof


class History(Struct):
    """A stored nogood."""

    derivation: i32
    propagations: i32
    at_last_reduction: i32


class Reduction(Struct):
    nogoods: int
    single: int  # have propagated only when they were learnt
    idle: int  # have not propagated since the last reduction


class Profile(Struct):
    samples: Vec[Sample]
    stride: int
    propagations: int
    numbers: Vec[int]  # by trail position: the propagation's number
    derivations: Vec[Derivation]
    parents: Vec[i32]
    histories: Vec[History]  # by serial
    reductions: Vec[Reduction]
    sums_learnt: Vec[int]  # by the number of terms covered, like the next
    sums_used: Vec[int]
    is_cut_short: bool

    def observe(self, engine: Problem, learner: Learner, moment: int) -> None:
        self.is_cut_short = len(self.parents) + len(self.derivations) > MOST_LINKS
        if self.is_cut_short:
            return
        while len(self.histories) < learner.database.serials:
            self.histories.add().derivation = -1
        if moment == Moment.PROPAGATED:
            self.note_propagations(engine, learner.database)
        elif moment == Moment.ANALYSED:
            self.note_derivation(engine, learner)
        elif moment == Moment.STORED:
            self.histories.last().derivation = len(self.derivations) - 1
            count_sums(engine, learner.database.nogoods.last(), self.sums_learnt)
        else:
            self.note_reduction(learner.database)

    def note_propagations(self, engine: Problem, database: Database) -> None:
        self.numbers.resize(len(engine.entries))
        for position in range(engine.observed, len(engine.entries)):
            made = engine.entries[position]
            row = engine.clauses.header(made.index).nogood if made.cause == Cause.CLAUSE else -1
            self.numbers[position] = self.propagations if row >= 0 else NOT_SAMPLED
            if row >= 0:
                history = self.histories[database.nogoods[row].serial]
                history.propagations = min(history.propagations + 1, 2**30)
                if self.propagations % self.stride == 0:
                    self.sample(database, database.nogoods[row])
                    count_sums(engine, database.nogoods[row], self.sums_used)
                self.propagations += 1

    def sample(self, database: Database, nogood: Nogood) -> None:
        sample, step = self.samples.add(), len(database.nogoods) // MOST_RIVALS + 1
        sample.number = self.propagations
        for metric in range(METRICS):
            own, rivals, points = nogood.badness(metric), 0, 0
            for row in range(len(self.samples) % step, len(database.nogoods), step):
                other = database.nogoods[row].badness(metric)
                rivals, points = rivals + 1, points + (other < own) + (other <= own)
            sample.badness.push(own)
            sample.rankings.push(points / (2 * rivals))
        if len(self.samples) == MOST_SAMPLES:
            self.thin_out()

    def thin_out(self) -> None:
        for index, sample in enumerate(self.samples):
            if index % 2 == 0:
                self.samples[index // 2] = sample
            else:
                sample.badness.free()
                sample.rankings.free()
                sample.conflicts.free()
        self.samples.truncate(MOST_SAMPLES // 2)
        self.stride *= 2

    def note_derivation(self, engine: Problem, learner: Learner) -> None:
        derivation = self.derivations.add()
        derivation.first_parent = len(self.parents)
        derivation.is_unit = len(learner.analysis.nogood) <= 1
        for step in learner.analysis.steps:
            made = learner.analysis.entry_of(engine, step)
            row = engine.clauses.header(made.index).nogood if made.cause == Cause.CLAUSE else -1
            if row < 0:
                continue
            self.parents.push(self.histories[learner.database.nogoods[row].serial].derivation)
            number = self.numbers[step.position] if step.position >= 0 else NOT_SAMPLED
            if number != NOT_SAMPLED and number % self.stride == 0:
                conflicts = self.samples[number // self.stride].conflicts
                if len(conflicts) < MOST_USES:
                    conflicts.push(len(self.derivations) - 1)

    def note_reduction(self, database: Database) -> None:
        reduction = self.reductions.add()
        reduction.nogoods = len(database.nogoods)
        for nogood in database.nogoods:
            history = self.histories[nogood.serial]
            reduction.single += history.propagations == 1
            reduction.idle += history.propagations == history.at_last_reduction
            history.at_last_reduction = history.propagations

    @entry
    def trim(self) -> int:
        """Count uses in the proof of the unit nogoods and the last one. Returns its size."""
        end, size, total = len(self.parents), 0, 0
        for index in range(len(self.derivations) - 1, -1, -1):
            derivation = self.derivations[index]
            derivation.uses += derivation.is_unit or index == len(self.derivations) - 1
            if derivation.uses:
                size, total = size + 1, total + derivation.uses
                for parent in self.parents.part(
                    derivation.first_parent, end - derivation.first_parent
                ):
                    if parent >= 0:
                        self.derivations[parent].uses += 1
            end = derivation.first_parent
        for sample in self.samples:
            for conflict in sample.conflicts:
                sample.proof_uses += self.derivations[conflict].uses > 0
                sample.useful_uses += self.derivations[conflict].uses * size > total
        return size


def count_sums(engine: Problem, nogood: Nogood, histogram: Vec[int]) -> None:
    for literal in engine.clauses.literals(nogood.clause):
        number = engine.partial_sum_by_variable.get(variable_of(literal))
        if number:
            covered = engine.partial_sums[number - 1].covered
            histogram.resize(max(len(histogram), covered + 1))
            histogram[covered] += 1


@entry
def attach_profile(learner: Learner) -> Profile:
    observer = learner.observers.add()
    observer.observe = Profile.observe
    profile = observer.state.create(Profile)
    profile.stride = 1
    learner.database.tracked = (1 << METRICS) - 1
    return profile
