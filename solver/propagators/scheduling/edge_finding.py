"""Overload checking and edge finding for tasks that do not overlap."""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import FALSE, INFINITY
from solver.core.reasons import no_lazy_reason
from solver.core.sorting import resort, sort_indices
from solver.native import Span, Struct, Vec, entry
from solver.propagators.problem import Problem, Task
from solver.propagators.scheduling.backoff import Backoff
from solver.propagators.scheduling.theta_tree import ThetaTree

FEWEST_FOR_EDGE_FINDING = 3  # ordering a pair does as much for two tasks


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
    by_start: Vec[int]
    earliest: Vec[int]  # by task
    windows: Vec[Window]  # of one cluster
    deadlines: Vec[int]  # by window
    by_deadline: Vec[int]
    tree: ThetaTree
    backoff: Backoff

    def propagate(self, engine: Engine) -> bool:
        if len(self.tasks) <= engine.thresholds.most_tireless_tasks:
            return self.examine_clusters(engine)
        if not self.backoff.is_due(engine):
            return True
        work_before, entries = engine.work, len(engine.entries)
        engine.work += 8 * len(self.tasks)
        fits = self.examine_clusters(engine)
        is_fruitful = not fits or len(engine.entries) > entries
        self.backoff.note_run(engine, engine.work - work_before, is_fruitful)
        return fits

    def examine_clusters(self, engine: Engine) -> bool:
        """Run each task as early as it can. A pause parts clusters that cannot push each other."""
        for index, task in enumerate(self.tasks):
            self.earliest[index] = engine.lower(task.start)
        resort(self.by_start.all(), self.earliest.all())
        self.windows.clear()
        finish = -INFINITY
        for index in self.by_start:
            task, earliest = self.tasks[index], self.earliest[index]
            length = engine.lower(task.duration)
            if length == 0 or not engine.is_true(task.present):
                continue
            if earliest >= finish:
                if not self.examine_cluster(engine, finish):
                    return False
                self.windows.clear()
            finish = max(finish, earliest) + length
            window = self.windows.add()
            window.task, window.earliest = index, earliest
            window.latest_end, window.length = engine.upper(task.end), length
        return self.examine_cluster(engine, finish)

    def examine_cluster(self, engine: Engine, finish: int) -> bool:
        """Only a deadline before the cluster's finish can be missed."""
        if len(self.windows) < FEWEST_FOR_EDGE_FINDING:
            return True
        tight = longest = 0
        for window in self.windows:
            tight += window.latest_end < finish
            longest = max(longest, window.length)
        if tight > engine.thresholds.most_deadlines_scanned:
            return self.examine_by_tree(engine, longest)
        for window in self.windows:
            if window.latest_end < finish and not self.examine(engine, window.latest_end, longest):
                return False
        return True

    def examine_by_tree(self, engine: Engine, longest: int) -> bool:
        """Vilím's algorithm finds, in O(n log n), the deadlines that lead to a deduction."""
        tree, count = self.tree, len(self.windows)
        tree.reset(count)
        self.deadlines.resize(count)
        self.by_deadline.resize(count)
        for place, window in enumerate(self.windows):
            self.deadlines[place] = window.latest_end
            tree.put(place, window.earliest, window.length)
        tree.build()
        sort_indices(self.by_deadline.all(), self.deadlines.all())
        engine.work += 24 * count
        for rank in range(count - 1, -1, -1):
            due = self.by_deadline[rank]
            deadline, finish = self.deadlines[due], tree.finish()
            is_fruitful = finish > deadline
            while not is_fruitful and tree.finish_with_guest() > deadline:
                guest = tree.latest_guest()
                is_fruitful = finish > self.windows[guest].earliest
                tree.remove(guest)
            if is_fruitful and not self.examine(engine, deadline, longest):
                return False
            tree.make_guest(due)
        return True

    def examine(self, engine: Engine, deadline: int, longest: int) -> bool:
        engine.work += len(self.windows) >> 1
        finish, critical = self.measure(deadline)
        if finish > deadline:
            self.need_due(engine, critical, self.windows[critical].earliest, deadline, finish - 1)
            return engine.deduce(FALSE)
        return finish + longest <= deadline or self.find_edges(engine, deadline, critical)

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
    if len(tasks) < FEWEST_FOR_EDGE_FINDING:
        return
    for mirror in (False, True):
        box = problem.add_propagator(EdgeFinder.propagate, no_lazy_reason, Priority.SLOW)
        finder = box.create(EdgeFinder)
        finder.tasks.assign(tasks)
        finder.earliest.resize(len(tasks))
        for index, task in enumerate(finder.tasks):
            if mirror:
                task.mirror()
            finder.by_start.push(index)
            problem.wake_on_lower(task.start)
            problem.wake_on_upper(task.end)
            problem.wake_on_lower(task.duration)
            problem.wake_on_true(task.present)
