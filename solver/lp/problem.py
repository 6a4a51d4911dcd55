"""A linear programme as its caller gave it, and its scaling by powers of two."""

import math

from solver.lp.sparse import Lines
from solver.native import Span, Struct, Vec, entry, highest_bit

LARGEST = 2.0**62  # larger numbers are cut down to this, so products stay finite
SMALLEST = 2.0**-62
FAIR_SPREAD = 8.0  # columns stay unscaled while no row's entries differ by more
WIDEST_SCALE = 2.0**24
GEOMETRIC_PASSES = 4
LARGEST_COST = 2.0**16  # after scaling; rounding in larger ones would pass the dual tolerance


def finite(number: float) -> float:
    """The nearest number within plus or minus LARGEST; zero for NaN."""
    return max(-LARGEST, min(number, LARGEST)) if number == number else 0.0


def power_of_two_near(number: float) -> float:
    size = min(max(number, SMALLEST), LARGEST)
    power = float(1 << highest_bit(int(max(size, 1.0 / size) * math.sqrt(2.0))))
    return power if size >= 1.0 else 1.0 / power


class Interval(Struct):
    low: float
    high: float


class Problem(Struct):
    """Variables are the columns and then the rows' activities, which are called slacks."""

    costs: Vec[float]
    boxes: Vec[Interval]  # the widest bounds that each column has had
    rows: Lines
    sides: Vec[Interval]
    scale: Vec[float]  # by variable: its true value over its scaled one
    cost_scale: float  # the true objective over the scaled one
    rows_when_scaled: int
    magnitudes: Vec[Interval]  # by column, in a pass of scaling

    def row_magnitudes(self, row: int) -> tuple[float, float]:
        """The least and the greatest entry, with the columns scaled."""
        columns, values = self.rows.indices(row), self.rows.values(row)
        if len(columns) == 0:
            return 1.0, 1.0
        least, greatest = math.inf, 0.0
        for place in range(len(columns)):
            size = abs(values[place]) * self.scale[columns[place]]
            least, greatest = min(least, size), max(greatest, size)
        return least, greatest

    def is_well_scaled(self) -> bool:
        for row in range(len(self.sides)):
            least, greatest = self.row_magnitudes(row)
            if greatest > FAIR_SPREAD * least:
                return False
        return True

    def centre_columns(self) -> None:
        """One pass of geometric scaling."""
        self.magnitudes.resize(len(self.costs))
        for seen in self.magnitudes:
            seen.low, seen.high = math.inf, 0.0
        for row in range(len(self.sides)):
            least, greatest = self.row_magnitudes(row)
            centre = math.sqrt(least * greatest)
            columns, values = self.rows.indices(row), self.rows.values(row)
            for place in range(len(columns)):
                seen, size = self.magnitudes[columns[place]], abs(values[place]) / centre
                seen.low, seen.high = min(seen.low, size), max(seen.high, size)
        for column, seen in enumerate(self.magnitudes):
            if seen.high > 0.0:
                scale = power_of_two_near(1.0 / math.sqrt(seen.low * seen.high))
                self.scale[column] = max(1.0 / WIDEST_SCALE, min(scale, WIDEST_SCALE))

    def scale_costs(self) -> None:
        least, greatest = math.inf, 0.0
        for column, cost in enumerate(self.costs):
            if cost != 0.0:
                size = abs(cost) * self.scale[column]
                least, greatest = min(least, size), max(greatest, size)
        self.cost_scale = 1.0
        if greatest > 0.0:
            centre = math.sqrt(least * greatest)
            self.cost_scale = power_of_two_near(max(centre, greatest / LARGEST_COST))

    @entry
    def rescale(self) -> bool:
        """True if the columns were scaled anew, which waits until the rows have doubled."""
        row_count = len(self.sides)
        is_due = row_count > 2 * self.rows_when_scaled and not self.is_well_scaled()
        if is_due:
            self.rows_when_scaled = row_count
            for _ in range(GEOMETRIC_PASSES):
                self.centre_columns()
        for row in range(row_count):
            self.scale[len(self.costs) + row] = power_of_two_near(self.row_magnitudes(row)[1])
        self.scale_costs()
        return is_due

    def slack_bounds(self, row: int) -> tuple[float, float]:
        """The sides, scaled. A missing one is put just beyond what the boxes can reach."""
        columns, values = self.rows.indices(row), self.rows.values(row)
        least = greatest = 0.0
        for place in range(len(columns)):
            box, value = self.boxes[columns[place]], values[place]
            least += min(value * box.low, value * box.high)
            greatest += max(value * box.low, value * box.high)
        sides, scale = self.sides[row], self.scale[len(self.costs) + row]
        margin = scale + 0.01 * (abs(least) + abs(greatest))
        low = max(sides.low, min(least, sides.high) - margin)
        high = min(sides.high, max(greatest, sides.low) + margin)
        return low / scale, high / scale

    @entry
    def delete_rows(self, doomed: Span[bool]) -> None:
        rows, kept, end = self.rows, 0, 0
        for row in range(len(doomed)):
            if not doomed[row]:
                start, size = rows.extents[row].start, rows.size(row)
                for offset in range(size):
                    rows.index[end + offset] = rows.index[start + offset]
                    rows.value[end + offset] = rows.value[start + offset]
                extent = rows.extents[kept]
                extent.start, extent.size, extent.room = end, size, size
                self.sides[kept] = self.sides[row]
                self.scale[len(self.costs) + kept] = self.scale[len(self.costs) + row]
                kept += 1
                end += size
        rows.extents.truncate(kept)
        rows.index.truncate(end)
        rows.value.truncate(end)
        self.sides.truncate(kept)
        self.scale.truncate(len(self.costs) + kept)
