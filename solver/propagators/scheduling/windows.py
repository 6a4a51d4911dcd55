"""The bounds of many tasks, kept in columns so that a scan over them uses vector instructions."""

from solver.core.engine import Engine
from solver.core.literal import INFINITY, Literal, View, side_of, variable_of, view_of
from solver.native import Struct, Vec, highest_bit, i32
from solver.propagators.problem import Task

BLOCK = 32  # tasks that a scan tests at once, giving a bit for each


def blocks_for(count: int) -> int:
    return (count + BLOCK - 1) // BLOCK


def lowest_bit(mask: int) -> int:
    return highest_bit(mask & -mask)


def mark(masks: Vec[int], index: int) -> None:
    """Set a task's bit, among masks by block."""
    masks[index // BLOCK] |= 1 << (index % BLOCK)


class Windows(Struct):
    """By task, in whole blocks. A blank task has no time in any window, so no scan finds it."""

    earliest_start: Vec[int]
    latest_start: Vec[int]
    earliest_end: Vec[int]
    latest_end: Vec[int]

    def make_blank(self, count: int) -> None:
        size = BLOCK * blocks_for(count)
        self.earliest_start.reset(size, INFINITY)
        self.latest_start.reset(size, INFINITY)
        self.earliest_end.reset(size, -INFINITY)
        self.latest_end.reset(size, -INFINITY)

    def read(self, engine: Engine, index: int, task: Task) -> None:
        """An absent task is blank."""
        if engine.is_false(task.present):
            self.earliest_start[index] = self.latest_start[index] = INFINITY
            self.earliest_end[index] = self.latest_end[index] = -INFINITY
            return
        self.earliest_start[index] = engine.lower(task.start)
        self.latest_start[index] = engine.upper(task.start)
        self.earliest_end[index] = engine.lower(task.end)
        self.latest_end[index] = engine.upper(task.end)


class Watched(Struct):
    """A variable of a task, with its bounds as last seen."""

    lower: Literal
    upper: Literal
    side: i32
    task: i32


class Changes(Struct):
    """Finds the tasks whose bounds have moved either way, so backtracking needs no trail."""

    watched: Vec[Watched]  # those of one task are adjacent
    tasks: Vec[int]

    def watch(self, engine: Engine, task: int, view: View) -> None:
        side = side_of(view_of(variable_of(view)))
        is_repeat = len(self.watched) > 0 and self.watched.last().task == task
        if not is_repeat or not (self.watched.last().side == side or engine.is_fixed(view)):
            watched = self.watched.add()
            watched.side, watched.task = side, task

    def collect(self, engine: Engine) -> None:
        """List the tasks that differ from the last call, which at first is all of them."""
        self.tasks.clear()
        bounds, latest = engine.bounds.all(), -1
        for watched in self.watched:
            lower, upper = bounds[watched.side], bounds[watched.side + 1]
            if (lower ^ watched.lower) | (upper ^ watched.upper):
                watched.lower, watched.upper = lower, upper
                if watched.task != latest:
                    latest = watched.task
                    self.tasks.push(latest)
