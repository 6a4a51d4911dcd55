"""Domain consistency for all_different by matching, explained by the Hall set.

A variable leads to each variable whose matched value it could take. A strongly connected component
that reaches no free value needs all its values, so no other variable may have them.
"""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import FALSE, Literal, View, negate
from solver.core.reasons import no_lazy_reason
from solver.core.tables import Table
from solver.native import Span, Struct, Vec, entry
from solver.propagators.problem import Problem
from solver.propagators.values import equals, values_of

FREE = -1


class Choice(Struct):
    """That a variable takes a value, seen from either."""

    other: int
    literal: Literal


class Node(Struct):
    """A variable."""

    choices: Vec[Choice]
    matched: int  # the index of a choice, or FREE
    number: int  # in order of visit; zero before it
    lowest: int
    on_stack: bool
    escapes: bool  # it reaches a free value
    in_set: bool


class Value(Struct):
    takers: Vec[Choice]
    owner: int


class HallSets(Struct):
    nodes: Vec[Node]
    values: Vec[Value]
    stack: Vec[int]
    visits: int
    numbers: Table  # from a value to one more than its index

    def propagate(self, engine: Engine) -> bool:
        for node in self.nodes:
            if node.matched != FREE and engine.is_false(node.choices[node.matched].literal):
                self.values[node.choices[node.matched].other].owner = node.matched = FREE
        for index, node in enumerate(self.nodes):
            if node.matched == FREE:
                self.forget_visits()
                if not self.augment(engine, index):
                    self.need_closed(engine, self.stack.all())
                    return engine.deduce(FALSE)
        self.forget_visits()
        for index, node in enumerate(self.nodes):
            if node.number == 0 and not self.visit(engine, index):
                return False
        return True

    def forget_visits(self) -> None:
        self.visits = 0
        self.stack.clear()
        for node in self.nodes:
            node.number, node.escapes, node.in_set, node.on_stack = 0, False, False, False

    def augment(self, engine: Engine, index: int) -> bool:
        """On failure the stack holds variables that have too few values between them."""
        node = self.nodes[index]
        node.number = 1
        self.stack.push(index)
        for may_displace in (False, True):
            for place, choice in enumerate(node.choices):
                owner = self.values[choice.other].owner
                if engine.is_false(choice.literal):
                    continue
                can_move = may_displace and owner != FREE and self.nodes[owner].number == 0
                if owner == FREE or (can_move and self.augment(engine, owner)):
                    node.matched, self.values[choice.other].owner = place, index
                    return True
        return False

    def visit(self, engine: Engine, index: int) -> bool:
        """Tarjan's algorithm, which finishes a component after all that it leads to."""
        node, start = self.nodes[index], len(self.stack)
        self.visits += 1
        node.number = node.lowest = self.visits
        node.on_stack = True
        self.stack.push(index)
        for choice in node.choices:
            owner = self.values[choice.other].owner
            if engine.is_false(choice.literal):
                continue
            if owner != FREE and self.nodes[owner].number == 0 and not self.visit(engine, owner):
                return False
            if owner != FREE and self.nodes[owner].on_stack:
                node.lowest = min(node.lowest, self.nodes[owner].lowest)
            node.escapes = node.escapes or owner == FREE or self.nodes[owner].escapes
        if node.lowest < node.number:
            return True
        members = self.stack.part(start, len(self.stack) - start)
        consistent = node.escapes or self.prune(engine, members)
        for member in members:
            self.nodes[member].on_stack, self.nodes[member].in_set = False, False
            self.nodes[member].escapes = node.escapes
        self.stack.truncate(start)
        return consistent

    def prune(self, engine: Engine, members: Span[int]) -> bool:
        reason = -1
        for member in members:
            self.nodes[member].in_set = True
        for member in members:
            node = self.nodes[member]
            for taker in self.values[node.choices[node.matched].other].takers:
                if self.nodes[taker.other].in_set or engine.is_false(taker.literal):
                    continue
                if reason < 0:
                    self.need_closed(engine, members)
                    reason = engine.store_reason()
                if not engine.imply_stored(negate(taker.literal), reason):
                    return False
        return True

    def need_closed(self, engine: Engine, members: Span[int]) -> None:
        """Why these variables can take only the values that they are matched to."""
        for member in members:
            self.nodes[member].in_set = True
        for member in members:
            for choice in self.nodes[member].choices:
                owner = self.values[choice.other].owner
                if owner == FREE or not self.nodes[owner].in_set:
                    engine.need(negate(choice.literal))


@entry
def post_hall_sets(problem: Problem, views: Span[View]) -> None:
    """Every value must have its literal already."""
    box = problem.add_propagator(HallSets.propagate, no_lazy_reason, Priority.SLOW)
    state = box.create(HallSets)
    for index, view in enumerate(views):
        node = state.nodes.add()
        node.matched = FREE
        for value in values_of(problem, view):
            if state.numbers.get(value) == 0:
                state.values.add().owner = FREE
                state.numbers.put(value, len(state.values))
            number, literal = state.numbers.get(value) - 1, equals(problem, view, value)
            choice, taker = node.choices.add(), state.values[number].takers.add()
            choice.other, choice.literal = number, literal
            taker.other, taker.literal = index, literal
            problem.wake_on_true(negate(literal))
