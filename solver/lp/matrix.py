"""The scaled matrix [A, -I] by columns and by rows, and the pricing of a pivot row."""

from solver.lp.problem import Problem
from solver.lp.sparse import Lines, SparseVector, Triple, push_triple
from solver.native import Span, Struct, Vec, entry, i32

DENSE_PRICING = 0.4  # products per variable from which a pivot row's support is not worth listing


class PivotRow(SparseVector):
    is_dense: bool  # then the support is not listed

    def wipe(self) -> None:
        if self.is_dense:
            self.count = len(self.values)
        self.clear()
        self.is_dense = False

    def subtract_from(self, dense: Span[float], multiple: float) -> None:
        values = self.values.all()
        if self.is_dense:
            for index in range(len(dense)):
                dense[index] -= multiple * values[index]
        else:
            for index in self.support():
                dense[index] -= multiple * values[index]


class Matrix(Struct):
    """Each row begins with its priced entries: those of variables neither basic nor fixed."""

    columns: Lines
    rows: Lines
    priced_count: Vec[i32]  # by row
    is_priced: Vec[bool]  # by variable
    place_in_rows: Vec[i32]  # of each entry of the columns
    place_in_columns: Vec[i32]  # of each entry of the rows
    triples: Vec[Triple]
    work: int

    @entry
    def load(self, problem: Problem) -> None:
        """No variable is priced at first."""
        row_count, first_slack = len(problem.sides), len(problem.costs)
        self.triples.clear()
        for row in range(row_count):
            columns, values = problem.rows.indices(row), problem.rows.values(row)
            shrink = 1.0 / problem.scale[first_slack + row]
            for place in range(len(columns)):
                value = values[place] * problem.scale[columns[place]] * shrink
                push_triple(self.triples, row, columns[place], value)
            push_triple(self.triples, row, first_slack + row, -1.0)
        self.rows.load(row_count, self.triples.all(), False, 0)
        self.columns.load(first_slack + row_count, self.triples.all(), True, 0)
        self.priced_count.reset(row_count, 0)
        self.is_priced.reset(first_slack + row_count, False)
        self.link_entries()
        self.work += 8 * len(self.triples)

    def link_entries(self) -> None:
        self.place_in_rows.resize(len(self.triples))
        self.place_in_columns.resize(len(self.triples))
        for extent in self.columns.extents:
            extent.size = 0
        for place, variable in enumerate(self.rows.index):
            extent = self.columns.extents[variable]
            self.place_in_columns[place] = extent.start + extent.size
            self.place_in_rows[extent.start + extent.size] = place
            extent.size += 1

    def set_priced(self, variable: int, is_priced: bool) -> None:
        if self.is_priced[variable] != is_priced:
            self.toggle(variable)

    @entry
    def toggle(self, variable: int) -> None:
        """Swap each of the variable's entries across the end of its row's priced part."""
        joins = not self.is_priced[variable]
        self.is_priced[variable] = joins
        extent, index, value = self.columns.extents[variable], self.rows.index, self.rows.value
        for own in range(extent.start, extent.start + extent.size):
            row, old = self.columns.index[own], self.place_in_rows[own]
            count = self.priced_count[row]
            self.priced_count[row] = count + 1 if joins else count - 1
            new = self.rows.extents[row].start + (count if joins else count - 1)
            other = self.place_in_columns[new]
            index[old], index[new] = index[new], variable
            value[old], value[new] = value[new], value[old]
            self.place_in_columns[old], self.place_in_columns[new] = other, own
            self.place_in_rows[other], self.place_in_rows[own] = old, new
        self.work += 3 * extent.size

    @entry
    def price(self, multipliers: SparseVector, result: PivotRow) -> None:
        """Combine the rows, over the priced variables only."""
        result.wipe()
        products = 0
        for row in multipliers.support():
            products += self.priced_count[row]
        result.is_dense = products > DENSE_PRICING * len(result.values)
        dense = result.values.all()
        for row in multipliers.support():
            start, count = self.rows.extents[row].start, self.priced_count[row]
            variables = self.rows.index.part(start, count)
            values, multiple = self.rows.value.part(start, count), multipliers.values[row]
            if result.is_dense:
                for place in range(count):
                    dense[variables[place]] += multiple * values[place]
            else:
                for place in range(count):
                    result.add(variables[place], multiple * values[place])
        self.work += products + 2 * multipliers.count
