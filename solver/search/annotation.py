"""The search that the model asks for."""

from enum import IntEnum

from solver.core.arithmetic import Random
from solver.core.engine import Engine
from solver.core.literal import (
    INFINITY,
    NONE,
    Literal,
    View,
    at_least,
    at_most,
    minus,
    negate,
    variable_of,
)
from solver.native import Span, Struct, Vec, entry, i32
from solver.search.cursor import Cursor


class VariableChoice(IntEnum):
    INPUT_ORDER = 0
    FIRST_FAIL = 1
    ANTI_FIRST_FAIL = 2
    SMALLEST = 3
    LARGEST = 4
    SMALLEST_LARGEST = 5
    LARGEST_SMALLEST = 6
    OCCURRENCE = 7
    MOST_CONSTRAINED = 8
    MAX_REGRET = 9
    DOM_W_DEG = 10
    RANDOM_ORDER = 11


class ValueChoice(IntEnum):
    INDOMAIN_MIN = 0
    INDOMAIN_MAX = 1
    INDOMAIN_SPLIT = 2
    INDOMAIN_REVERSE_SPLIT = 3
    INDOMAIN_SPLIT_RANDOM = 4
    INDOMAIN_INTERVAL = 5
    OUTDOMAIN_MIN = 6
    OUTDOMAIN_MAX = 7
    INDOMAIN_MIDDLE = 8  # from here on, inner values are chosen, which need literals
    INDOMAIN_MEDIAN = 9
    INDOMAIN_RANDOM = 10
    OUTDOMAIN_MEDIAN = 11
    OUTDOMAIN_RANDOM = 12


class Item(Struct):
    view: View
    group_end: i32  # the items up to here are chosen among together
    degree: i32
    variable_choice: VariableChoice
    value_choice: ValueChoice


class Annotation(Struct):
    items: Vec[Item]
    cursor: Cursor
    random: Random
    failures: Vec[i32]  # by variable, if dom_w_deg is used
    half_made: Literal  # the second of two decisions that fix a value with no literal

    @entry
    def add_group(
        self, views: Span[View], degrees: Span[int], variables: VariableChoice, values: ValueChoice
    ) -> None:
        end = len(self.items) + len(views)
        for index, view in enumerate(views):
            item = self.items.add()
            item.view, item.group_end, item.degree = view, end, degrees[index]
            item.variable_choice, item.value_choice = variables, values

    def note_conflict(self, engine: Engine, literals: Span[Literal]) -> None:
        if len(self.failures):
            self.failures.resize(engine.variable_count())
            for literal in literals:
                parent = engine.variables[variable_of(literal)].parent
                self.failures[parent] = min(self.failures[parent] + 1, 2**30)

    def backtrack(self, level: int) -> None:
        self.cursor.backtrack(level)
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
        chosen = self.items[first]
        if chosen.variable_choice != VariableChoice.INPUT_ORDER:
            least = 1.0 * INFINITY
            engine.work += chosen.group_end - first
            for item in self.items.part(first, chosen.group_end - first):
                if not engine.is_fixed(item.view):
                    score = self.score(engine, item)
                    if score < least:
                        chosen, least = item, score
        return self.branch(engine, chosen.view, chosen.value_choice)

    def score(self, engine: Engine, item: Item) -> float:
        """The first variable with the lowest score is chosen."""
        choice, view = item.variable_choice, item.view
        if choice == VariableChoice.SMALLEST:
            return engine.lower(view)
        if choice == VariableChoice.LARGEST:
            return -engine.upper(view)
        if choice == VariableChoice.SMALLEST_LARGEST:
            return engine.upper(view)
        if choice == VariableChoice.LARGEST_SMALLEST:
            return -engine.lower(view)
        if choice == VariableChoice.OCCURRENCE:
            return -item.degree
        if choice == VariableChoice.MAX_REGRET:
            return engine.lower(view) - engine.next_value(view, engine.lower(view))
        if choice == VariableChoice.RANDOM_ORDER:
            return self.random.step()
        size = engine.size(view)
        engine.work += min(size, 64) >> 1
        if choice == VariableChoice.MOST_CONSTRAINED:
            return size + 1 / (item.degree + 2)
        if choice == VariableChoice.DOM_W_DEG:
            self.failures.resize(engine.variable_count())
            return size / (1 + item.degree + self.failures[variable_of(view)])
        return size if choice == VariableChoice.FIRST_FAIL else -size

    def branch(self, engine: Engine, view: View, choice: ValueChoice) -> Literal:
        low, high = engine.lower(view), engine.upper(view)
        if choice == ValueChoice.INDOMAIN_MIN:
            return at_most(view, low)
        if choice == ValueChoice.INDOMAIN_MAX:
            return at_least(view, high)
        if choice == ValueChoice.OUTDOMAIN_MIN:
            return at_least(view, low + 1)
        if choice == ValueChoice.OUTDOMAIN_MAX:
            return at_most(view, high - 1)
        if choice >= ValueChoice.INDOMAIN_MIDDLE:
            return self.branch_inside(engine, view, choice)
        if choice == ValueChoice.INDOMAIN_INTERVAL and engine.size(view) <= high - low:
            return at_most(view, end_of_first_interval(engine, view))
        lower_half = at_most(view, (low + high) >> 1)
        by_chance = choice == ValueChoice.INDOMAIN_SPLIT_RANDOM and self.random.below(2) == 1
        is_reversed = by_chance or choice == ValueChoice.INDOMAIN_REVERSE_SPLIT
        return negate(lower_half) if is_reversed else lower_half

    def branch_inside(self, engine: Engine, view: View, choice: ValueChoice) -> Literal:
        if choice == ValueChoice.INDOMAIN_MIDDLE:
            value = nearest_to_middle(engine, view)
        elif choice == ValueChoice.INDOMAIN_MEDIAN or choice == ValueChoice.OUTDOMAIN_MEDIAN:
            value = value_by_rank(engine, view, (engine.size(view) - 1) >> 1)
        else:
            value = value_by_rank(engine, view, self.random.below(engine.size(view)))
        literal = engine.find_equality(view, value)
        if value == engine.lower(view):
            literal = at_most(view, value)
        elif value == engine.upper(view):
            literal = at_least(view, value)
        elif literal == NONE or not engine.is_open(literal):
            literal = at_least(view, value)
            if choice < ValueChoice.OUTDOMAIN_MEDIAN:
                self.half_made = at_most(view, value)
        return negate(literal) if choice >= ValueChoice.OUTDOMAIN_MEDIAN else literal


def value_by_rank(engine: Engine, view: View, rank: int) -> int:
    low, high = engine.lower(view), engine.upper(view)
    while low < high:
        middle = (low + high) >> 1
        if engine.count_between(view, engine.lower(view), middle) > rank:
            high = middle
        else:
            low = middle + 1
    return low


def nearest_to_middle(engine: Engine, view: View) -> int:
    doubled = engine.lower(view) + engine.upper(view)
    above = engine.next_value(view, doubled >> 1)
    below = -engine.next_value(minus(view), -(doubled >> 1) - 1)
    return below if doubled - 2 * below <= 2 * above - doubled else above


def end_of_first_interval(engine: Engine, view: View) -> int:
    start, low, high = engine.lower(view), engine.lower(view), engine.upper(view) - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if engine.count_between(view, start, middle) > middle - start:
            low = middle
        else:
            high = middle - 1
    return low
