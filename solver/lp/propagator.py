"""Solves the relaxation at a node, cuts it, and propagates the exact row that its duals give."""

import math

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import NONE, Literal, View
from solver.core.trail import Entry
from solver.lp.branching import Brancher, set_phases
from solver.lp.deduction import Deductions
from solver.lp.exact import ExactRow
from solver.lp.hook import Hook, Steering
from solver.lp.pool import Kind
from solver.lp.programme import Programme
from solver.lp.separation import Separators
from solver.lp.simplex import NO_LIMIT, Status
from solver.native import Struct, Vec, entry

STEPS_PER_WORK = 4  # the LP's loops are tighter than the engine's, for which work is counted
SOLVE_WORK = 2_000_000  # of one step, after which the search may look at the clock
MOST_STEPS = 12  # at one node below the root
ROOT_PATIENCE = 4  # solves that a row may stay slack for, while the root is being cut
PATIENCE = 20  # and otherwise
STALLED_ROUNDS = 3  # in a row, after which the root is cut no more
STALL = 0.03  # a round's gain, as a share of what all have gained, or else of the gap
NARROW_GAP = 0.2  # as a share of the costs; a wider one comes from a poor solution
MOST_CUTS_FED = 50
TREE_CUT_SHARE = 0.1  # of the work
MEMORY = 200  # nodes, over which the rate of conflicts is averaged
USEFUL_RATE = 0.15  # of conflicts for each node, from which a rationed LP never rests
LONGEST_REST = 50.0  # times the work of its last step


class Relaxation(Struct):
    programme: Programme
    exact: ExactRow
    multipliers: Vec[float]
    deductions: Deductions
    separators: Separators
    brancher: Brancher
    objective: View
    root_point: Vec[float]
    is_probed: Vec[bool]  # by column: its implications are in the conflict graph
    work_charged: int
    steps: int  # at this node
    deduced_under: int  # the objective's upper bound when the last row was derived

    rounds_left: int  # of cuts at the root
    rounds: int
    stalled_rounds: int
    first_value: float  # of the costs at the root, before the first round and before the latest
    last_value: float
    tree_cut_work: int
    conflict_rate: float

    @entry
    def start(self, hook: Hook, objective: View, seed: int) -> None:
        """Once the programme is built. Equations start in the simplex, as they always bind."""
        programme, pool = self.programme, self.programme.pool
        self.objective, self.conflict_rate = objective, 0.5 * USEFUL_RATE
        self.separators.start(programme)
        self.brancher.costs.resize(len(programme.columns))
        self.brancher.random.seed(seed)
        for number, row in enumerate(pool.rows):
            if row.low == row.high and pool.standings[number].kind == Kind.MODEL:
                pool.enter(programme.simplex, number)
        hook.tally.rows, hook.tally.columns = len(pool.rows), len(programme.columns) - 1
        hook.is_unfinished = True

    def propagate(self, engine: Engine) -> bool:
        """The search calls `step` instead."""
        return True

    def explain(self, engine: Engine, made: Entry, needed: Literal, position: int) -> None:
        self.deductions.explain(engine, made, needed)

    def step(self, engine: Engine, hook: Hook) -> None:
        programme, started = self.programme, engine.work
        self.steps = self.steps + 1 if hook.is_unfinished else 0
        hook.is_unfinished = False
        programme.follow(engine)
        wants_cuts = engine.level == 0 and self.rounds_left > 0
        if not programme.is_optimal or wants_cuts:
            self.solve(engine, hook)
        elif programme.highest_objective() < self.deduced_under:
            self.deduce(engine, False)
        if engine.level > 0 and self.steps >= MOST_STEPS:
            hook.is_unfinished = False
        hook.tally.conflicts += engine.failed
        self.charge(engine)
        if hook.is_rationed:
            idleness = max(1.0 - self.conflict_rate / USEFUL_RATE, 0.0)
            rest = LONGEST_REST * idleness * idleness * (engine.work - started)
            hook.due_at = engine.work + int(rest)

    def charge(self, engine: Engine) -> None:
        work = (self.programme.work() + self.exact.work) // STEPS_PER_WORK
        engine.work += work - self.work_charged
        self.work_charged = work

    def solve(self, engine: Engine, hook: Hook) -> None:
        programme, simplex, tally = self.programme, self.programme.simplex, hook.tally
        iterations = simplex.iterations
        status = simplex.solve(NO_LIMIT, SOLVE_WORK, programme.cutoff())
        tally.solves += 1
        tally.iterations += simplex.iterations - iterations
        programme.is_optimal = status == Status.OPTIMAL
        self.brancher.observe(engine, programme)
        self.deduce(engine, status == Status.INFEASIBLE)
        if engine.level > 0 and (engine.failed or self.steps == 0):
            self.conflict_rate += (engine.failed - self.conflict_rate) / MEMORY
        if engine.failed:
            programme.is_optimal = False
            return
        if engine.level == 0:
            self.note_bound(engine, hook)
        if status != Status.OPTIMAL:
            hook.is_unfinished = status == Status.LIMIT and simplex.iterations > iterations
            if engine.level == 0 and not hook.is_unfinished:
                self.rounds_left = 0
            return
        programme.pool.read_point(simplex)
        programme.pool.age(simplex)
        if engine.level == 0:
            self.root_point.assign(programme.pool.columns.point.all())
        if hook.steering != Steering.NOTHING:
            set_phases(engine, programme)
        if (engine.level == 0 or self.steps < MOST_STEPS) and self.add_rows(engine, hook):
            programme.is_optimal, hook.is_unfinished = False, True

    def note_bound(self, engine: Engine, hook: Hook) -> None:
        """The engine's bound vouches for it."""
        programme, tally = self.programme, hook.tally
        value = programme.simplex.objective() + programme.cost_constant
        if programme.has_objective() and abs(value) < NO_LIMIT:
            bound = min(math.ceil(value - 1e-6), engine.lower(self.objective))
            tally.bound = max(tally.bound, bound) if tally.has_bound else bound
            tally.has_bound = True

    def deduce(self, engine: Engine, is_infeasible: bool) -> None:
        programme, pool = self.programme, self.programme.pool
        self.deduced_under = programme.highest_objective()
        if is_infeasible:
            programme.simplex.write_ray(self.multipliers)
        elif programme.has_objective():
            programme.simplex.write_duals(self.multipliers)
        else:
            return
        self.exact.start()
        self.exact.add_all(pool.rows.all(), pool.in_lp.all(), self.multipliers.all())
        if not is_infeasible:
            self.exact.add(pool.rows.all(), programme.objective_row, 1.0)
        self.exact.derive(pool.rows.all(), pool.columns)
        self.deductions.propagate(engine, programme, self.exact.row)

    def add_rows(self, engine: Engine, hook: Hook) -> bool:
        """Those of the pool that the point violates, or else new cuts."""
        programme, pool = self.programme, self.programme.pool
        most, is_cutting = (
            engine.thresholds.most_lp_rows_fed,
            engine.level == 0 and self.rounds_left > 0,
        )
        fed = pool.feed(programme.simplex, most)
        if fed == 0:
            found = self.separate(engine, hook)
            hook.tally.cuts += found
            fed = pool.feed(programme.simplex, min(most, MOST_CUTS_FED)) if found else 0
            if is_cutting and fed == 0:
                self.rounds_left = 0
            if is_cutting:
                pool.retire(programme.simplex, ROOT_PATIENCE if fed else 1)
                programme.is_optimal = programme.simplex.is_built
                return not programme.is_optimal
        if fed:
            pool.retire(programme.simplex, PATIENCE)
        return fed > 0

    def separate(self, engine: Engine, hook: Hook) -> int:
        programme = self.programme
        found = self.separators.cut_subtours(programme)
        if found:
            return found
        if engine.level == 0:
            return self.separators.cut(programme, True) if self.wants_round() else 0
        work = programme.work()
        if self.steps == 0 and self.tree_cut_work < TREE_CUT_SHARE * work:
            found = self.separators.cut(programme, False)
            self.tree_cut_work += programme.work() - work
        return found

    def wants_round(self) -> bool:
        value = self.programme.simplex.objective()
        if self.rounds == 0:
            self.first_value = value
        else:
            gained, gap = value - self.first_value, self.programme.cutoff() - value
            scale = min(gap, max(gained, 0.5 * gap)) if gap < NARROW_GAP * abs(value) else gained
            has_stalled = value - self.last_value <= STALL * scale + 1e-6
            self.stalled_rounds = self.stalled_rounds + 1 if has_stalled else 0
        self.last_value = value
        if self.rounds_left == 0 or self.stalled_rounds >= STALLED_ROUNDS:
            return False
        self.rounds += 1
        self.rounds_left -= 1
        return True

    def choose(self, engine: Engine, hook: Hook) -> Literal:
        if not self.programme.is_optimal or hook.entries_seen != len(engine.entries):
            return NONE
        dives = hook.steering == Steering.DIVE
        literal = self.brancher.choose(engine, self.programme, hook.tally.solves, dives)
        self.charge(engine)
        return literal


@entry
def attach(engine: Engine, hook: Hook) -> Relaxation:
    """An empty one. Its arity keeps minimisation from asking for its long reasons."""
    box = engine.add_propagator(Relaxation.propagate, Relaxation.explain, Priority.SLOW)
    propagator = engine.agenda.propagators.last()
    propagator.arity, propagator.source = engine.thresholds.largest_explained + 1, 0
    hook.step, hook.choose = Relaxation.step, Relaxation.choose
    hook.propagator, hook.is_attached = engine.newest_propagator(), True
    return box.create(Relaxation)
