"""Tasks that do not overlap: a Boolean for each pair, with overload checking and edge finding."""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import FALSE, INFINITY, negate
from solver.core.reasons import no_lazy_reason
from solver.core.sorting import resort
from solver.native import Span, Struct, Vec, entry
from solver.propagators.problem import Problem, Task
from solver.propagators.scheduling.task import only_if_before, order_tasks

FEWEST_FOR_EDGE_FINDING = 3


class Window(Struct):
    """A task's bounds, in order of earliest start."""

    task: int
    earliest: int
    latest_end: int
    length: int
    load: int  # of the tasks that are due, from this one on


class EdgeFinder(Struct):
    """Takes each latest end in turn as a deadline. The tasks that must end by it are due."""

    tasks: Vec[Task]
    order: Vec[int]
    earliest: Vec[int]
    windows: Vec[Window]

    def propagate(self, engine: Engine) -> bool:
        for index, task in enumerate(self.tasks):
            self.earliest[index] = engine.lower(task.start)
        resort(self.order.all(), self.earliest.all())
        self.windows.clear()
        longest = 0
        for index in self.order:
            task = self.tasks[index]
            if engine.is_true(task.present) and engine.lower(task.duration) > 0:
                window = self.windows.add()
                window.task, window.earliest = index, self.earliest[index]
                window.latest_end, window.length = (
                    engine.upper(task.end),
                    engine.lower(task.duration),
                )
                longest = max(longest, window.length)
        engine.work += len(self.windows) * len(self.windows) >> 1
        for window in self.windows:
            deadline = window.latest_end
            finish, critical = self.measure(deadline)
            if finish > deadline:
                self.need_due(
                    engine, critical, self.windows[critical].earliest, deadline, finish - 1
                )
                return engine.deduce(FALSE)
            if finish + longest > deadline and not self.find_edges(engine, deadline, critical):
                return False
        return True

    def measure(self, deadline: int) -> tuple[int, int]:
        """The earliest time by which the due tasks can be done, and the window that sets it."""
        load, finish, critical = 0, -INFINITY, 0
        for place in range(len(self.windows) - 1, -1, -1):
            window = self.windows[place]
            if window.latest_end <= deadline:
                load += window.length
                if window.earliest + load > finish:
                    finish, critical = window.earliest + load, place
            window.load = load
        return finish, critical

    def find_edges(self, engine: Engine, deadline: int, critical: int) -> bool:
        """A task that cannot fit in with some due tasks starts after the critical ones finish."""
        finish = self.windows[critical].earliest + self.windows[critical].load
        reach, opening = -INFINITY, 0
        for place, window in enumerate(self.windows):
            own_reach = window.earliest + window.load
            if window.latest_end <= deadline:
                if own_reach > reach:
                    reach, opening = own_reach, place
                continue
            start = self.tasks[window.task].start
            first, overflow = (opening, reach) if reach > own_reach else (place, own_reach)
            overflow += window.length
            if overflow > deadline and first <= critical and finish > engine.lower(start):
                earliest = self.windows[first].earliest
                self.need_due(engine, first, earliest, deadline, overflow - 1)
                self.need_due(engine, critical, self.windows[critical].earliest, deadline, INFINITY)
                self.need_window(engine, window, earliest, INFINITY)
                if not engine.deduce_lower(start, finish):
                    return False
        return True

    def need_due(self, engine: Engine, first: int, start: int, deadline: int, end: int) -> None:
        """That the due tasks from a window on all lie within start..end."""
        for window in self.windows.part(first, len(self.windows) - first):
            if window.latest_end <= deadline:
                self.need_window(engine, window, start, end)

    def need_window(self, engine: Engine, window: Window, start: int, end: int) -> None:
        task = self.tasks[window.task]
        engine.need(task.present)
        engine.need_lower(task.duration, window.length)
        engine.need_lower(task.start, start)
        engine.need_upper(task.end, end)


@entry
def post_edge_finding(problem: Problem, tasks: Span[Task]) -> None:
    for mirror in (False, True):
        box = problem.add_propagator(EdgeFinder.propagate, no_lazy_reason, Priority.SLOW)
        finder = box.create(EdgeFinder)
        finder.tasks.assign(tasks)
        finder.earliest.resize(len(tasks))
        for index, task in enumerate(finder.tasks):
            if mirror:
                task.mirror()
            finder.order.push(index)
            problem.wake_on_lower(task.start)
            problem.wake_on_upper(task.end)
            problem.wake_on_lower(task.duration)
            problem.wake_on_true(task.present)


@entry
def post_apart(problem: Problem, first: Task, second: Task, strict: bool) -> None:
    """Unless strict, a task that takes no time may lie inside the other."""
    for task in (first, second):
        if not problem.is_true(task.present):
            problem.draft.push(negate(task.present))
        if not strict and problem.lower(task.duration) == 0:
            problem.draft.push(problem.leq(task.duration, 0))
    if len(problem.draft) == 0:
        order_tasks(problem, first, second)
        return
    problem.draft.push(only_if_before(problem, first.end, second.start))
    problem.draft.push(only_if_before(problem, second.end, first.start))
    problem.post_draft()


@entry
def post_disjunctive(problem: Problem, tasks: Span[Task], strict: bool) -> None:
    for index, task in enumerate(tasks):
        for earlier in tasks.part(0, index):
            post_apart(problem, earlier, task, strict)
    if len(tasks) >= FEWEST_FOR_EDGE_FINDING:
        post_edge_finding(problem, tasks)
