"""The overload check of timetable edge finding (Vilím; Schutt, Feydy and Stuckey).

Between an earliest start and a latest end, the compulsory parts and the rest of the tasks inside
must not need more energy than there is. The check is quadratic and on many problems never fails,
so it rests for longer after each run that finds nothing.
"""

from solver.core.arithmetic import clamp, saturating_product
from solver.core.engine import Engine
from solver.core.literal import FALSE, INFINITY, LARGEST_SUM, View
from solver.core.sorting import resort
from solver.native import Span, Struct, Vec
from solver.propagators.problem import Task
from solver.propagators.scheduling.backoff import Backoff


class Load(Struct):
    """A present task that has more to it than its compulsory part."""

    earliest_start: int
    latest_start: int
    latest_end: int
    free_from: int  # at its last place, the time from which it is not compulsory
    free_length: int
    demand: int
    compulsory_after_start: int  # the energy of all compulsory parts from its earliest start on


class Part(Struct):
    start: int
    end: int
    height: int


class EnergyCheck(Struct):
    tasks: Vec[Task]
    capacity: View
    earliest: Vec[int]  # by task, negated
    by_start: Vec[int]
    loads: Vec[Load]  # latest earliest start first
    parts: Vec[Part]
    is_on: bool
    backoff: Backoff

    def initialise(self, engine: Engine, tasks: Span[Task], capacity: View) -> None:
        """It stays off for many tasks, or if an energy could overflow."""
        first, last, height = INFINITY, -INFINITY, abs(engine.upper(capacity))
        for task in tasks:
            first, last = min(first, engine.lower(task.start)), max(last, engine.upper(task.end))
            height += engine.upper(task.demand)
        is_small = len(tasks) <= engine.thresholds.most_energy_tasks
        if is_small and saturating_product(height, last - first) <= LARGEST_SUM:
            self.is_on, self.capacity = True, capacity
            self.tasks.assign(tasks)
            self.earliest.resize(len(tasks))
            for index in range(len(tasks)):
                self.by_start.push(index)

    def is_due(self, engine: Engine) -> bool:
        return self.is_on and self.backoff.is_due(engine)

    def run(self, engine: Engine) -> bool:
        self.read(engine)
        work = 8 * len(self.tasks) + len(self.loads) * (len(self.loads) + len(self.parts)) // 2
        engine.work += work
        fits = self.check(engine)
        self.backoff.note_run(engine, work, not fits)
        return fits

    def read(self, engine: Engine) -> None:
        for index, task in enumerate(self.tasks):
            self.earliest[index] = -engine.lower(task.start)
        resort(self.by_start.all(), self.earliest.all())
        self.loads.clear()
        self.parts.clear()
        for index in self.by_start:
            task = self.tasks[index]
            demand = engine.lower(task.demand)
            if demand == 0 or not engine.is_true(task.present):
                continue
            latest_start, earliest_end = engine.upper(task.start), engine.lower(task.end)
            if latest_start < earliest_end:
                part = self.parts.add()
                part.start, part.end, part.height = latest_start, earliest_end, demand
            free_length = engine.lower(task.duration) - max(earliest_end - latest_start, 0)
            if free_length > 0:
                load = self.loads.add()
                load.earliest_start, load.latest_start = engine.lower(task.start), latest_start
                load.latest_end, load.free_from = (
                    engine.upper(task.end),
                    max(latest_start, earliest_end),
                )
                load.free_length, load.demand = free_length, demand
        for load in self.loads:
            load.compulsory_after_start = self.compulsory_after(load.earliest_start)

    def compulsory_after(self, time: int) -> int:
        energy = 0
        for part in self.parts:
            energy += part.height * max(part.end - max(part.start, time), 0)
        return energy

    def check(self, engine: Engine) -> bool:
        capacity = engine.upper(self.capacity)
        for last in self.loads:
            end = last.latest_end
            energy = -self.compulsory_after(end)
            for load in self.loads:
                energy += load.demand * clamp(end - load.free_from, 0, load.free_length)
                width = end - load.earliest_start
                is_overloaded = energy + load.compulsory_after_start > capacity * width
                if is_overloaded and width > 0 and self.refutes(engine, load.earliest_start, end):
                    return False
        return True

    def refutes(self, engine: Engine, start: int, end: int) -> bool:
        """Fail if the tasks need too much energy in start..end, blaming no more than is needed."""
        capacity = engine.upper(self.capacity)
        excess = -capacity * (end - start) - 1
        for task in self.tasks:
            excess += engine.lower(task.demand) * least_overlap(engine, task, start, end)
        if excess < 0:
            return False
        engine.need_upper(self.capacity, capacity)
        for task in self.tasks:
            demand, overlap = engine.lower(task.demand), least_overlap(engine, task, start, end)
            if demand == 0 or overlap == 0:
                continue
            given = min(engine.root_lower(task.end) - start, end - engine.root_upper(task.start))
            spared = min(excess // demand, overlap - clamp(given, 0, overlap))
            excess, overlap = excess - spared * demand, overlap - spared
            if overlap > 0:
                engine.need(task.present)
                engine.need_lower(task.demand, demand)
                engine.need_lower(task.duration, overlap)
                engine.need_lower(task.end, start + overlap)
                engine.need_upper(task.start, end - overlap)
        return not engine.deduce(FALSE)


def least_overlap(engine: Engine, task: Task, start: int, end: int) -> int:
    if not engine.is_true(task.present):
        return 0
    shifted = min(engine.lower(task.end) - start, end - engine.upper(task.start))
    return clamp(shifted, 0, min(engine.lower(task.duration), end - start))
