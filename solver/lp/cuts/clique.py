"""Clique cuts, grown greedily in a conflict graph over literals (see `rows.literal_of`)."""

from solver.core.sorting import sort_indices
from solver.lp.cuts.draft import Draft
from solver.lp.cuts.knapsack import Knapsack
from solver.lp.pool import Pool
from solver.lp.rows import FRACTIONAL, Columns, Row, literal_of
from solver.native import Span, Struct, Vec, entry, i32

LEAST_EXCESS = 0.01  # of a clique's value over one


class CliqueCuts(Struct):
    """The graph is kept as at-most-ones, since their edges would take quadratic space."""

    groups: Vec[Vec[i32]]
    groups_of: Vec[Vec[i32]]  # by literal
    last_met: Vec[int]  # by literal: the last visit that found it as a neighbour
    visits: int
    is_covered: Vec[bool]  # by literal: it is in a cut of this round
    knapsack: Knapsack
    candidates: Vec[int]
    clique: Vec[int]
    keys: Vec[int]
    order: Vec[int]
    draft: Draft

    @entry
    def add_at_most_one(self, literals: Span[int]) -> None:
        self.groups.add()
        for literal in literals:
            self.join_last_group(literal)

    def add_conflict(self, first: int, second: int) -> None:
        self.groups.add()
        self.join_last_group(first)
        self.join_last_group(second)

    def join_last_group(self, literal: int) -> None:
        self.groups.last().push(literal)
        self.groups_of.resize(max(len(self.groups_of), literal + 1))
        self.groups_of[literal].push(len(self.groups) - 1)

    @entry
    def add_conflicts_of(self, row: Row, columns: Columns) -> None:
        """Add, for each side of a row of the pool, the heaviest items of which no two fit."""
        for sign in (1, -1):
            if not self.knapsack.load(row, sign, columns):
                continue
            items = self.knapsack.items
            self.keys.clear()
            for item in items:
                self.keys.push(-item.weight)
            self.sort_keys()
            self.clique.clear()
            lightest = self.knapsack.capacity + 1
            for index in self.order:
                item = items[index]
                if (
                    columns.low[item.column] == 0
                    and item.weight + lightest > self.knapsack.capacity
                ):
                    self.clique.push(literal_of(item.column, item.is_from_high))
                    lightest = item.weight
            if len(self.clique) > 1:
                self.add_at_most_one(self.clique.all())

    def sort_keys(self) -> None:
        self.order.resize(len(self.keys))
        sort_indices(self.order.all(), self.keys.all())

    @entry
    def separate(self, pool: Pool, work_limit: int) -> int:
        work_before, found = pool.work, 0
        self.last_met.resize(len(self.groups_of))
        self.is_covered.reset(len(self.groups_of), False)
        for seed in range(len(self.groups_of)):
            is_fractional = FRACTIONAL < pool.columns.literal_value(seed) < 1.0 - FRACTIONAL
            if is_fractional and not self.is_covered[seed] and self.grow(pool, seed):
                self.draft.start(pool.columns, 1)
                for literal in self.clique:
                    self.draft.add_literal(literal, 1)
                    self.is_covered[literal] = True
                found += self.draft.offer(pool)
            if pool.work - work_before >= work_limit:
                break
        pool.work += len(self.groups_of)
        return found

    def visit(self, pool: Pool, literal: int, is_seed: bool) -> None:
        """Mark the literal's neighbours. Those of the seed become the candidates."""
        self.visits += 1
        for group in self.groups_of[literal]:
            for other in self.groups[group]:
                if is_seed and other != literal and self.last_met[other] != self.visits:
                    self.candidates.push(other)
                self.last_met[other] = self.visits
            pool.work += len(self.groups[group])

    def grow(self, pool: Pool, seed: int) -> bool:
        """A maximal clique, fullest literals first. False once it cannot be violated."""
        columns = pool.columns
        self.candidates.clear()
        self.visit(pool, seed, True)
        self.clique.reset(1, seed)
        value = columns.literal_value(seed)
        while len(self.candidates) > 0:
            best, within_reach = self.candidates[0], value
            for literal in self.candidates:
                within_reach += columns.literal_value(literal)
                if columns.literal_value(literal) > columns.literal_value(best):
                    best = literal
            pool.work += 3 * len(self.candidates)
            if within_reach <= 1.0 + LEAST_EXCESS:
                return False
            self.clique.push(best)
            value += columns.literal_value(best)
            self.visit(pool, best, False)
            kept = 0
            for literal in self.candidates:
                self.candidates[kept] = literal
                kept += literal != best and self.last_met[literal] == self.visits
            self.candidates.truncate(kept)
        return value > 1.0 + LEAST_EXCESS
