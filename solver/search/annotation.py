"""The search that the model asks for: groups of variables, each fixed before the next."""

from solver.core.arithmetic import Random
from solver.core.engine import Engine
from solver.core.literal import NONE, Literal, View, at_least, at_most, negate, variable_of
from solver.native import Span, Struct, Vec, entry, i32
from solver.propagators.values import equality_in_search
from solver.search.cursor import Cursor
from solver.search.value_choice import (
    ValueChoice,
    bound_decision,
    excludes,
    inner_value,
    is_inner,
    set_decision,
)
from solver.search.variable_choice import Item, VariableChoice, choose_integer, choose_set

MOST_FAILURES = 2**30  # a count, with a degree added, fits in 32 bits


class Group(Struct):
    end: int  # one past its last item
    variable_choice: VariableChoice
    value_choice: ValueChoice
    has_sets: bool


class Annotation(Struct):
    items: Vec[Item]
    groups: Vec[Group]
    cursor: Cursor  # the items before it are fixed
    enumerated: Cursor  # one past the item whose values `indomain` is going through
    random: Random
    failures: Vec[i32]  # by variable, if dom_w_deg is used
    half_made: Literal  # the second of two decisions that fix a value with no literal

    @entry
    def open_group(self, variables: VariableChoice, values: ValueChoice, has_sets: bool) -> None:
        group = self.groups.add()
        group.variable_choice, group.value_choice, group.has_sets = variables, values, has_sets
        group.end = len(self.items)
        if variables == VariableChoice.DOM_W_DEG:
            self.failures.resize(1)

    @entry
    def add_integer(self, view: View, degree: int) -> None:
        self.add_member(view, degree, 0, len(self.items) + 1)

    def add_member(self, view: View, degree: int, element: int, end: int) -> None:
        """`end` is how many items there are once the whole set has been added."""
        item = self.items.add()
        item.view, item.degree, item.element, item.end = view, degree, element, end
        item.group = len(self.groups) - 1
        self.groups.last().end = len(self.items)

    def note_conflict(self, engine: Engine, literals: Span[Literal]) -> None:
        if len(self.failures):
            self.failures.resize(engine.variable_count())
            for literal in literals:
                parent = engine.variables[variable_of(literal)].parent
                self.failures[parent] = min(self.failures[parent] + 1, MOST_FAILURES)

    def backtrack(self, level: int) -> None:
        self.cursor.backtrack(level)
        self.enumerated.backtrack(level)
        self.half_made = NONE

    @entry
    def decision(self, engine: Engine) -> Literal:
        """NONE when all the annotated variables are fixed."""
        if self.half_made != NONE and engine.is_open(self.half_made):
            return self.half_made
        first = self.cursor.place()
        while first < len(self.items) and engine.is_fixed(self.items[first].view):
            first += 1
        self.cursor.move(engine.level, first)
        if first == len(self.items):
            return NONE
        group = self.groups[self.items[first].group]
        chosen = self.choose(engine, group, first)
        item, choice = self.items[chosen], group.value_choice
        if group.has_sets:
            members = self.items.part(chosen, item.end - chosen)
            return set_decision(engine, members, choice, self.random)
        if is_inner(choice):
            return self.inner_decision(engine, item.view, choice)
        if choice == ValueChoice.INDOMAIN:
            self.enumerated.move(engine.level, chosen + 1)
        return bound_decision(engine, item.view, choice, self.random)

    def choose(self, engine: Engine, group: Group, first: int) -> int:
        """The item to branch on, given the group's first open one."""
        choice, enumerated = group.variable_choice, self.enumerated.place() - 1
        if choice == VariableChoice.INPUT_ORDER:
            return first
        if first <= enumerated < group.end and not engine.is_fixed(self.items[enumerated].view):
            return enumerated
        if choice == VariableChoice.DOM_W_DEG:
            self.failures.resize(engine.variable_count())
        items, failures = self.items.all(), self.failures.all()
        if group.has_sets:
            return choose_set(engine, items, first, group.end, choice, failures, self.random)
        rest = items.part(first, group.end - first)
        return first + choose_integer(engine, rest, choice, failures, self.random)

    def inner_decision(self, engine: Engine, view: View, choice: ValueChoice) -> Literal:
        value = inner_value(engine, view, choice, self.random)
        if value == engine.lower(view):
            literal = at_most(view, value)
        elif value == engine.upper(view):
            literal = at_least(view, value)
        else:
            literal = equality_in_search(engine, view, value)
        if literal == NONE or not engine.is_open(literal):  # two bounds do nearly as well
            literal = at_least(view, value)
            self.half_made = NONE if excludes(choice) else at_most(view, value)
        return negate(literal) if excludes(choice) else literal
