"""Sparse vectors, and the rows or columns of a sparse matrix."""

from solver.native import Span, Struct, Vec, entry, i32

NEGLIGIBLE = 1e-14  # rounding noise, beside scaled entries near one
CANCELLED = 1e-100  # stands for zero at an index that is listed, so that none is listed twice


class SparseVector(Struct):
    """Dense values, which are zero outside the first `count` indices.

    Both arrays have a spare last item, so that loops can write first and count afterwards.
    """

    values: Vec[float]
    indices: Vec[i32]
    count: int
    density: float  # the running mean over the solves into this vector

    def reset(self, size: int) -> None:
        self.values.reset(size + 1, 0.0)
        self.indices.resize(size + 1)
        self.count = 0

    def support(self) -> Span[i32]:
        return self.indices.part(0, self.count)

    def add(self, index: int, amount: float) -> None:
        old = self.values[index]
        self.indices[self.count] = index
        self.count += old == 0.0
        total = old + amount
        self.values[index] = total if total != 0.0 else CANCELLED

    def clear(self) -> None:
        values = self.values.all()
        if 8 * self.count > len(values):
            for index in range(len(values)):
                values[index] = 0.0
        else:
            for index in self.support():
                values[index] = 0.0
        self.count = 0

    def find_support(self) -> None:
        """List the indices anew after dense work, and drop the noise."""
        values, indices, count = self.values.all(), self.indices.all(), 0
        for index in range(len(values)):
            values[index] = values[index] if abs(values[index]) > NEGLIGIBLE else 0.0
        for index in range(len(values) - 1):
            indices[count] = index
            count += values[index] != 0.0
        self.count = count


class Triple(Struct):
    line: i32
    index: i32
    value: float


def push_triple(triples: Vec[Triple], line: int, index: int, value: float) -> None:
    triple = triples.add()
    triple.line, triple.index, triple.value = line, index, value


class Extent(Struct):
    start: i32
    size: i32
    room: i32


class Lines(Struct):
    """Rows or columns in one arena. A line that outgrows its room moves to the end."""

    extents: Vec[Extent]
    index: Vec[i32]
    value: Vec[float]

    def count(self) -> int:
        return len(self.extents)

    def size(self, line: int) -> int:
        return self.extents[line].size

    def indices(self, line: int) -> Span[i32]:
        extent = self.extents[line]
        return self.index.part(extent.start, extent.size)

    def values(self, line: int) -> Span[float]:
        extent = self.extents[line]
        return self.value.part(extent.start, extent.size)

    def reset(self, count: int) -> None:
        """Hold that many empty lines."""
        self.extents.clear()
        self.extents.resize(count)
        self.index.clear()
        self.value.clear()

    def start_line(self) -> None:
        self.extents.add().start = len(self.index)

    def append(self, index: int, value: float) -> None:
        """Add to the line that `start_line` began."""
        self.index.push(index)
        self.value.push(value)
        extent = self.extents.last()
        extent.size += 1
        extent.room += 1

    def push(self, line: int, index: int, value: float) -> None:
        extent = self.extents[line]
        if extent.size == extent.room:
            self.relocate(extent)
        self.index[extent.start + extent.size] = index
        self.value[extent.start + extent.size] = value
        extent.size += 1

    @entry
    def relocate(self, extent: Extent) -> None:
        start, room = len(self.index), 2 * extent.size + 4
        self.index.resize(start + room)
        self.value.resize(start + room)
        for offset in range(extent.size):
            self.index[start + offset] = self.index[extent.start + offset]
            self.value[start + offset] = self.value[extent.start + offset]
        extent.start, extent.room = start, room

    def take(self, line: int, index: int) -> float:
        """Remove an entry that the line holds, and return its value."""
        extent = self.extents[line]
        place = extent.start
        while self.index[place] != index:
            place += 1
        value = self.value[place]
        extent.size -= 1
        self.index[place] = self.index[extent.start + extent.size]
        self.value[place] = self.value[extent.start + extent.size]
        return value

    def dot(self, line: int, dense: Span[float]) -> float:
        indices, values, total = self.indices(line), self.values(line), 0.0
        for place in range(len(indices)):
            total += values[place] * dense[indices[place]]
        return total

    def subtract(self, line: int, multiple: float, dense: Span[float]) -> None:
        indices, values = self.indices(line), self.values(line)
        for place in range(len(indices)):
            dense[indices[place]] -= multiple * values[place]

    def scatter(self, line: int, multiple: float, vector: SparseVector) -> None:
        indices, values = self.indices(line), self.values(line)
        for place in range(len(indices)):
            vector.add(indices[place], multiple * values[place])

    @entry
    def load(self, count: int, triples: Span[Triple], transposed: bool, spare: int) -> None:
        """Hold the triples, in their order, with room for `spare` more in each line."""
        self.reset(count)
        extents, start = self.extents.all(), 0
        for triple in triples:
            extents[triple.index if transposed else triple.line].room += 1
        for extent in extents:
            extent.start = start
            extent.room += spare
            start += extent.room
        self.index.resize(start)
        self.value.resize(start)
        for triple in triples:
            extent = extents[triple.index if transposed else triple.line]
            self.index[extent.start + extent.size] = triple.line if transposed else triple.index
            self.value[extent.start + extent.size] = triple.value
            extent.size += 1

    @entry
    def copy(self, other: "Lines") -> None:
        self.extents.assign(other.extents.all())
        self.index.assign(other.index.all())
        self.value.assign(other.value.all())
