"""A place in a list that moves back when the search does."""

from solver.native import Struct, Vec, i32


class Mark(Struct):
    level: i32
    place: i32


class Cursor(Struct):
    marks: Vec[Mark]

    def place(self) -> int:
        return self.marks.last().place if len(self.marks) else 0

    def move(self, level: int, place: int) -> None:
        if len(self.marks) == 0 or self.marks.last().level < level:
            self.marks.add().level = level
        self.marks.last().place = place

    def backtrack(self, level: int) -> None:
        while len(self.marks) and self.marks.last().level > level:
            self.marks.pop()
