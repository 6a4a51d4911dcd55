"""Cuts on the energy, duration times demand, of the tasks that share a resource.

- Within a window of time, the tasks use no more than the capacity times its length.
- Tasks cannot all be early: their centres, weighted by energy, lie no earlier than if they filled
  the resource from the first start on. For a disjunctive resource these are Queyranne's cuts.
"""

from solver.core.sorting import sort_indices
from solver.lp.cuts.draft import Draft
from solver.lp.pool import LEAST_EFFICACY, Pool, descending_key
from solver.lp.rows import Columns
from solver.native import Struct, Vec, entry

LARGEST_FACTOR = 1 << 20  # of times, and of demands, so that a window's sums cannot overflow
LARGEST_PRODUCT = 2.0**56


class Affine(Struct):
    column: int
    sign: int
    offset: int

    def low(self, columns: Columns) -> int:
        ends = columns.low if self.sign > 0 else columns.high
        return self.sign * ends[self.column] + self.offset

    def high(self, columns: Columns) -> int:
        ends = columns.high if self.sign > 0 else columns.low
        return self.sign * ends[self.column] + self.offset

    def value(self, columns: Columns) -> float:
        return self.sign * columns.point[self.column] + self.offset

    def add_to(self, draft: Draft, coefficient: int) -> None:
        draft.terms.add(self.column, coefficient * self.sign)
        draft.high -= coefficient * self.offset


class Job(Struct):
    """Its duration and demand are never negative."""

    start: Affine
    duration: Affine
    demand: Affine
    presence: Affine

    def latest_end(self, columns: Columns) -> int:
        return self.start.high(columns) + self.duration.high(columns)

    def least_energy(self, columns: Columns) -> int:
        return self.duration.low(columns) * self.demand.low(columns)

    def least_overlap(self, columns: Columns, begin: int, end: int) -> int:
        length = self.duration.low(columns)
        if_early, if_late = self.start.low(columns) + length - begin, end - self.start.high(columns)
        return max(0, min(length, end - begin, if_early, if_late))

    def is_certainly_within(self, columns: Columns, begin: int, end: int) -> bool:
        is_within = self.start.low(columns) >= begin and self.latest_end(columns) <= end
        return is_within and self.presence.low(columns) > 0

    def energy_within(self, columns: Columns, begin: int, end: int) -> float:
        """The value at the point of what `add_energy` adds."""
        demand, overlap = self.demand.low(columns), self.least_overlap(columns, begin, end)
        if self.presence.low(columns) == 0:
            return demand * overlap * self.presence.value(columns)
        energy = overlap * self.demand.value(columns)
        if self.is_certainly_within(columns, begin, end):
            energy += demand * (self.duration.value(columns) - overlap)
        return energy

    def add_energy(self, draft: Draft, columns: Columns, begin: int, end: int) -> None:
        demand, overlap = self.demand.low(columns), self.least_overlap(columns, begin, end)
        if self.presence.low(columns) == 0:
            self.presence.add_to(draft, demand * overlap)
            return
        self.demand.add_to(draft, overlap)
        if self.is_certainly_within(columns, begin, end):
            self.duration.add_to(draft, demand)
            draft.high += demand * overlap


class EnergyCuts(Struct):
    """One for each resource."""

    jobs: Vec[Job]
    capacity: Affine
    next_job: int  # whose earliest start opens the next windows
    keys: Vec[int]
    order: Vec[int]
    draft: Draft

    @entry
    def separate(self, pool: Pool, work_limit: int) -> int:
        stop_at, found, columns = pool.work + work_limit, 0, pool.columns
        self.keys.clear()
        for job in self.jobs:
            centre = job.start.value(columns) + 0.5 * job.duration.low(columns)
            self.keys.push(descending_key(-centre))
        self.order.resize(len(self.keys))
        sort_indices(self.order.all(), self.keys.all())
        for _ in range(len(self.jobs)):
            if pool.work >= stop_at:
                break
            self.next_job = (self.next_job + 1) % len(self.jobs)
            begin = self.jobs[self.next_job].start.low(columns)
            if self.is_first_to_start_at(columns, begin):
                found += self.cut_window(pool, begin, stop_at) + self.cut_centres(pool, begin)
            pool.work += 2 * len(self.jobs)
        return found

    def is_first_to_start_at(self, columns: Columns, begin: int) -> bool:
        for job in self.jobs.part(0, self.next_job):
            if job.start.low(columns) == begin:
                return False
        return True

    def cut_window(self, pool: Pool, begin: int, stop_at: int) -> bool:
        """The most overloaded of the windows that close at the latest end of a task."""
        columns, best_end, best_overload = pool.columns, begin, LEAST_EFFICACY
        for last in self.jobs:
            end = last.latest_end(columns)
            if end <= begin or end == best_end:
                continue
            overload = -self.capacity.value(columns)
            for job in self.jobs:
                overload += job.energy_within(columns, begin, end) / (end - begin)
            pool.work += 12 * len(self.jobs)
            if overload > best_overload:
                best_end, best_overload = end, overload
            if pool.work >= stop_at:
                break
        if best_end == begin:
            return False
        self.draft_window(columns, begin, best_end)
        return self.draft.offer(pool)

    @entry
    def draft_window(self, columns: Columns, begin: int, end: int) -> None:
        self.draft.start(columns, 0)
        self.capacity.add_to(self.draft, begin - end)
        for job in self.jobs:
            job.add_energy(self.draft, columns, begin, end)

    def counts_from(self, columns: Columns, job: Job, begin: int) -> bool:
        is_certain = job.presence.low(columns) > 0 and job.least_energy(columns) > 0
        return is_certain and job.start.low(columns) >= begin

    def cut_centres(self, pool: Pool, begin: int) -> bool:
        """sum of energy * (2 (start - begin) + duration) >= (sum of energy)^2 / capacity."""
        columns, capacity = pool.columns, self.capacity.high(pool.columns)
        total = moment = squares = 0.0
        best_count, best_efficacy = 0, LEAST_EFFICACY
        pool.work += 12 * len(self.jobs)
        for place, index in enumerate(self.order):
            job = self.jobs[index]
            if not self.counts_from(columns, job, begin):
                continue
            energy = float(job.least_energy(columns))
            total += energy
            if total * max(total, 8.0 * LARGEST_FACTOR) > LARGEST_PRODUCT or capacity <= 0:
                break
            moment += energy * (
                2.0 * (job.start.value(columns) - begin) + job.duration.low(columns)
            )
            squares += energy * energy
            shortfall = total * total / capacity - moment
            if shortfall > 0.0 and shortfall * shortfall > best_efficacy * squares:
                best_count, best_efficacy = place + 1, shortfall * shortfall / squares
        if best_count == 0:
            return False
        self.draft.start(columns, 0)
        exact_total = 0
        for index in self.order.part(0, best_count):
            job = self.jobs[index]
            if self.counts_from(columns, job, begin):
                weight = job.least_energy(columns)
                job.start.add_to(self.draft, -2 * weight)
                self.draft.high += weight * (job.duration.low(columns) - 2 * begin)
                exact_total += weight
        self.draft.high += -(exact_total * exact_total) // capacity
        return self.draft.offer(pool)
