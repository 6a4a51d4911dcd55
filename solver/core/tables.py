"""A hash table and a pool of temporary arrays, for compiled code."""

from solver.core.arithmetic import mix
from solver.core.literal import Literal, View
from solver.native import Span, Struct, Vec, entry, retyped

FEWEST_PLACES = 16  # always a power of two


class Pair(Struct):
    key: int
    value: int


class Table(Struct):
    """Maps integers to non-zero integers. A missing key gives zero."""

    pairs: Vec[Pair]
    spare: Vec[Pair]
    count: int

    def find(self, key: int) -> Pair:
        mask = len(self.pairs) - 1
        index = mix(0, key) & mask
        while self.pairs[index].value != 0 and self.pairs[index].key != key:
            index = (index + 1) & mask
        return self.pairs[index]

    @entry
    def get(self, key: int) -> int:
        return self.find(key).value if self.count else 0

    @entry
    def put(self, key: int, value: int) -> None:
        if 2 * self.count >= len(self.pairs):
            self.set_pairs_aside(max(FEWEST_PLACES, 2 * len(self.pairs)))
            for old in self.spare:
                if old.value != 0:
                    self.count += 1
                    moved = self.find(old.key)
                    moved.key, moved.value = old.key, old.value
            self.spare.free()
        pair = self.find(key)
        self.count += pair.value == 0
        pair.key, pair.value = key, value

    def set_pairs_aside(self, places: int) -> None:
        """Move the pairs to `spare`, and start again empty with this many places."""
        self.spare.assign(self.pairs.all())
        self.pairs.clear()
        self.pairs.resize(places)
        self.count = 0


class Scratch(Struct):
    """Arrays that stay valid until `used` is set back."""

    blocks: Vec[Vec[int]]
    used: int

    @entry
    def take(self, size: int) -> Span[int]:
        """An array of zeros."""
        if self.used == len(self.blocks):
            self.blocks.add()
        block = self.blocks[self.used]
        self.used += 1
        block.reset(size, 0)
        return block.all()

    def take_literals(self, size: int) -> Span[Literal]:
        literals: Span[Literal] = retyped(self.take(size))
        return literals

    def take_views(self, size: int) -> Span[View]:
        views: Span[View] = retyped(self.take(size))
        return views
