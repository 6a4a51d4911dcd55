"""Many lists of numbers in one array."""

from solver.native import Span, Struct, Vec, i32


class Lists(Struct):
    """After `start`, offer all the items and `turn`, and then do the same again."""

    starts: Vec[i32]
    items: Vec[i32]
    is_filling: bool

    def start(self, lists: int) -> None:
        self.starts.reset(lists + 2, 0)
        self.is_filling = False

    def offer(self, number: int, item: int) -> None:
        if self.is_filling:
            self.items[self.starts[number + 1]] = item
            self.starts[number + 1] += 1
        else:
            self.starts[number + 2] += 1

    def turn(self) -> None:
        if not self.is_filling:
            for number in range(2, len(self.starts)):
                self.starts[number] += self.starts[number - 1]
            self.items.resize(self.starts.last())
            self.is_filling = True

    def of(self, number: int) -> Span[i32]:
        return self.items.part(self.starts[number], self.starts[number + 1] - self.starts[number])
