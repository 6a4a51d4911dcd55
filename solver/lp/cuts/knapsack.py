"""One side of a row, relaxed to a knapsack over its columns that have two values."""

from solver.lp.rows import Columns, Row
from solver.native import Struct, Vec, entry


class Item(Struct):
    """A column's distance from the bound at which its term is least."""

    column: int
    bound: int
    is_from_high: bool
    weight: int
    value: float


class Knapsack(Struct):
    items: Vec[Item]
    capacity: int

    @entry
    def load(self, row: Row, sign: int, columns: Columns) -> bool:
        """The high side if `sign` is 1, else the low one. False if that says nothing of items."""
        if not (row.has_high() if sign > 0 else row.has_low()):
            return False
        self.items.clear()
        self.capacity = row.high if sign > 0 else -row.low
        total = 0
        for place, column in enumerate(row.columns):
            coefficient = sign * row.coefficients[place]
            bound = columns.low[column] if coefficient > 0 else columns.high[column]
            self.capacity -= coefficient * bound
            if columns.high[column] - columns.low[column] == 1:
                item = self.items.add()
                item.column, item.bound, item.is_from_high = column, bound, coefficient < 0
                item.weight, item.value = abs(coefficient), abs(columns.point[column] - bound)
                total += item.weight
        return 0 <= self.capacity < total
