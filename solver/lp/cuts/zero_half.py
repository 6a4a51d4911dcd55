"""Zero-half cuts, found by Gaussian elimination modulo two (Koster, Zymolka and Kutschka).

Halving a sum of rows with an odd side cuts the point off if the rows' slacks, and the distances
from their bounds of the columns with odd coefficients, add up to less than one.
"""

from solver.core.sorting import sort_indices
from solver.lp.cuts.rounding import Rounding
from solver.lp.exact import Multiple
from solver.lp.pool import Pool, descending_key
from solver.lp.rows import FRACTIONAL
from solver.native import Span, Struct, Vec, entry, highest_bit

NONE = -1
MOST_ROWS = 1000  # the tightest ones; the elimination is cubic
LARGEST_LOSS = 0.9  # the sum above, beyond which a cut is too shallow
ENOUGH_CUTS = 30  # for a round; further ones are mostly variations of these
WORD_BITS = 32


def flip(bits: Span[int], bit: int) -> None:
    bits[bit // WORD_BITS] ^= 1 << (bit % WORD_BITS)


def holds(bits: Span[int], bit: int) -> bool:
    return bits[bit // WORD_BITS] >> (bit % WORD_BITS) & 1 == 1


class ZeroHalfCuts(Struct):
    """A line has bits for its odd columns, then for the rows in its sum, then for an odd side."""

    rows: Vec[int]  # of the pool, tightest first
    bit_of: Vec[int]  # by column
    column_bits: int
    losses: Vec[float]  # by bit
    width: int  # of a line, in words
    words: Vec[int]
    is_pivot: Vec[bool]
    listed: Vec[int]
    keys: Vec[int]
    order: Vec[int]
    multiples: Vec[Multiple]
    rounding: Rounding

    @entry
    def separate(self, pool: Pool, work_limit: int) -> int:
        work_before, found = pool.work, 0
        self.choose_columns(pool)
        self.choose_rows(pool)
        self.load_lines(pool)
        for index in range(len(self.rows)):
            found += self.try_line(pool, index)
        for bit in range(self.column_bits):
            if found >= ENOUGH_CUTS or pool.work - work_before >= work_limit:
                break
            found += self.eliminate(pool, bit)
        return found

    def line(self, index: int) -> Span[int]:
        return self.words.part(index * self.width, self.width)

    def sort_listed(self, pool: Pool) -> None:
        self.order.resize(len(self.keys))
        sort_indices(self.order.all(), self.keys.all())
        pool.work += 20 * len(self.keys)

    def choose_columns(self, pool: Pool) -> None:
        """Those farthest from their bounds are eliminated first."""
        self.listed.clear()
        self.keys.clear()
        for column in range(pool.columns.count()):
            if pool.columns.distance(column) > FRACTIONAL:
                self.listed.push(column)
                self.keys.push(descending_key(pool.columns.distance(column)))
        self.sort_listed(pool)
        self.bit_of.reset(pool.columns.count(), NONE)
        self.losses.clear()
        for bit, place in enumerate(self.order):
            self.bit_of[self.listed[place]] = bit
            self.losses.push(pool.columns.distance(self.listed[place]))
        self.column_bits = len(self.losses)
        pool.work += pool.columns.count()

    def choose_rows(self, pool: Pool) -> None:
        self.listed.clear()
        self.keys.clear()
        for number, row in enumerate(pool.rows):
            if pool.is_source(number) and pool.slack(number) < LARGEST_LOSS:
                is_touched = False
                for column in row.columns:
                    is_touched = is_touched or self.bit_of[column] != NONE
                if is_touched:
                    self.listed.push(number)
                    self.keys.push(descending_key(-max(pool.slack(number), FRACTIONAL)))
                pool.work += row.size()
        self.sort_listed(pool)
        self.rows.clear()
        for place in self.order.part(0, min(len(self.order), MOST_ROWS)):
            self.rows.push(self.listed[place])
            self.losses.push(max(pool.slack(self.listed[place]), 0.0))

    def load_lines(self, pool: Pool) -> None:
        self.width = len(self.losses) // WORD_BITS + 1
        self.words.reset(self.width * len(self.rows), 0)
        self.is_pivot.reset(len(self.rows), False)
        for index, number in enumerate(self.rows):
            row, line, activity = (
                pool.rows[number],
                self.line(index),
                pool.standings[number].activity,
            )
            side = row.high if row.high - activity < activity - row.low else row.low
            for place, column in enumerate(row.columns):
                if row.coefficients[place] & 1:
                    side ^= pool.columns.nearer_bound(column)
                    if self.bit_of[column] != NONE:
                        flip(line, self.bit_of[column])
            flip(line, self.column_bits + index)
            if side & 1:
                flip(line, len(self.losses))
            pool.work += 3 * row.size() + self.width

    def eliminate(self, pool: Pool, bit: int) -> int:
        pivot, found = NONE, 0
        pool.work += 2 * len(self.rows)
        for index in range(len(self.rows)):
            if not self.is_pivot[index] and holds(self.line(index), bit):
                pivot = index
                break
        if pivot == NONE:
            return 0
        self.is_pivot[pivot] = True
        source = self.line(pivot)
        for index in range(len(self.rows)):
            target = self.line(index)
            if index != pivot and holds(target, bit):
                for word in range(len(target)):
                    target[word] ^= source[word]
                pool.work += self.width
                found += self.try_line(pool, index)
        return found

    def try_line(self, pool: Pool, index: int) -> bool:
        line, loss = self.line(index), 0.0
        if not holds(line, len(self.losses)):
            return False
        self.multiples.clear()
        for word in range(len(line)):
            bits = line[word]
            while bits != 0:
                bit = word * WORD_BITS + highest_bit(bits)
                bits ^= 1 << highest_bit(bits)
                pool.work += 2
                if bit < len(self.losses):
                    loss += self.losses[bit]
                    if loss > LARGEST_LOSS:
                        return False
                    if bit >= self.column_bits:
                        item = self.multiples.add()
                        item.row, item.multiplier = self.rows[bit - self.column_bits], 1
        return self.rounding.load(pool, self.multiples.all()) and self.rounding.cut(pool, 2)
