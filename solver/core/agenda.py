"""The table of propagators: who listens to which bound, and who runs next.

Each propagator has a slack, which falls by a weight for each unit that a subscribed bound rises,
and it is woken when the slack is below its reach. Sums use that to ignore harmless changes. Other
propagators have no weights, so every change wakes them until they sleep.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

from solver.core.literal import INFINITY, Literal, Packed, side_of
from solver.core.rules import Rule
from solver.core.trail import Entry, Trail
from solver.native import Box, Struct, Vec, i32

Propagate = Callable[[Any, Any], bool]  # (state, engine), False on a conflict
Explain = Callable[[Any, Any, Entry, Literal, int], None]  # (.., entry, needed literal, position)
Describe = Callable[[Any, Any, Entry, int, Rule], None]  # (state, trail, entry, position, rule)


class Priority(IntEnum):
    CHEAP = 0
    LINEAR = 1
    GLOBAL = 2
    SLOW = 3


PRIORITIES = 4
MOST_SERVED = 4096  # places at the front of a queue that are kept before it is closed up


class Propagator(Struct):
    slack: int
    reach: int
    saved_in: int  # the last epoch in which those two and the cursor were saved
    cursor: i32  # for its own use
    is_queued: bool
    counts_work: bool  # itself; otherwise a call is taken to read all its variables
    has_rules: bool  # it can describe its entries
    priority: Priority
    propagate: Propagate
    state: Box
    explain: Explain
    describe: Describe
    source: i32
    arity: i32


class Subscription(Struct):
    weight: int  # if negative, minus the one literal that wakes the propagator
    propagator: int


class Saved(Struct):
    propagator: i32
    cursor: i32
    slack: int
    reach: int


class Queue(Struct):
    waiting: Vec[i32]
    head: int


class Agenda(Struct):
    propagators: Vec[Propagator]
    subscriptions: Vec[Vec[Subscription]]  # by side
    queues: Vec[Queue]
    saved: Vec[Saved]
    epoch: int  # changes with the level, and is zero at the root
    epochs: int

    def subscribe(self, packed: Packed, propagator: int, weight: int) -> None:
        subscription = self.subscriptions[side_of(packed)].add()
        subscription.propagator, subscription.weight = propagator, weight
        self.propagators[propagator].arity += 1

    def wake(self, number: int) -> None:
        propagator = self.propagators[number]
        if not propagator.is_queued:
            propagator.is_queued = True
            self.queues[propagator.priority].waiting.push(number)

    def notify(self, trail: Trail, before: Literal, now: Literal) -> None:
        subscriptions = self.subscriptions[side_of(now)].all()
        trail.work += 1 + 2 * len(subscriptions)
        for subscription in subscriptions:
            number, weight = subscription.propagator, subscription.weight
            if weight < 0:
                if before < -weight <= now:
                    self.wake(number)
                continue
            propagator = self.propagators[number]
            if weight > 0:
                if propagator.reach == -INFINITY:
                    continue
                self.save(number)
                propagator.slack -= weight * (now - before)
            if propagator.slack < propagator.reach:
                self.wake(number)

    def next(self) -> int:
        """The longest waiting of the cheapest propagators, or -1."""
        for queue in self.queues:
            if len(queue.waiting):
                number = queue.waiting[queue.head]
                queue.head += 1
                if queue.head == len(queue.waiting):
                    queue.head = 0
                    queue.waiting.clear()
                elif queue.head > max(MOST_SERVED, len(queue.waiting) >> 1):
                    queue.waiting.remove(0, queue.head)
                    queue.head = 0
                self.propagators[number].is_queued = False
                return number
        return -1

    def reverse(self) -> None:
        """A chain that is queued against the flow of its bounds takes a round for each link."""
        for queue in self.queues:
            waiting = queue.waiting.part(queue.head, len(queue.waiting) - queue.head)
            for front in range(len(waiting) // 2):
                back = len(waiting) - 1 - front
                waiting[front], waiting[back] = waiting[back], waiting[front]

    def save(self, number: int) -> None:
        propagator = self.propagators[number]
        if propagator.saved_in != self.epoch and self.epoch != 0:
            propagator.saved_in = self.epoch
            saved = self.saved.add()
            saved.propagator, saved.cursor = number, propagator.cursor
            saved.slack, saved.reach = propagator.slack, propagator.reach

    def set_reach(self, number: int, reach: int) -> None:
        self.save(number)
        self.propagators[number].reach = reach

    def enter(self, level: int) -> None:
        self.epochs += 1
        self.epoch = self.epochs if level else 0

    def restore(self, size: int) -> None:
        while len(self.saved) > size:
            saved = self.saved.pop()
            propagator = self.propagators[saved.propagator]
            propagator.slack, propagator.reach = saved.slack, saved.reach
            propagator.cursor = saved.cursor
        while self.next() >= 0:
            pass
