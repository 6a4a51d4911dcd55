"""all_different by values, where a literal for each pair of a variable and a value is too dear.

Bounds skip the values that fixed variables have taken. A pair gets its literal once it has been in
a reason, and from then on the value is removed from the inside of the domain too.
"""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import FALSE, NONE, Literal, View, minus, negate
from solver.core.tables import Table
from solver.core.trail import Entry
from solver.native import Span, Struct, Vec, entry, i32
from solver.propagators.problem import Problem
from solver.propagators.values import equality_in_search

NOBODY = -1
MOST_VALUES_PER_VARIABLE = 8  # in a wider domain, a value seldom comes up twice


class Member(Struct):
    view: View
    level: int  # at which its value was taken from the others
    serial: int  # of that level


class Pair(Struct):
    view: View
    value: int


class ValueElimination(Struct):
    members: Vec[Member]
    exception: int  # a value that any number may take
    owners: Table  # from a value to one more than the last member that took it
    wanted: Vec[Pair]  # literals to be made
    with_literals: Vec[i32]  # the open members that have any

    def propagate(self, engine: Engine) -> bool:
        while len(self.wanted):
            pair = self.wanted.pop()
            equality_in_search(engine, pair.view, pair.value)
        self.with_literals.clear()
        for index, member in enumerate(self.members):
            if not engine.is_fixed(member.view) and len(engine.domain_of(member.view).equalities):
                self.with_literals.push(index)
        for index, member in enumerate(self.members):
            is_new = engine.serial_at(member.level) != member.serial
            if is_new and engine.is_fixed(member.view) and not self.take_value(engine, index):
                return False
        engine.work += 4 * len(self.members)
        pause_at = engine.work + engine.thresholds.longest_propagation
        for index, member in enumerate(self.members):
            if engine.work > pause_at:  # only moving a bound is work, and that wakes it again
                return True
            if engine.is_fixed(member.view):
                continue
            if not self.skip_taken(engine, index, 1) or not self.skip_taken(engine, index, -1):
                return False
        return True

    def owner_of(self, engine: Engine, value: int) -> int:
        """The same member for as long as that stays fixed, which explanations rely on."""
        owner = self.owners.get(value) - 1
        has_it = owner != NOBODY and engine.is_fixed_at(self.members[owner].view, value)
        return owner if has_it else NOBODY

    def take_value(self, engine: Engine, index: int) -> bool:
        member = self.members[index]
        value = engine.lower(member.view)
        member.level, member.serial = engine.level, engine.serial_at(engine.level)
        if value == self.exception:
            return True
        owner = self.owner_of(engine, value)
        if owner != NOBODY and owner != index:
            engine.need_value(member.view)
            engine.need_value(self.members[owner].view)
            self.want(engine, member.view, value)
            return engine.deduce(FALSE)
        if self.owners.count > 2 * MOST_VALUES_PER_VARIABLE * len(self.members):
            self.forget_old_owners(engine)
        self.owners.put(value, index + 1)
        engine.work += 2 * len(self.with_literals)
        for other in self.with_literals:
            literal = engine.find_equality(self.members[other].view, value)
            if other != index and literal != NONE and not engine.is_false(literal):
                engine.need_value(member.view)
                if not engine.deduce(negate(literal)):
                    return False
        return True

    def forget_old_owners(self, engine: Engine) -> None:
        owners = self.owners
        owners.set_pairs_aside(len(owners.pairs))
        for pair in owners.spare:
            if pair.value != 0 and engine.is_fixed_at(self.members[pair.value - 1].view, pair.key):
                owners.put(pair.key, pair.value)

    def skip_taken(self, engine: Engine, index: int, sign: int) -> bool:
        """Raise the lower bound, or with a negative sign lower the upper one."""
        view = self.signed(index, sign)
        start = free = engine.lower(view)
        while free <= engine.upper(view):
            owner = self.owner_of(engine, sign * free)
            if owner == NOBODY or owner == index:
                break
            free += 1
        engine.work += free - start
        return free == start or engine.raise_lower(view, free, sign * (index + 1), start)

    def signed(self, index: int, sign: int) -> View:
        return self.members[index].view if sign > 0 else minus(self.members[index].view)

    def explain(self, engine: Engine, made: Entry, needed: Literal, position: int) -> None:
        index, sign, start = abs(made.index) - 1, 1 if made.index > 0 else -1, made.payload
        view = self.signed(index, sign)
        engine.need_lower(view, start)
        self.want(engine, view, start)
        for skipped in range(start, needed - view):
            value = sign * skipped
            owner = self.members[self.owner_of(engine, value)].view
            literal = engine.find_equality(owner, value)
            if literal != NONE and engine.was_true(literal, position):
                engine.need(literal)
            else:
                engine.need_bounds(owner)
                self.want(engine, owner, value)

    def want(self, engine: Engine, view: View, value: int) -> None:
        width = engine.root_upper(view) - engine.root_lower(view)
        is_dense = width <= MOST_VALUES_PER_VARIABLE * len(self.members)
        has_room = len(self.wanted) < len(self.members)
        if is_dense and has_room and engine.find_equality(view, value) == NONE:
            pair = self.wanted.add()
            pair.view, pair.value = view, value


@entry
def post_value_elimination(problem: Problem, views: Span[View], exception: int) -> None:
    box = problem.add_propagator(
        ValueElimination.propagate, ValueElimination.explain, Priority.CHEAP
    )
    state = box.create(ValueElimination)
    state.exception = exception
    for view in views:
        member = state.members.add()
        member.view, member.serial = view, -1
        problem.wake_on_bounds(view)
