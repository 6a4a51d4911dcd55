"""Sparse Gaussian elimination of a basis: slacks, singletons, then Markowitz pivots."""

from solver.lp.sparse import NEGLIGIBLE, Lines, Triple, push_triple
from solver.native import Span, Struct, Vec, entry, i32

NONE = -1
THRESHOLD = 0.1  # a pivot's least share of the largest entry of its column
SMALLEST_PIVOT = 1e-11  # a column with nothing larger depends on the others
SEARCHED_LINES = 4  # Zlatev's limit: a longer search hardly lessens the fill
SPARE_ROOM = 4


class Link(Struct):
    count: i32  # of the line's entries that are left; NONE once it is eliminated
    previous: i32
    next: i32


class Buckets(Struct):
    """The lines that are left, in a doubly linked list for each count of entries."""

    first: Vec[i32]
    links: Vec[Link]

    def reset(self, lines: int, longest: int) -> None:
        self.first.reset(longest + 1, NONE)
        self.links.resize(lines)
        for link in self.links:
            link.count = NONE

    def holds(self, line: int) -> bool:
        return self.links[line].count != NONE

    def insert(self, line: int, count: int) -> None:
        link = self.links[line]
        link.count, link.previous, link.next = count, NONE, self.first[count]
        if link.next != NONE:
            self.links[link.next].previous = line
        self.first[count] = line

    def remove(self, line: int) -> None:
        link = self.links[line]
        if link.previous == NONE:
            self.first[link.count] = link.next
        else:
            self.links[link.previous].next = link.next
        if link.next != NONE:
            self.links[link.next].previous = link.previous
        link.count = NONE

    def recount(self, line: int, count: int) -> None:
        if count != self.links[line].count:
            self.remove(line)
            self.insert(line, count)


class Pivot(Struct):
    row: i32
    variable: i32
    value: float


class Elimination(Struct):
    """The results are `pivots` in order, and `lower` and `upper` as (column, row, value).

    A column of the factors is named by its pivot's row.
    """

    pivots: Vec[Pivot]
    lower: Vec[Triple]
    upper: Vec[Triple]
    work: int

    variables: Vec[i32]  # of the active columns
    pivot_row: Vec[i32]  # of the active columns
    active: Vec[Triple]
    columns: Lines
    patterns: Lines  # by row: columns only, among them eliminated ones
    row_counts: Vec[i32]
    column_buckets: Buckets
    row_buckets: Buckets
    multipliers: Vec[float]  # by row; zero outside the pivot column
    last_met: Vec[int]  # by row: the last update that found an entry there
    updates: int

    @entry
    def run(self, matrix: Lines, basic: Span[i32], row_count: int) -> None:
        """Where the basis is singular, slacks take the place of some of its variables."""
        first_slack = matrix.count() - row_count
        self.load(matrix, basic, row_count)
        for remaining in range(len(self.variables), 0, -1):
            row, column = self.find_singleton()
            if row == NONE:
                row, column = self.find_markowitz_pivot(remaining)
            if row == NONE:
                break
            self.eliminate(row, column)
        for row in range(row_count):
            if self.row_buckets.holds(row):
                self.record(row, first_slack + row, -1.0)
        kept = 0
        for triple in self.upper:
            triple.line = self.pivot_row[triple.line]
            self.upper[kept] = triple
            kept += self.upper[kept].line != NONE
        self.upper.truncate(kept)
        self.work += 8 * row_count + 4 * (kept + len(self.active))

    def record(self, row: int, variable: int, value: float) -> None:
        pivot = self.pivots.add()
        pivot.row, pivot.variable, pivot.value = row, variable, value

    def load(self, matrix: Lines, basic: Span[i32], row_count: int) -> None:
        """Pivot on the slacks, and gather what is outside their rows."""
        first_slack = matrix.count() - row_count
        self.pivots.clear()
        self.lower.clear()
        self.upper.clear()
        self.active.clear()
        self.variables.clear()
        self.row_counts.reset(row_count, 0)
        for variable in basic:
            if variable >= first_slack:
                self.record(variable - first_slack, variable, -1.0)
                self.row_counts[variable - first_slack] = NONE
            else:
                self.variables.push(variable)
        for column, variable in enumerate(self.variables):
            rows, values = matrix.indices(variable), matrix.values(variable)
            for place in range(len(rows)):
                part = self.upper if self.row_counts[rows[place]] == NONE else self.active
                push_triple(part, column, rows[place], values[place])
        size = len(self.variables)
        self.columns.load(size, self.active.all(), False, SPARE_ROOM)
        self.patterns.load(row_count, self.active.all(), True, 0)
        self.column_buckets.reset(size, row_count)
        self.row_buckets.reset(row_count, row_count)
        for column in range(size):
            self.column_buckets.insert(column, self.columns.size(column))
        for row in range(row_count):
            if self.row_counts[row] != NONE:
                self.row_counts[row] = self.patterns.size(row)
                self.row_buckets.insert(row, self.row_counts[row])
        self.pivot_row.reset(size, NONE)
        self.multipliers.reset(row_count, 0.0)
        self.last_met.resize(row_count)

    def find_singleton(self) -> tuple[int, int]:
        """A pivot that is alone in its column or row changes no entry, so needs no threshold."""
        column = self.column_buckets.first[1]
        if column != NONE and abs(self.columns.values(column)[0]) > SMALLEST_PIVOT:
            return self.columns.indices(column)[0], column
        row = self.row_buckets.first[1]
        if row != NONE:
            column = self.live_pattern(row)[0]
            if self.entry_and_largest(row, column)[0] > SMALLEST_PIVOT:
                return row, column
        return NONE, NONE

    def live_pattern(self, row: int) -> Span[i32]:
        columns, kept = self.patterns.indices(row), 0
        for column in columns:
            columns[kept] = column
            kept += self.column_buckets.holds(column)
        self.patterns.extents[row].size = kept
        return columns.part(0, kept)

    def entry_and_largest(self, row: int, column: int) -> tuple[float, float]:
        rows, values = self.columns.indices(column), self.columns.values(column)
        found = largest = 0.0
        for place in range(len(rows)):
            largest = max(largest, abs(values[place]))
            found = abs(values[place]) if rows[place] == row else found
        self.work += len(rows)
        return found, largest

    def find_markowitz_pivot(self, remaining: int) -> tuple[int, int]:
        best_row = best_column = NONE
        least_fill, searched = remaining * remaining + 1, 0
        for count in range(1, remaining + 1):
            column = self.column_buckets.first[count]
            while column != NONE:
                rows, values = self.columns.indices(column), self.columns.values(column)
                enough = max(THRESHOLD * self.entry_and_largest(NONE, column)[1], SMALLEST_PIVOT)
                for place in range(count):
                    fill = (count - 1) * (self.row_counts[rows[place]] - 1)
                    if fill < least_fill and abs(values[place]) >= enough:
                        least_fill, best_row, best_column = fill, rows[place], column
                searched += best_row != NONE
                if searched >= SEARCHED_LINES or least_fill <= (count - 1) * (count - 1):
                    return best_row, best_column
                column = self.column_buckets.links[column].next
            row = self.row_buckets.first[count]
            while row != NONE:
                for column in self.live_pattern(row):
                    fill = (count - 1) * (self.columns.size(column) - 1)
                    if fill < least_fill:
                        size, largest = self.entry_and_largest(row, column)
                        if size >= max(THRESHOLD * largest, SMALLEST_PIVOT):
                            least_fill, best_row, best_column = fill, row, column
                searched += best_row != NONE
                if searched >= SEARCHED_LINES or least_fill <= count * (count - 1):
                    return best_row, best_column
                row = self.row_buckets.links[row].next
        return best_row, best_column

    def eliminate(self, row: int, column: int) -> None:
        pivot = self.columns.take(column, row)
        self.record(row, self.variables[column], pivot)
        self.pivot_row[column] = row
        self.column_buckets.remove(column)
        self.row_buckets.remove(row)
        rows, values = self.columns.indices(column), self.columns.values(column)
        first = len(self.lower)
        for place in range(len(rows)):
            self.row_counts[rows[place]] -= 1
            if abs(values[place]) > NEGLIGIBLE:
                self.multipliers[rows[place]] = values[place] / pivot
                push_triple(self.lower, row, rows[place], values[place] / pivot)
        below = self.lower.part(first, len(self.lower) - first)
        for place in range(len(self.live_pattern(row))):  # fill moves the arena
            other = self.patterns.indices(row)[place]
            value = self.columns.take(other, row)
            if abs(value) > NEGLIGIBLE:
                push_triple(self.upper, other, row, value)
                if len(below) > 0:
                    self.update_column(other, value, below)
            self.column_buckets.recount(other, self.columns.size(other))
            self.work += 4 + self.columns.size(other)
        for touched in self.columns.indices(column):
            self.multipliers[touched] = 0.0
            self.row_buckets.recount(touched, self.row_counts[touched])

    def update_column(self, column: int, multiple: float, below: Span[Triple]) -> None:
        self.updates += 1
        rows, values = self.columns.indices(column), self.columns.values(column)
        for place in range(len(rows)):
            values[place] -= multiple * self.multipliers[rows[place]]
            self.last_met[rows[place]] = self.updates
        for triple in below:
            if self.last_met[triple.index] != self.updates:
                self.columns.push(column, triple.index, -multiple * triple.value)
                self.patterns.push(triple.index, column, 0.0)
                self.row_counts[triple.index] += 1
        self.work += len(rows) + len(below)
