"""Knapsack covers with exact sequential lifting, in the order of Gu, Nemhauser and Savelsbergh."""

from enum import IntEnum

from solver.core.sorting import sort_indices
from solver.lp.cuts.draft import Draft
from solver.lp.cuts.knapsack import Knapsack
from solver.lp.pool import Kind, Pool, descending_key
from solver.lp.rows import FRACTIONAL
from solver.native import Struct, Vec, entry

LARGEST_PROFIT = 500  # lifting takes time in proportion to this


class Role(IntEnum):
    ABSENT = 0  # taken as zero until it is lifted up
    PACKED = 1  # taken as one until it is lifted down
    LIFTED = 2


class CoverCuts(Struct):
    """Holds `profit of the lifted items <= side` for every packing within `room`."""

    knapsack: Knapsack
    keys: Vec[int]
    order: Vec[int]  # of the items
    roles: Vec[int]
    profits: Vec[int]
    least_weight: Vec[int]  # by profit: of lifted items that give at least that, while they fit
    room: int  # the capacity less the packed items
    side: int
    draft: Draft

    @entry
    def separate(self, pool: Pool, work_limit: int) -> int:
        work_before, found = pool.work, 0
        for number in range(len(pool.rows)):
            if pool.standings[number].kind != Kind.MODEL:
                continue
            if pool.work - work_before >= work_limit:
                break
            pool.work += 4 * pool.rows[number].size()
            for sign in (1, -1):
                if self.knapsack.load(pool.rows[number], sign, pool.columns) and self.may_cut():
                    found += self.cut(pool, False) + self.cut(pool, True)
        return found

    def may_cut(self) -> bool:
        """The point must be fractional and use a cover. Equal weights say it all already."""
        items, used = self.knapsack.items, 0
        is_fractional = is_uneven = False
        for item in items:
            used += item.weight if item.value > FRACTIONAL else 0
            is_fractional = is_fractional or FRACTIONAL < item.value < 1.0 - FRACTIONAL
            is_uneven = is_uneven or item.weight != items[0].weight
        return is_fractional and is_uneven and used > self.knapsack.capacity

    def cut(self, pool: Pool, by_weight: bool) -> bool:
        items = self.knapsack.items
        self.sort_items(by_weight)
        self.start_from_cover()
        pool.work += 20 * len(items)
        for index in self.order:
            is_used = self.roles[index] == Role.ABSENT and items[index].value > FRACTIONAL
            if is_used and items[index].weight <= self.room:
                self.lift_up(index)
        for index in self.order:
            if self.roles[index] == Role.PACKED and len(self.least_weight) <= LARGEST_PROFIT:
                self.lift_down(index)
        for index in self.order:
            if len(self.least_weight) > LARGEST_PROFIT:
                return False
            if self.roles[index] == Role.ABSENT:
                self.lift_up(index)
        pool.work += len(items) * len(self.least_weight)
        self.draft.start(pool.columns, self.side)
        for index, item in enumerate(items):
            self.draft.add_distance(item.column, self.profits[index], item.bound, item.is_from_high)
        return self.draft.offer(pool)

    def sort_items(self, by_weight: bool) -> None:
        """Fullest first, or else by what is missing per unit of weight. Unused ones come last."""
        self.keys.clear()
        for item in self.knapsack.items:
            if item.value <= FRACTIONAL:
                self.keys.push(item.weight)
            elif by_weight:
                share = item.weight / (self.knapsack.capacity + 1)
                self.keys.push(descending_key(1.0 + share / (share + 1.0 - min(item.value, 1.0))))
            else:
                self.keys.push(descending_key(item.value))
        self.order.resize(len(self.keys))
        sort_indices(self.order.all(), self.keys.all())

    def start_from_cover(self) -> None:
        """Take items in order until they overflow, and drop those that the cover can spare."""
        items, excess, end = self.knapsack.items, -self.knapsack.capacity, 0
        while excess <= 0:
            excess += items[self.order[end]].weight
            end += 1
        self.roles.reset(len(items), Role.ABSENT)
        self.profits.reset(len(items), 0)
        self.least_weight.reset(1, 0)
        self.room = self.knapsack.capacity
        for place in range(end - 1, -1, -1):
            index = self.order[place]
            weight = items[index].weight
            if weight < excess:
                excess -= weight
            elif items[index].value >= 1.0 - FRACTIONAL and weight <= self.room:
                self.roles[index] = Role.PACKED
                self.room -= weight
            else:
                self.admit(index, 1)
        self.side = self.best_profit(self.room)

    def best_profit(self, room: int) -> int:
        profit = len(self.least_weight) - 1
        while profit > 0 and self.least_weight[profit] > room:
            profit -= 1
        return profit

    def lift_up(self, index: int) -> None:
        self.admit(index, self.side - self.best_profit(self.room - self.weight_of(index)))

    def lift_down(self, index: int) -> None:
        self.room += self.weight_of(index)
        profit = self.best_profit(self.room) - self.side
        self.side += profit
        self.admit(index, profit)

    def weight_of(self, index: int) -> int:
        return self.knapsack.items[index].weight

    def admit(self, index: int, profit: int) -> None:
        self.roles[index], self.profits[index] = Role.LIFTED, profit
        if profit == 0:
            return
        table, too_heavy = self.least_weight, self.knapsack.capacity + 1
        for _ in range(profit):
            table.push(too_heavy)
        for total in range(len(table) - 1, 0, -1):
            table[total] = min(table[total], table[max(total - profit, 0)] + self.weight_of(index))
        while table.last() >= too_heavy:
            table.pop()
