"""Mixed-integer rounding cuts from single rows and from short aggregations of tight ones."""

from solver.core.arithmetic import Random, gcd
from solver.lp.cuts.rounding import ROUNDING_ROOM, Rounding
from solver.lp.exact import Multiple
from solver.lp.pool import Kind, Pool
from solver.lp.rows import FRACTIONAL
from solver.native import Struct, Vec, entry

NONE = -1
MOST_ROWS = 5  # in one aggregation
TIGHT = 0.1  # a row's slack, as a distance, under which it may be aggregated
MOST_PARTNERS = 20  # rows that are looked at to eliminate a column


class Occurrence(Struct):
    row: int
    coefficient: int
    next: int


class MirCuts(Struct):
    rounding: Rounding
    multiples: Vec[Multiple]
    first: Vec[int]  # by column between its bounds: its list of occurrences in tight rows
    occurrences: Vec[Occurrence]
    starts: Vec[int]
    random: Random

    @entry
    def separate(self, pool: Pool, work_limit: int) -> int:
        """Starts from the rows in a random order, until the work is spent."""
        work_before, found = pool.work, 0
        if self.random.state == 0:
            self.random.seed(0)
        self.index_rows(pool)
        while len(self.starts) > 0 and pool.work - work_before < work_limit:
            place = self.random.below(len(self.starts))
            start, self.starts[place] = self.starts[place], self.starts.last()
            self.starts.pop()
            self.multiples.clear()
            self.include(start, 1)
            while self.rounding.load(pool, self.multiples.all()):
                if self.rounding.cut_best(pool):
                    found += 1
                    break
                if len(self.multiples) == MOST_ROWS or not self.eliminate_column(pool):
                    break
        return found

    def include(self, row: int, multiplier: int) -> None:
        item = self.multiples.add()
        item.row, item.multiplier = row, multiplier

    def index_rows(self, pool: Pool) -> None:
        self.first.reset(pool.columns.count(), NONE)
        self.occurrences.clear()
        self.starts.clear()
        for number, row in enumerate(pool.rows):
            if pool.standings[number].kind != Kind.MODEL or pool.slack(number) > TIGHT * row.norm:
                continue
            known = len(self.occurrences)
            for place, column in enumerate(row.columns):
                if pool.columns.distance(column) > FRACTIONAL:
                    item = self.occurrences.add()
                    item.row, item.coefficient = number, row.coefficients[place]
                    item.next, self.first[column] = self.first[column], len(self.occurrences) - 1
            if len(self.occurrences) > known:
                self.starts.push(number)
            pool.work += 2 * row.size()

    def find_partner(self, pool: Pool, column: int) -> int:
        """The column's occurrence in the tightest row not yet used; chance breaks ties."""
        best, least, place = NONE, 0.0, self.first[column]
        for _ in range(MOST_PARTNERS):
            if place == NONE:
                break
            row, is_used = self.occurrences[place].row, False
            for item in self.multiples:
                is_used = is_used or item.row == row
            slack = pool.slack(row) / pool.rows[row].norm
            slack += FRACTIONAL * self.random.below(MOST_PARTNERS)
            if not is_used and (best == NONE or slack < least):
                best, least = place, slack
            place = self.occurrences[place].next
            pool.work += 10
        return best

    def eliminate_column(self, pool: Pool) -> bool:
        """Add a row that cancels the column farthest from its bounds."""
        combined = self.rounding.combined
        partner, own, farthest = NONE, 0, FRACTIONAL
        for column in combined.support:
            distance = pool.columns.distance(column)
            if distance > farthest and combined.coefficients[column] != 0:
                candidate = self.find_partner(pool, column)
                if candidate != NONE:
                    partner, own, farthest = candidate, combined.coefficients[column], distance
        if partner == NONE:
            return False
        other = self.occurrences[partner]
        common = gcd(own, other.coefficient)
        stretch = other.coefficient // common
        for item in self.multiples:
            if abs(float(item.multiplier) * stretch) > ROUNDING_ROOM:
                return False
            item.multiplier *= stretch
        self.include(other.row, -own // common)
        return True
