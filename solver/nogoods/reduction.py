"""Decides which nogoods to forget: Nowak's schemes, and Pumpkin's tiers."""

from enum import IntEnum

from solver.core.arithmetic import Random
from solver.core.clauses import HEADER_WORDS, REMOVED
from solver.core.collection import collect_garbage
from solver.core.engine import Engine
from solver.core.literal import INFINITY
from solver.core.sorting import sort_indices
from solver.core.tables import Scratch
from solver.core.trail import Cause
from solver.native import Span, Struct, Vec, entry
from solver.nogoods.database import Database, Metric

CORE_LBD = 3
MIDDLE_LBD = 6
CORE_SHARE = 5.0  # the capacity of each tier, as a multiple of the limit
MIDDLE_SHARE = 0.35
LOCAL_SHARE = 1.0
DOOMED = 2  # as a mark on a row, where True says that it stays


class Scheme(IntEnum):
    EITHER = 0  # keep what is best by any metric
    SINGLE = 1
    BOTH = 2  # drop what is worst by any metric
    TIERED = 3
    RANDOM = 4
    OPPOSITE = 5  # drop what is best by any metric, as a control
    NONE = 6


class Reducer(Struct):
    scheme: Scheme
    metrics: Vec[int]
    limit: float
    growth: float  # the factor on the limit after each reduction
    cap: float
    due_at: int  # the number of nogoods
    random: Random
    scratch: Scratch
    reductions: int

    @entry
    def choose(self, engine: Engine, database: Database) -> None:
        """Mark the nogoods to go. None of them is the reason for a current entry."""
        size = len(database.nogoods)
        self.scratch.used = 0
        settled = self.scratch.take(size)
        for made in engine.entries:
            if made.cause == Cause.CLAUSE and engine.clauses.header(made.index).nogood >= 0:
                settled[engine.clauses.header(made.index).nogood] = True
        engine.work += 40 * size
        if self.scheme == Scheme.TIERED:
            self.choose_in_tiers(database, settled)
            return
        orders = self.scratch.take(size * len(self.metrics))
        for index, metric in enumerate(self.metrics):
            self.rank(database, metric, orders.part(index * size, size))
        if self.scheme == Scheme.EITHER:
            reasons = 0
            for flag in settled:
                reasons += flag
            self.take_turns(orders, settled, max(size // 2 - reasons, size // 8), mark=True)
            for row, nogood in enumerate(database.nogoods):
                nogood.is_doomed = not settled[row]
        else:
            self.take_turns(orders, settled, size // 2, mark=DOOMED)
            for row, nogood in enumerate(database.nogoods):
                nogood.is_doomed = settled[row] == DOOMED
        self.limit = min(self.limit * self.growth, self.cap)

    def rank(self, database: Database, metric: int, order: Span[int]) -> None:
        """Order the rows as the scheme takes them. Among equals, newer is better."""
        size, keys = len(order), self.scratch.take(len(order))
        best_first = self.scheme == Scheme.EITHER or self.scheme == Scheme.OPPOSITE
        for row, nogood in enumerate(database.nogoods):
            key = nogood.badness(metric) * size - row
            keys[row] = key if best_first else -key
            if self.scheme == Scheme.RANDOM:
                keys[row] = self.random.step()
        sort_indices(order, keys)

    def take_turns(self, orders: Span[int], settled: Span[int], count: int, mark: int) -> None:
        """Each metric in turn marks the next row in its order that is not settled."""
        size, cursors = len(settled), self.scratch.take(len(self.metrics))
        for turn in range(count):
            metric = turn % len(cursors)
            while cursors[metric] < size and settled[orders[metric * size + cursors[metric]]]:
                cursors[metric] += 1
            if cursors[metric] == size:
                return
            settled[orders[metric * size + cursors[metric]]] = mark

    def choose_in_tiers(self, database: Database, settled: Span[int]) -> None:
        """Halve each tier that overflows. A limit of 20,000 gives Pumpkin's capacities."""
        size = len(settled)
        keys, order = self.scratch.take(size), self.scratch.take(size)
        for tier, share in enumerate((CORE_SHARE, MIDDLE_SHARE, LOCAL_SHARE)):
            members = 0
            for row, nogood in enumerate(database.nogoods):
                keys[row] = INFINITY
                if (nogood.lbd > CORE_LBD) + (nogood.lbd > MIDDLE_LBD) == tier:
                    by_lbd = (nogood.lbd << 32) + nogood.size
                    keys[row] = -nogood.badness(Metric.ACTIVITY) if tier else -by_lbd
                    members += 1
            if members > share * self.limit:
                sort_indices(order, keys)
                for row in order.part(0, members // 2):
                    database.nogoods[row].is_doomed = not settled[row]

    @entry
    def sweep(self, engine: Engine, database: Database) -> None:
        """Remove the marked nogoods, and every clause that holds at the root."""
        clauses, kept = engine.clauses, 0
        for nogood in database.nogoods:
            if nogood.is_doomed:
                clauses.header(nogood.clause).nogood = REMOVED
            nogood.is_doomed = True
        collect_garbage(clauses, engine)
        clause = 0
        while clause < len(clauses.arena):
            header = clauses.header(clause)
            if header.nogood >= 0:
                nogood = database.nogoods[header.nogood]
                nogood.clause, nogood.is_doomed, nogood.is_used = clause, False, False
            clause += HEADER_WORDS + header.size
        for nogood in database.nogoods:
            if nogood.is_doomed:
                nogood.sources.free()
            else:
                clauses.header(nogood.clause).nogood = kept
                database.nogoods[kept] = nogood
                kept += 1
        self.reductions += kept < len(database.nogoods)
        database.nogoods.truncate(kept)
        least_gap = int(self.limit) // 10 + 1
        self.due_at = max(0 if self.scheme == Scheme.TIERED else int(self.limit), kept + least_gap)
