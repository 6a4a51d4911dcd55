"""Small compiled functions that use each feature of the native layer."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

from solver.native import Box, Ref, Span, Struct, Vec, entry, i8, i32


class Colour(IntEnum):
    RED = 1
    BLUE = 2


class Point(Struct):
    x: i32
    flag: bool
    small: i8
    weight: float
    colour: Colour


class Counter(Struct):
    seen: Vec[int]

    def count(self, value: int) -> int:
        self.seen.push(value)
        return len(self.seen)


class Shelf(Struct):
    points: Vec[Point]
    rows: Vec[Vec[i32]]
    box: Box
    action: Callable[[Any, int], int]
    origin: Ref[Point]

    @entry
    def fill(self, count: int) -> float:
        total = 0.0
        for index in range(count):
            point = self.points.add()
            point.x = -index
            point.flag = index % 2 == 0
            point.weight = index / 2
            point.colour = Colour.BLUE if point.flag else Colour.RED
            self.rows.add().reset(index, 7)
        self.points[0] = self.points.last()
        for index, point in enumerate(self.points):
            if point.colour == Colour.BLUE and not point.small:
                total += point.weight * index + self.origin.x
        return total

    @entry
    def count_twice(self) -> int:
        if self.box.is_empty():
            self.box.create(Counter).seen.push(0)
            self.action = Counter.count
        self.action(self.box.open(), 5)
        return self.action(self.box.open(), 6)


def extremes(values: Span[int], scale: int) -> tuple[int, int]:
    low = high = values[0]
    for value in values.part(1, len(values) - 1):
        low, high = min(low, value), max(high, value)
    return low * scale, high * scale


@entry
def spread(values: Span[int]) -> int:
    low, high = extremes(values, scale=2)
    return abs(high - low) + -7 // 2 + low % 5


@entry
def pick(values: Span[int], index: int) -> int:
    assert index != 1
    if index == 2:
        raise OverflowError("two is too many")
    return values[index] * index


@entry
def hoard(numbers: Vec[int], size: int) -> None:
    numbers.reserve(size)
