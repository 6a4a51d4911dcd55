"""Table as bitsets of rows, explained by a greedy cover of the lost supports.

The cover is Katsirelos and Bacchus's method 2. The loops over words are the ones that get SIMD.
"""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import Literal, View, negate
from solver.core.tables import Table
from solver.core.trail import Entry
from solver.native import Span, Struct, Vec, count_bits, entry, i32
from solver.propagators.problem import Problem
from solver.propagators.values import equals

WORD_BITS = 63  # no sign bit, so that the interpreter's integers agree
ALL_ROWS = 2**WORD_BITS - 1


def add_rows(target: Span[int], source: Span[int]) -> None:
    for word in range(len(target)):
        target[word] |= source[word]


def keep_rows(target: Span[int], source: Span[int], flip: int) -> None:
    for word in range(len(target)):
        target[word] &= source[word] ^ flip


def count_shared(first: Span[int], second: Span[int], flip: int) -> int:
    count = 0
    for word in range(len(first)):
        count += count_bits(first[word] & (second[word] ^ flip))
    return count


class Pair(Struct):
    """A variable and one of its values."""

    literal: Literal
    residue: i32  # the word that last held a support
    is_pruned: bool  # and the live rows show it


class Column(Struct):
    start: i32  # of its pairs
    end: i32


class Snapshot(Struct):
    """Stands for the live rows of one level."""

    level: int
    serial: int
    pruned: int  # before that level


class Culprit(Struct):
    """A literal that was true, and the rows it rules out: a pair's, or with `flip` all others."""

    literal: Literal
    pair: int
    flip: int


class BitsetTable(Struct):
    pairs: Vec[Pair]
    columns: Vec[Column]
    masks: Vec[int]  # for each pair, the rows that have it
    words: int
    snapshots: Vec[Snapshot]
    history: Vec[int]  # the live rows of each snapshot
    pruned: Vec[i32]  # pairs, in order
    rows: Vec[int]
    busy: Vec[i32]  # the words that have live rows
    culprits: Vec[Culprit]
    numbers: Table

    def rows_of(self, pair: int) -> Span[int]:
        return self.masks.part(pair * self.words, self.words)

    def live_rows(self, engine: Engine) -> Span[int]:
        """Go back to a level that the search is still in, and copy it for this one."""
        while engine.serial_at(self.snapshots.last().level) != self.snapshots.last().serial:
            size = self.snapshots.pop().pruned
            while len(self.pruned) > size:
                self.pairs[self.pruned.pop()].is_pruned = False
        self.history.truncate(len(self.snapshots) * self.words)
        if self.snapshots.last().level < engine.level:
            snapshot = self.snapshots.add()
            snapshot.level, snapshot.serial = engine.level, engine.serial_at(engine.level)
            snapshot.pruned = len(self.pruned)
            self.history.reserve(len(self.history) + self.words)
            self.history.extend(self.history.part(len(self.history) - self.words, self.words))
        return self.history.part(len(self.history) - self.words, self.words)

    def propagate(self, engine: Engine) -> bool:
        live, is_changed = self.live_rows(engine), engine.level == 0
        for column in self.columns:
            is_changed = self.update(engine, column, live) or is_changed
        if not is_changed:
            return True
        self.busy.clear()
        for word, rows in enumerate(live):
            if rows:
                self.busy.push(word)
        for index, pair in enumerate(self.pairs):
            if not pair.is_pruned and not self.has_support(index, live):
                self.mark_pruned(index)
                if not engine.imply(negate(pair.literal), engine.running, index, 0):
                    return False
        return True

    def mark_pruned(self, pair: int) -> None:
        self.pairs[pair].is_pruned = True
        self.pruned.push(pair)

    def update(self, engine: Engine, column: Column, live: Span[int]) -> bool:
        """Drop the rows of the newly lost values, or keep those of the others if they are fewer."""
        start, left = len(self.pruned), 0
        for index in range(column.start, column.end):
            if not engine.is_false(self.pairs[index].literal):
                left += 1
            elif not self.pairs[index].is_pruned:
                self.mark_pruned(index)
        lost = len(self.pruned) - start
        engine.work += min(lost, left + 1) * self.words >> 2
        if lost <= left + 1:
            for index in self.pruned.part(start, lost):
                keep_rows(live, self.rows_of(index), ALL_ROWS)
            return lost > 0
        self.rows.reset(self.words, 0)
        for index in range(column.start, column.end):
            if not self.pairs[index].is_pruned:
                add_rows(self.rows.all(), self.rows_of(index))
        keep_rows(live, self.rows.all(), 0)
        return True

    def has_support(self, index: int, live: Span[int]) -> bool:
        pair, rows = self.pairs[index], self.rows_of(index)
        if live[pair.residue] & rows[pair.residue]:
            return True
        for word in self.busy:
            if live[word] & rows[word]:
                pair.residue = word
                return True
        return False

    def explain(self, engine: Engine, made: Entry, needed: Literal, position: int) -> None:
        self.rows.assign(self.rows_of(made.index))
        self.culprits.clear()
        uncovered = self.rows.all()
        for column in self.columns:
            if not column.start <= made.index < column.end:
                self.find_culprits(engine, column, position)
        while len(self.culprits):
            is_greedy = len(self.culprits) * self.words <= engine.thresholds.most_words_compared
            engine.work += len(self.culprits) * (self.words + 4) >> 2
            best = most = kept = 0
            for culprit in self.culprits:
                covered = count_shared(uncovered, self.rows_of(culprit.pair), culprit.flip)
                if covered and (not is_greedy or engine.holds_at_root(culprit.literal)):
                    self.cover(engine, culprit)
                    most = -1
                elif covered:
                    self.culprits[kept] = culprit
                    if 0 <= most < covered:
                        best, most = kept, covered
                    kept += 1
            self.culprits.truncate(kept)
            if most > 0:
                self.cover(engine, self.culprits[best])

    def cover(self, engine: Engine, culprit: Culprit) -> None:
        engine.need(culprit.literal)
        keep_rows(self.rows.all(), self.rows_of(culprit.pair), culprit.flip ^ ALL_ROWS)

    def find_culprits(self, engine: Engine, column: Column, position: int) -> None:
        """A fixed column has one culprit, in place of all the values that it has lost."""
        start = len(self.culprits)
        for index in range(column.start, column.end):
            literal = self.pairs[index].literal
            is_lost = engine.is_false(literal) and engine.was_true(negate(literal), position)
            is_taken = engine.is_true(literal) and engine.was_true(literal, position)
            if is_taken:
                self.culprits.truncate(start)
            if is_lost or is_taken:
                culprit = self.culprits.add()
                culprit.literal = literal if is_taken else negate(literal)
                culprit.pair, culprit.flip = index, ALL_ROWS if is_taken else 0
            if is_taken:
                return


@entry
def post_bitset_table(
    problem: Problem, views: Span[View], cells: Span[int], rows: Span[int]
) -> None:
    """The domains hold only values of these rows, each given by where it starts in the cells."""
    box = problem.add_propagator(BitsetTable.propagate, BitsetTable.explain, Priority.GLOBAL)
    table = box.create(BitsetTable)
    table.words = len(rows) // WORD_BITS + 1
    table.snapshots.add()
    table.history.reset(table.words, ALL_ROWS)
    for column, view in enumerate(views):
        table.columns.add().start = len(table.pairs)
        for row, start in enumerate(rows):
            key = cells[start + column] * len(views) + column
            if table.numbers.get(key) == 0:
                table.pairs.add().literal = equals(problem, view, cells[start + column])
                table.masks.resize(len(table.pairs) * table.words)
                table.numbers.put(key, len(table.pairs))
                problem.wake_on_true(negate(table.pairs.last().literal))
            table.rows_of(table.numbers.get(key) - 1)[row // WORD_BITS] |= 1 << row % WORD_BITS
        table.columns.last().end = len(table.pairs)
