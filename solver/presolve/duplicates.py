"""Constraints that say the same: one goes, and their conditions or results become one."""

from solver.core.arithmetic import mix
from solver.core.sorting import sort_indices
from solver.core.tables import Table
from solver.model.constraint import KINDS, Constraint, Kind
from solver.model.model import Model
from solver.model.reference import ALWAYS, Reference, complement, complement_if
from solver.model.row import Row
from solver.native import Span, Struct, Vec, entry
from solver.presolve.state import Presolver, Reduction

# Where the comparison of two spellings starts.
WHOLE = 0
AFTER_BOUND = 1


class Spelling(Struct):
    """A constraint without its condition and its result, as words that do not depend on aliases
    or on an order that means nothing. A comparison and its negation are spelt alike."""

    words: Vec[int]
    is_negated: bool
    keys: Vec[int]
    details: Vec[int]
    order: Vec[int]

    def spell(self, model: Model, constraint: Constraint, row: Row) -> bool:
        self.words.clear()
        self.keys.clear()
        self.details.clear()
        self.is_negated = False
        if constraint.is_sum():
            if not row.read(model, constraint) or len(row.summands) == 0:
                return False
            self.spell_sum(constraint, row)
        else:
            self.spell_other(model, constraint)
        self.order.resize(len(self.keys))
        for place in range(len(self.keys)):
            self.order[place] = place
        if len(self.keys) > 1 and is_commutative(constraint):
            sort_indices(self.order.all(), self.keys.all())
        for place in self.order:
            self.words.push(self.keys[place])
            self.words.push(self.details[place])
        return True

    def spell_sum(self, constraint: Constraint, row: Row) -> None:
        """The lowest variable gets a positive coefficient. The bound is the first word."""
        leader = row.summands[0]
        for summand in row.summands:
            if summand.variable < leader.variable:
                leader = summand
        is_inequality = constraint.kind == Kind.INEQUALITY
        is_reversed = is_inequality and leader.coefficient < 0
        self.is_negated = is_reversed or constraint.kind == Kind.DISEQUATION
        if leader.coefficient < 0:
            row.negate()
            row.bound -= is_inequality
        self.words.push(row.bound)
        self.words.push(Kind.INEQUALITY if is_inequality else Kind.EQUATION)
        for summand in row.summands:
            self.keys.push(summand.variable)
            self.details.push(summand.coefficient)

    def spell_other(self, model: Model, constraint: Constraint) -> None:
        self.words.push(constraint.parameter)
        self.words.push(2 * constraint.kind + constraint.is_strict + 2 * KINDS)
        self.words.push(constraint.constant_count)
        if constraint.kind == Kind.MEMBERSHIP:
            self.words.extend(model.constants_of(constraint))
        elif constraint.constant_count:  # a long array is shared, so its place will do
            self.words.push(constraint.first_constant)
        is_function = constraint.is_function()
        operands = model.arguments_of(constraint) if is_function else model.operands_of(constraint)
        for operand in operands:
            root, sign, offset = model.resolve(operand)
            is_fixed = model.is_fixed(operand)
            self.keys.push(0 if is_fixed else 2 * root + (sign < 0))
            self.details.push(sign * model.variables[root].low + offset if is_fixed else offset)

    def digest(self, first_word: int) -> int:
        digest = 1
        for word in self.words.part(first_word, len(self.words) - first_word):
            digest = mix(digest, word)
        return digest

    def matches(self, words: Span[int], first_word: int) -> bool:
        if len(self.words) != len(words):
            return False
        for place in range(first_word, len(words)):
            if self.words[place] != words[place]:
                return False
        return True


def is_commutative(constraint: Constraint) -> bool:
    kind = constraint.kind
    is_extreme = kind == Kind.MINIMUM or kind == Kind.MAXIMUM
    is_listed = is_extreme or kind == Kind.PRODUCT or kind == Kind.ALL_DIFFERENT
    return is_listed or constraint.is_sum() or constraint.is_over_literals()


class Duplicates(Struct):
    own: Spelling
    twin: Spelling
    by_spelling: Table  # these two give one more than a constraint
    by_left_side: Table  # of an unconditional inequality

    @entry
    def merge_all(self, presolver: Presolver) -> None:
        """The reified ones go first, as they can stand for any twin."""
        model = presolver.model
        for is_reified in (True, False):
            for number in range(len(model.constraints)):
                constraint = model.constraints[number]
                if constraint.kind == Kind.REMOVED or constraint.is_reified != is_reified:
                    continue
                presolver.work += 10 + 4 * constraint.size
                if self.own.spell(model, constraint, presolver.row):
                    self.merge(presolver, number)
        for table in (self.by_spelling, self.by_left_side):
            table.pairs.free()
            table.count = 0

    def find(self, presolver: Presolver, table: Table, number: int, first_word: int) -> int:
        """An earlier constraint that is spelt alike from this word on; or -1, noting this one."""
        model, digest = presolver.model, self.own.digest(first_word)
        known = table.get(digest) - 1
        is_there = known >= 0 and model.constraints[known].kind != Kind.REMOVED
        is_spelt = is_there and self.twin.spell(model, model.constraints[known], presolver.row)
        if is_spelt and self.twin.matches(self.own.words.all(), first_word):
            return known
        table.put(digest, number + 1)
        return -1

    def merge(self, presolver: Presolver, number: int) -> None:
        model = presolver.model
        constraint = model.constraints[number]
        known = self.find(presolver, self.by_spelling, number, WHOLE)
        if known >= 0:
            is_opposite = self.own.is_negated != self.twin.is_negated
            merge_twins(presolver, model.constraints[known], constraint, is_opposite)
        elif constraint.kind == Kind.INEQUALITY and constraint.is_unconditional():
            known = self.find(presolver, self.by_left_side, number, AFTER_BOUND)
            if known >= 0:
                self.merge_parallel(presolver, model.constraints[known], constraint)
                if model.constraints[known].kind == Kind.REMOVED:
                    self.by_left_side.put(self.own.digest(AFTER_BOUND), number + 1)

    def merge_parallel(self, presolver: Presolver, twin: Constraint, own: Constraint) -> None:
        """Each says that one sum is at most its first word, or if negated is above it."""
        excess = self.own.words[0] - self.twin.words[0]
        if self.own.is_negated == self.twin.is_negated:
            is_stronger = (excess > 0) == self.own.is_negated
            presolver.model.remove(twin if is_stronger else own)
            presolver.counts[Reduction.DUPLICATES] += 1
            return
        values = -excess if self.own.is_negated else excess
        presolver.model.is_infeasible |= values <= 0
        if values == 1 and twin.kind == Kind.INEQUALITY:
            presolver.revise(twin, Kind.EQUATION)
            presolver.absorb(twin, own)
            presolver.counts[Reduction.DUPLICATES] += 1


def merge_twins(presolver: Presolver, twin: Constraint, own: Constraint, is_opposite: bool) -> None:
    model = presolver.model
    holds = complement_if(twin.condition, is_opposite)  # if the twin is reified
    if own.is_function():
        if not model.unify(model.result_of(own), 1, model.result_of(twin), 0):
            return
    elif own.is_reified:
        if not model.unify(own.condition, 1, holds, 0):
            return
    elif twin.is_reified:
        replace_by_implication(presolver, own, own.condition, holds)
        return
    elif is_opposite:
        if not is_same_literal(model, own.condition, complement(twin.condition)):
            return
        twin.is_reified = True
    elif not twin.is_unconditional() and not is_same_literal(model, own.condition, twin.condition):
        return
    twin.consistency = max(twin.consistency, own.consistency)
    presolver.absorb(twin, own)
    presolver.counts[Reduction.DUPLICATES] += 1


def is_same_literal(model: Model, first: Reference, second: Reference) -> bool:
    return not model.is_fixed(first) and model.side_key(first) == model.side_key(second)


def replace_by_implication(
    presolver: Presolver, constraint: Constraint, premise: Reference, conclusion: Reference
) -> None:
    model = presolver.model
    model.scratch.used = 0
    model.set_operands(constraint, model.pair(complement(premise), conclusion))
    constraint.condition, constraint.constant_count, constraint.parameter = ALWAYS, 0, 0
    presolver.revise(constraint, Kind.CLAUSE)
    presolver.counts[Reduction.DUPLICATES] += 1
