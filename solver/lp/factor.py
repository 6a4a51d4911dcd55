"""The LU factors of a basis, their Forrest-Tomlin updates, and solves with them.

A basic variable's position is the row of its pivot, so solves work in place and permute nothing.
"""

from solver.lp.markowitz import Elimination
from solver.lp.sparse import NEGLIGIBLE, Lines, SparseVector, Triple, push_triple
from solver.native import Span, Struct, Vec, entry, highest_bit, i32

HYPERSPARSE = 0.25  # the density under which a solve visits only the pivots that it reaches
DENSITY_MEMORY = 0.9
WORD_SHIFT = 5  # a word of marks holds 32, which keeps clear of the sign bit
WORD_MASK = 31
SPARE_ROOM = 2


class Diagonal(Struct):
    """The pivots of a triangular factor. One that moved leaves the vectors' spare row behind."""

    order: Vec[i32]
    rank: Vec[i32]  # by row: its place in the order
    reciprocal: Vec[float]  # by row

    def reset(self, size: int) -> None:
        self.order.clear()
        self.rank.resize(size)
        self.reciprocal.resize(size)

    def append(self, row: int, reciprocal: float) -> None:
        self.rank[row], self.reciprocal[row] = len(self.order), reciprocal
        self.order.push(row)

    def copy(self, other: "Diagonal") -> None:
        self.order.assign(other.order.all())
        self.rank.assign(other.rank.all())
        self.reciprocal.assign(other.reciprocal.all())


def mark(marks: Span[int], rank: int) -> None:
    marks[rank >> WORD_SHIFT] |= 1 << (rank & WORD_MASK)


def solve_reached(
    lines: Lines, diagonal: Diagonal, vector: SparseVector, marks: Span[int], ascending: bool
) -> int:
    """A hypersparse triangular solve. A bit for each rank yields the reached pivots in order."""
    dense, rank, count, work = vector.values.all(), diagonal.rank.all(), 0, 0
    for row in vector.support():
        mark(marks, rank[row])
    words = (len(diagonal.order) >> WORD_SHIFT) + 1
    for step in range(words):
        word = step if ascending else words - 1 - step
        while marks[word] != 0:
            bits = marks[word]
            bit = highest_bit(bits & -bits if ascending else bits)
            marks[word] = bits ^ (1 << bit)
            row = diagonal.order[(word << WORD_SHIFT) + bit]
            if abs(dense[row]) > NEGLIGIBLE:
                solved = dense[row] * diagonal.reciprocal[row]
                dense[row] = solved
                vector.indices[count] = row
                count += 1
                rows, values = lines.indices(row), lines.values(row)
                for place in range(len(rows)):
                    dense[rows[place]] -= solved * values[place]
                    mark(marks, rank[rows[place]])
                work += len(rows)
            else:
                dense[row] = 0.0
    vector.count = count
    return 2 * work + 4 * count + words // 2


def solve_all(lines: Lines, diagonal: Diagonal, vector: SparseVector, ascending: bool) -> int:
    """A triangular solve that tries every pivot. It needs no support, and lists the result's."""
    dense, order, count, work = vector.values.all(), diagonal.order.all(), 0, 0
    for step in range(len(order)):
        row = order[step if ascending else len(order) - 1 - step]
        if abs(dense[row]) > NEGLIGIBLE:
            solved = dense[row] * diagonal.reciprocal[row]
            dense[row] = solved
            vector.indices[count] = row
            count += 1
            lines.subtract(row, solved, dense)
            work += lines.size(row)
        else:
            dense[row] = 0.0
    vector.count = count
    return work + 2 * count + len(order)


def solve_unit(lines: Lines, pivots: Span[i32], dense: Span[float]) -> int:
    """A solve with a unit triangle, given its lines that are not empty. It lists no support."""
    work = len(pivots)
    for row in pivots:
        if abs(dense[row]) > NEGLIGIBLE:
            lines.subtract(row, dense[row], dense)
            work += lines.size(row)
    return work


class Factor(Struct):
    """The inverse of the basis is that of U, times the row etas, times that of L."""

    size: int
    lower_columns: Lines
    lower_rows: Lines
    lower_diagonal: Diagonal
    forward_pivots: Vec[i32]  # those with a column in L, in order
    backward_pivots: Vec[i32]  # those with a row in L, last first
    upper_columns: Lines
    upper_rows: Lines
    upper_diagonal: Diagonal
    etas: Lines
    eta_rows: Vec[i32]
    growth: int  # the entries that updates have added, less those that they removed

    spike: Vec[Triple]  # the entering column, before the solve with U
    leaving_row: Vec[Triple]  # of the inverse of U
    marks: Vec[int]  # zero between solves
    work: int

    def update_count(self) -> int:
        return len(self.eta_rows)

    @entry
    def load(self, elimination: Elimination) -> None:
        size = len(elimination.pivots)
        lower, upper = elimination.lower.all(), elimination.upper.all()
        self.size, self.growth = size, 0
        self.lower_columns.load(size, lower, False, 0)
        self.lower_rows.load(size, lower, True, 0)
        self.upper_columns.load(size, upper, False, 0)
        self.upper_rows.load(size, upper, True, SPARE_ROOM)
        self.lower_diagonal.reset(size)
        self.upper_diagonal.reset(size)
        self.forward_pivots.clear()
        self.backward_pivots.clear()
        for pivot in elimination.pivots:
            self.lower_diagonal.append(pivot.row, 1.0)
            self.upper_diagonal.append(pivot.row, 1.0 / pivot.value)
            if self.lower_columns.size(pivot.row) > 0:
                self.forward_pivots.push(pivot.row)
        for rank in range(size - 1, -1, -1):
            if self.lower_rows.size(elimination.pivots[rank].row) > 0:
                self.backward_pivots.push(elimination.pivots[rank].row)
        self.etas.reset(0)
        self.eta_rows.clear()
        self.fit_marks()
        self.work += 12 * size + 4 * (len(lower) + len(upper))

    def fit_marks(self) -> None:
        self.marks.resize((len(self.upper_diagonal.order) >> WORD_SHIFT) + 1)

    def is_hypersparse(self, vector: SparseVector) -> bool:
        return vector.density < HYPERSPARSE and vector.count < HYPERSPARSE * self.size

    def note_density(self, vector: SparseVector) -> None:
        density = vector.count / max(self.size, 1)
        vector.density = DENSITY_MEMORY * vector.density + (1.0 - DENSITY_MEMORY) * density

    @entry
    def ftran(self, vector: SparseVector, is_entering: bool) -> None:
        """Multiply by the inverse of the basis. `update` needs this of the entering column."""
        is_sparse, dense, marks = self.is_hypersparse(vector), vector.values.all(), self.marks.all()
        if is_sparse:
            self.work += solve_reached(self.lower_columns, self.lower_diagonal, vector, marks, True)
        else:
            self.work += solve_unit(self.lower_columns, self.forward_pivots.all(), dense)
        for eta, row in enumerate(self.eta_rows):
            amount = self.etas.dot(eta, dense)
            if not is_sparse:
                dense[row] += amount
            elif amount != 0.0:
                vector.add(row, amount)
        self.work += len(self.etas.index) + len(self.eta_rows)
        if is_entering:
            if not is_sparse:
                vector.find_support()
            keep_entries(vector, self.spike)
        if is_sparse:
            self.work += solve_reached(
                self.upper_columns, self.upper_diagonal, vector, marks, False
            )
        else:
            self.work += solve_all(self.upper_columns, self.upper_diagonal, vector, False)
        self.note_density(vector)

    @entry
    def btran(self, vector: SparseVector, is_leaving: bool) -> None:
        """Multiply by the transposed inverse. `update` needs this of the leaving unit vector."""
        is_sparse, dense, marks = self.is_hypersparse(vector), vector.values.all(), self.marks.all()
        if is_sparse:
            self.work += solve_reached(self.upper_rows, self.upper_diagonal, vector, marks, True)
        else:
            self.work += solve_all(self.upper_rows, self.upper_diagonal, vector, True)
        if is_leaving:
            keep_entries(vector, self.leaving_row)
        for eta in range(len(self.eta_rows) - 1, -1, -1):
            multiple = dense[self.eta_rows[eta]]
            if abs(multiple) > NEGLIGIBLE:
                if is_sparse:
                    self.etas.scatter(eta, multiple, vector)
                else:
                    self.etas.subtract(eta, -multiple, dense)
                self.work += self.etas.size(eta)
        if is_sparse:
            self.work += solve_reached(self.lower_rows, self.lower_diagonal, vector, marks, False)
        else:
            self.work += solve_unit(self.lower_rows, self.backward_pivots.all(), dense) + self.size
            vector.find_support()
        self.work += len(self.eta_rows)
        self.note_density(vector)

    @entry
    def update(self, position: int, pivot: float) -> None:
        """Put the entering column at a position, where its `ftran` gave `pivot`."""
        columns, rows, diagonal = self.upper_columns, self.upper_rows, self.upper_diagonal
        for row in columns.indices(position):
            rows.take(row, position)
        for column in rows.indices(position):
            columns.take(column, position)
        removed = columns.size(position) + rows.size(position)
        columns.extents[position].size = rows.extents[position].size = 0
        for item in self.spike:
            if item.index != position:
                columns.push(position, item.index, item.value)
                rows.push(item.index, position, item.value)
        reciprocal = diagonal.reciprocal[position]
        self.etas.start_line()
        self.eta_rows.push(position)
        for item in self.leaving_row:
            if item.index != position:
                self.etas.append(item.index, item.value / reciprocal)
        diagonal.order[diagonal.rank[position]] = self.size
        diagonal.append(position, reciprocal / pivot)
        self.fit_marks()
        added = len(self.spike) + len(self.leaving_row)
        self.growth += added - removed
        self.work += 3 * added + 6 * removed

    @entry
    def copy(self, other: "Factor") -> None:
        self.size, self.growth = other.size, other.growth
        self.lower_columns.copy(other.lower_columns)
        self.lower_rows.copy(other.lower_rows)
        self.lower_diagonal.copy(other.lower_diagonal)
        self.forward_pivots.assign(other.forward_pivots.all())
        self.backward_pivots.assign(other.backward_pivots.all())
        self.upper_columns.copy(other.upper_columns)
        self.upper_rows.copy(other.upper_rows)
        self.upper_diagonal.copy(other.upper_diagonal)
        self.etas.copy(other.etas)
        self.eta_rows.assign(other.eta_rows.all())
        self.fit_marks()


def keep_entries(vector: SparseVector, kept: Vec[Triple]) -> None:
    kept.clear()
    for index in vector.support():
        if abs(vector.values[index]) > NEGLIGIBLE:
            push_triple(kept, 0, index, vector.values[index])
