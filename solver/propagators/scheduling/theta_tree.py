"""Vilím's theta-lambda tree: how soon some tasks can be done, alone or with any one guest."""

from solver.core.literal import INFINITY
from solver.native import Struct, Vec

NEVER = -INFINITY // 2  # the finish of no tasks, with room to add lengths


class Node(Struct):
    load: int
    finish: int
    load_with_guest: int
    finish_with_guest: int


class ThetaTree(Struct):
    """The leaves are tasks in order of earliest start. Node k has children 2k and 2k + 1."""

    nodes: Vec[Node]
    first_leaf: int

    def reset(self, count: int) -> None:
        """`put` each task next, and then `build`."""
        self.first_leaf = 1
        while self.first_leaf < count:
            self.first_leaf *= 2
        self.nodes.resize(2 * self.first_leaf)
        for place in range(count, self.first_leaf):
            self.put(place, NEVER, 0)

    def put(self, place: int, earliest: int, length: int) -> None:
        leaf = self.nodes[self.first_leaf + place]
        leaf.load = leaf.load_with_guest = length
        leaf.finish = leaf.finish_with_guest = earliest + length

    def build(self) -> None:
        for number in range(self.first_leaf - 1, 0, -1):
            self.combine(number)

    def finish(self) -> int:
        return self.nodes[1].finish

    def finish_with_guest(self) -> int:
        return self.nodes[1].finish_with_guest

    def make_guest(self, place: int) -> None:
        leaf = self.nodes[self.first_leaf + place]
        leaf.load, leaf.finish = 0, NEVER
        self.update_above(place)

    def remove(self, place: int) -> None:
        self.put(place, NEVER, 0)
        self.update_above(place)

    def latest_guest(self) -> int:
        """The guest that delays the finish most, given that one does."""
        number, follows_load = 1, False
        while number < self.first_leaf:
            node = self.nodes[number]
            left, right = self.nodes[2 * number], self.nodes[2 * number + 1]
            if follows_load:
                is_right = node.load_with_guest == left.load + right.load_with_guest
            elif node.finish_with_guest == right.finish_with_guest:
                is_right = True
            else:
                is_right = node.finish_with_guest == left.finish + right.load_with_guest
                follows_load = is_right
            number = 2 * number + is_right
        return number - self.first_leaf

    def update_above(self, place: int) -> None:
        number = (self.first_leaf + place) >> 1
        while number:
            self.combine(number)
            number >>= 1

    def combine(self, number: int) -> None:
        node = self.nodes[number]
        left, right = self.nodes[2 * number], self.nodes[2 * number + 1]
        node.load = left.load + right.load
        node.finish = max(right.finish, left.finish + right.load)
        node.load_with_guest = max(
            left.load_with_guest + right.load, left.load + right.load_with_guest
        )
        through_left = max(left.finish + right.load_with_guest, left.finish_with_guest + right.load)
        node.finish_with_guest = max(right.finish_with_guest, through_left)
