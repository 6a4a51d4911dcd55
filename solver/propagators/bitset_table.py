"""Table as bitsets of rows, explained by a greedy cover of the lost supports.

The cover is Katsirelos and Bacchus's method 2. The loops over words are the ones that get SIMD.
"""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import Literal, View, negate
from solver.core.tables import Table
from solver.core.trail import Entry
from solver.native import Span, Struct, Vec, count_bits, entry
from solver.propagators.problem import Problem
from solver.propagators.values import equals

WORD_BITS = 63  # no sign bit, so that the interpreter's integers agree


def add_rows(target: Span[int], source: Span[int]) -> None:
    for word in range(len(target)):
        target[word] |= source[word]


def drop_rows(target: Span[int], source: Span[int]) -> None:
    for word in range(len(target)):
        target[word] &= ~source[word]


def count_shared(first: Span[int], second: Span[int]) -> int:
    count = 0
    for word in range(len(first)):
        count += count_bits(first[word] & second[word])
    return count


class Pair(Struct):
    """A variable and one of its values."""

    literal: Literal
    residue: int  # the word that last held a support


class BitsetTable(Struct):
    pairs: Vec[Pair]
    masks: Vec[int]  # for each pair, the rows that have it
    words: int
    lost: Vec[int]  # the rows with a pruned value
    uncovered: Vec[int]
    culprits: Vec[int]
    numbers: Table

    def rows_of(self, pair: int) -> Span[int]:
        return self.masks.part(pair * self.words, self.words)

    def propagate(self, engine: Engine) -> bool:
        self.lost.reset(self.words, 0)
        lost = self.lost.all()
        engine.work += len(self.masks) >> 3
        for index, pair in enumerate(self.pairs):
            if engine.is_false(pair.literal):
                add_rows(lost, self.rows_of(index))
        for index, pair in enumerate(self.pairs):
            rows = self.rows_of(index)
            if engine.is_false(pair.literal) or rows[pair.residue] & ~lost[pair.residue]:
                continue
            word = 0
            while word < len(rows) and rows[word] & ~lost[word] == 0:
                word += 1
            if word < len(rows):
                pair.residue = word
            elif not engine.imply(negate(pair.literal), engine.running, index, 0):
                return False
        return True

    def explain(self, engine: Engine, made: Entry, needed: Literal, position: int) -> None:
        self.uncovered.assign(self.rows_of(made.index))
        self.culprits.clear()
        uncovered = self.uncovered.all()
        for index, pair in enumerate(self.pairs):
            if engine.holds_at_root(negate(pair.literal)):
                drop_rows(uncovered, self.rows_of(index))
            elif engine.was_true(negate(pair.literal), position):
                self.culprits.push(index)
        while True:
            best = most = kept = 0
            engine.work += len(self.culprits) * self.words >> 3
            for culprit in self.culprits:
                covered = count_shared(uncovered, self.rows_of(culprit))
                self.culprits[kept] = culprit
                kept += covered > 0
                if covered > most:
                    best, most = culprit, covered
            if most == 0:
                return
            self.culprits.truncate(kept)
            engine.need(negate(self.pairs[best].literal))
            drop_rows(uncovered, self.rows_of(best))


@entry
def post_bitset_table(
    problem: Problem, views: Span[View], cells: Span[int], rows: Span[int]
) -> None:
    """The domains hold only values of these rows, each given by where it starts in the cells."""
    box = problem.add_propagator(BitsetTable.propagate, BitsetTable.explain, Priority.GLOBAL)
    table = box.create(BitsetTable)
    table.words = len(rows) // WORD_BITS + 1
    for column, view in enumerate(views):
        for row, start in enumerate(rows):
            key = cells[start + column] * len(views) + column
            if table.numbers.get(key) == 0:
                table.pairs.add().literal = equals(problem, view, cells[start + column])
                table.masks.resize(len(table.pairs) * table.words)
                table.numbers.put(key, len(table.pairs))
                problem.wake_on_true(negate(table.pairs.last().literal))
            table.rows_of(table.numbers.get(key) - 1)[row // WORD_BITS] |= 1 << row % WORD_BITS
