"""Decisions from the LP's solution: dives, and pseudo-costs that strong branching starts off."""

import math

from solver.core.arithmetic import Random
from solver.core.domains import underlying
from solver.core.engine import Engine
from solver.core.literal import NONE, Literal, at_least, at_most, threshold_of, variable_of
from solver.core.sorting import sort_indices
from solver.lp.pool import descending_key
from solver.lp.programme import Programme
from solver.lp.simplex import NO_LIMIT, Status
from solver.native import Struct, Vec, entry

INTEGRAL = 1e-5  # a value this near to an integer counts as one
RELIABLE = 1  # observations each way, after which a column is no longer tried out
MOST_TRIALS = 8  # in a row that find no better column
TRIAL_PIVOTS = 15
TRIAL_SHARE = 0.3  # of all the LP's work
LEAST_GAIN = 1e-6
DIVE_NOISE = 100  # thousandths that are added to a fraction at random, so that dives differ


class Mean(Struct):
    total: float
    count: int

    def add(self, value: float) -> None:
        self.total += value
        self.count += 1

    def value(self, otherwise: float) -> float:
        return self.total / self.count if self.count else otherwise


class PseudoCost(Struct):
    """What the objective rose by, for each unit that a column was moved."""

    down: Mean
    up: Mean

    def side(self, is_up: bool) -> Mean:
        return self.up if is_up else self.down


class Pending(Struct):
    """The last decision, until the LP has been solved under it."""

    column: int
    is_up: bool
    distance: float
    objective: float
    epoch: int  # the engine's epoch that it opens


class Brancher(Struct):
    costs: Vec[PseudoCost]
    usual: PseudoCost  # over all columns
    pending: Pending
    trial_work: int
    fractional: Vec[int]
    support: Vec[int]  # the columns above their lower bounds
    listed_at: int  # the solve that those two are of
    keys: Vec[int]
    order: Vec[int]
    random: Random

    def list_columns(self, programme: Programme, solves: int) -> None:
        """Booleans come first, as wider integers mostly follow from them."""
        if self.listed_at == solves:
            return
        self.listed_at, booleans = solves, 0
        self.fractional.clear()
        self.support.clear()
        for column, value in enumerate(programme.pool.columns.point):
            own = programme.columns[column]
            if value < INTEGRAL or not own.has_view() or column == programme.objective:
                continue
            self.support.push(column)
            if abs(value - math.floor(value + 0.5)) < INTEGRAL:
                continue
            if own.width == 1 and booleans == 0:
                self.fractional.clear()
            booleans += own.width == 1
            if own.width == 1 or booleans == 0:
                self.fractional.push(column)
        programme.pool.work += len(programme.columns)

    @entry
    def choose(self, engine: Engine, programme: Programme, solves: int, dives: bool) -> Literal:
        """The programme must be optimal. NONE leaves the choice to others."""
        self.list_columns(programme, solves)
        if len(self.fractional) == 0:
            return self.follow_point(engine, programme)
        if dives:
            column, is_up = self.fullest(programme), True
        else:
            column, is_up = self.strongest(programme)
        value, pending = programme.pool.columns.point[column], self.pending
        view, floor = programme.columns[column].view, math.floor(value)
        pending.column, pending.is_up = column, is_up
        pending.distance = floor + 1 - value if is_up else value - floor
        pending.objective, pending.epoch = (
            programme.simplex.objective(),
            engine.agenda.epochs + 1,
        )
        literal = at_least(view, floor + 1) if is_up else at_most(view, floor)
        return literal if engine.is_open(literal) else NONE

    def follow_point(self, engine: Engine, programme: Programme) -> Literal:
        """Raise a column to its value. The phases then hold the others down."""
        while len(self.support):
            column = self.support.pop()
            value = math.floor(programme.pool.columns.point[column] + 0.5)
            literal = at_least(programme.columns[column].view, value)
            if engine.is_open(literal):
                return literal
        return NONE

    def fullest(self, programme: Programme) -> int:
        best, best_merit = 0, -1.0
        for column in self.fractional:
            value = programme.pool.columns.point[column]
            merit = value - math.floor(value) + self.random.below(DIVE_NOISE) / 1000
            if merit > best_merit:
                best, best_merit = column, merit
        return best

    def estimate(self, programme: Programme, column: int, is_up: bool) -> float:
        value = programme.pool.columns.point[column]
        distance = math.ceil(value) - value if is_up else value - math.floor(value)
        usual = self.usual.side(is_up).value(1.0)
        return distance * max(self.costs[column].side(is_up).value(usual), LEAST_GAIN)

    def strongest(self, programme: Programme) -> tuple[int, bool]:
        """Reliability branching (Achterberg, Koch and Martin), by the product of the gains."""
        self.keys.clear()
        for column in self.fractional:
            score = self.estimate(programme, column, False) * self.estimate(programme, column, True)
            self.keys.push(descending_key(math.log(score)))
        self.order.resize(len(self.keys))
        sort_indices(self.order.all(), self.keys.all())
        programme.pool.work += 40 * len(self.keys)
        room = programme.cutoff() - programme.simplex.objective()
        best, best_is_up, best_score, trials_left, is_saved = 0, True, -1.0, MOST_TRIALS, False
        for index in self.order:
            column = self.fractional[index]
            cost = self.costs[column]
            down, up = (
                self.estimate(programme, column, False),
                self.estimate(programme, column, True),
            )
            may_try = trials_left > 0 and self.trial_work < TRIAL_SHARE * programme.work()
            if (
                may_try
                and min(cost.down.count, cost.up.count) < RELIABLE
                and programme.has_objective()
            ):
                if not is_saved:
                    programme.simplex.save()
                    is_saved = True
                trials_left -= 1
                up = self.try_out(programme, column, True)
                if up >= room:
                    return column, True
                down = self.try_out(programme, column, False)
                if down >= room:
                    return column, False
            if down * up > best_score:
                best, best_score, trials_left = column, down * up, MOST_TRIALS
                value = programme.pool.columns.point[column]
                best_is_up = up <= down or value - math.floor(value) >= 0.5
        return best, best_is_up

    def try_out(self, programme: Programme, column: int, is_up: bool) -> float:
        """What the objective gains on one side; infinity if that fails."""
        simplex, own = programme.simplex, programme.ranges[column]
        value, before, work = (
            programme.pool.columns.point[column],
            simplex.objective(),
            simplex.work(),
        )
        end = float(math.ceil(value) if is_up else math.floor(value))
        simplex.set_bounds(
            column, end if is_up else float(own.low), float(own.high) if is_up else end
        )
        status = simplex.solve(TRIAL_PIVOTS, NO_LIMIT, programme.cutoff())
        gain = max(simplex.objective() - before, LEAST_GAIN)
        simplex.restore()
        self.trial_work += simplex.work() - work
        self.record(column, is_up, gain / abs(end - value))
        return math.inf if status == Status.INFEASIBLE or status == Status.CUTOFF else gain

    def record(self, column: int, is_up: bool, unit_gain: float) -> None:
        if 0.0 <= unit_gain < math.inf:
            self.costs[column].side(is_up).add(unit_gain)
            self.usual.side(is_up).add(unit_gain)

    def observe(self, engine: Engine, programme: Programme) -> None:
        """After a solve."""
        pending = self.pending
        if pending.column and pending.epoch == engine.agenda.epochs:
            gain = min(programme.simplex.objective(), programme.cutoff()) - pending.objective
            self.record(pending.column, pending.is_up, max(gain, 0.0) / pending.distance)
        pending.column = 0


@entry
def set_phases(engine: Engine, programme: Programme) -> None:
    """To the rounded point."""
    for number, column in enumerate(programme.columns):
        if not column.has_view() or number == programme.objective:
            continue
        value, variable = (
            math.floor(programme.pool.columns.point[number] + 0.5),
            variable_of(column.view),
        )
        own, phase = underlying(column.view, value), engine.phases[variable]
        if value > 0:  # a column at an end leaves its view free to go beyond
            phase = max(phase, own)
        if value < column.width:
            phase = min(phase, own)
        engine.phases[variable] = phase
        if value > 0 and column.value_literal != NONE:
            engine.phases[variable_of(column.value_literal)] = threshold_of(column.value_literal)
    engine.work += 3 * len(programme.columns)
