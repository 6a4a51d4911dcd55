"""Variables, levels and the propagation loop."""

from enum import IntEnum

from solver.core.agenda import PRIORITIES, Agenda, Explain, Priority, Propagate
from solver.core.arithmetic import clamp
from solver.core.clauses import Clauses
from solver.core.domains import Domains
from solver.core.edges import Edges
from solver.core.literal import (
    INFINITY,
    LARGEST,
    MOST_VARIABLES,
    Literal,
    View,
    at_least,
    at_most,
    minus,
    side_of,
    view_of,
)
from solver.core.trail import Cause
from solver.native import Box, Struct, Vec, entry

PRACTICALLY_UNBOUNDED = 2**30


class Outcome(IntEnum):
    FIXPOINT = 0
    CONFLICT = 1
    PAUSED = 2  # call again to go on


class Level(Struct):
    """The sizes to go back to when the level is undone."""

    entries: int
    stored: int
    saved: int
    serial: int  # tells it from the earlier levels at the same depth


class Engine(Domains):
    clauses: Clauses
    edges: Edges
    agenda: Agenda
    levels: Vec[Level]
    followed: int  # entries before this one have reached the edges
    notified: int  # entries before this one have reached the propagators
    observed: int  # entries before this one have been shown to the observers
    source: int  # the constraint of the model that is being posted
    propagations: int  # calls of a propagator
    undone: int  # entries

    @entry
    def initialise(self) -> None:
        self.agenda.queues.resize(PRIORITIES)
        self.domains.add()
        self.new_variable(0, 0)

    @entry
    def new_variable(self, low: int, high: int) -> View:
        """May be called at any level. It moves the arrays that are indexed by variable."""
        assert low <= high
        number = self.variable_count()
        if number == MOST_VARIABLES:
            raise OverflowError("the model needs more variables than the 4,194,303 supported")
        if low < -LARGEST or high > LARGEST:
            raise OverflowError("an intermediate value is outside the supported range of +-2^38")
        view = view_of(number)
        for bound in (at_least(view, low), at_most(view, high)):
            self.bounds.push(bound)
            side = self.sides.add()
            side.root, side.latest = bound, -1
            self.clauses.watches.sides.add().is_boolean = high - low == 1
            self.edges.sides.add()
            self.agenda.subscriptions.add()
        self.phases.push(low if low > -PRACTICALLY_UNBOUNDED else clamp(0, low, high))
        variable = self.variables.add()
        variable.parent, variable.weight = number, 1
        return view

    def new_boolean(self) -> Literal:
        return at_least(self.new_variable(0, 1), 1)

    # Propagators

    @entry
    def add_propagator(self, propagate: Propagate, explain: Explain, priority: Priority) -> Box:
        """Enrol and wake a propagator. Returns the box for its state; subscriptions follow."""
        self.notify_propagators()
        propagator = self.agenda.propagators.add()
        propagator.propagate, propagator.explain = propagate, explain
        propagator.priority, propagator.source, propagator.reach = priority, self.source, 1
        self.agenda.wake(self.newest_propagator())
        return propagator.state

    def newest_propagator(self) -> int:
        return len(self.agenda.propagators) - 1

    def wake_on_lower(self, view: View) -> None:
        if self.root_lower(view) < self.root_upper(view):
            self.agenda.subscribe(view, self.newest_propagator(), 0)

    def wake_on_upper(self, view: View) -> None:
        self.wake_on_lower(minus(view))

    def wake_on_bounds(self, view: View) -> None:
        self.wake_on_lower(view)
        self.wake_on_upper(view)

    def wake_on_true(self, literal: Literal) -> None:
        if not self.holds_at_root(literal):
            self.agenda.subscribe(literal, self.newest_propagator(), -literal)

    def sleep(self) -> bool:
        """The running constraint holds whatever happens, until the search backtracks."""
        self.agenda.set_reach(self.running, -INFINITY)
        return True

    # Search

    def open_level(self) -> None:
        if self.level == 0:
            self.drop_root_entries()
        level = self.levels.add()
        level.entries, level.stored = len(self.entries), len(self.stored)
        level.saved = len(self.agenda.saved)
        self.level += 1
        self.agenda.enter(self.level)
        level.serial = self.agenda.epoch

    def serial_at(self, level: int) -> int:
        """Stays the same for as long as the search does not backtrack out of that level."""
        return 0 if level == 0 else self.levels[level - 1].serial if level <= self.level else -1

    def decide(self, literal: Literal) -> None:
        self.open_level()
        self.assign(literal, Cause.DECISION, 0, 0)

    @entry
    def backtrack(self, level: int) -> None:
        if level < self.level:
            undone = self.levels[level]
            self.undone += len(self.entries) - undone.entries
            self.undo(undone.entries)
            self.stored.truncate(undone.stored)
            self.agenda.restore(undone.saved)
            self.agenda.enter(level)
            self.clauses.head = self.notified = self.followed = undone.entries
            self.observed = min(self.observed, undone.entries)
            self.levels.truncate(level)
            self.level, self.failed = level, False

    def drop_root_entries(self) -> None:
        assert self.clauses.head == self.notified == len(self.entries)
        self.forget_root()
        self.clauses.head = self.notified = self.followed = self.observed = 0

    @entry
    def propagate(self) -> Outcome:
        """Clauses to a fixpoint, then edges, then one propagator, and again."""
        assert len(self.premises) == 0
        pause_at = self.work + self.thresholds.longest_propagation
        while not self.failed and self.clauses.propagate(self):
            if self.followed < len(self.entries):
                self.follow_edges()
                continue
            self.notify_propagators()
            if self.work > pause_at:
                if self.level == 0:
                    self.drop_root_entries()
                return Outcome.PAUSED
            self.running = self.agenda.next()
            if self.running < 0:
                self.edges.pushes = 0
                return Outcome.FIXPOINT
            propagator = self.agenda.propagators[self.running]
            self.propagations += 1
            self.work += 8 + propagator.arity
            propagator.propagate(propagator.state.open(), self)
        self.edges.pushes = 0
        return Outcome.CONFLICT

    def follow_edges(self) -> None:
        end = len(self.entries)
        while self.followed < end:
            literal = self.entries[self.followed].literal
            self.followed += 1
            side = side_of(literal)
            is_current = len(self.edges.sides[side]) > 0 and self.bounds[side] == literal
            if is_current and not self.edges.propagate(self, side):
                return

    def notify_propagators(self) -> None:
        while self.notified < len(self.entries):
            made = self.entries[self.notified]
            self.agenda.notify(self, made.previous, made.literal)
            self.notified += 1
