"""What a variable has beyond its bounds: gaps, and Booleans for some of its values."""

from enum import IntEnum

from solver.core.literal import (
    NONE,
    Literal,
    View,
    is_mirrored,
    offset_of,
    variable_of,
)
from solver.core.trail import Trail
from solver.native import Struct, Vec, i32


class Role(IntEnum):
    PLAIN = 0
    EQUALITY = 1  # the Boolean "parent = value"
    PARAMETER = 2  # fixed by an assumption for the whole run
    PARTIAL_SUM = 3
    SHIFT = 4  # the Boolean "this task starts after one of those ends"


class Gap(Struct):
    first: int
    last: int


class Equality(Struct):
    value: int
    literal: Literal


class Domain(Struct):
    gaps: Vec[Gap]  # ascending, and neither overlapping nor adjacent
    equalities: Vec[Equality]  # ascending, and in no gap

    def first_gap_from(self, value: int) -> int:
        """The index of the first gap that does not end before the value."""
        low, high = 0, len(self.gaps)
        while low < high:
            middle = (low + high) >> 1
            if self.gaps[middle].last < value:
                low = middle + 1
            else:
                high = middle
        return low

    def has_gap_at(self, value: int) -> bool:
        index = self.first_gap_from(value)
        return index < len(self.gaps) and self.gaps[index].first <= value

    def first_equality_from(self, value: int) -> int:
        low, high = 0, len(self.equalities)
        while low < high:
            middle = (low + high) >> 1
            if self.equalities[middle].value < value:
                low = middle + 1
            else:
                high = middle
        return low

    def equality_at(self, value: int) -> Literal:
        index = self.first_equality_from(value)
        found = index < len(self.equalities) and self.equalities[index].value == value
        return self.equalities[index].literal if found else NONE


class Variable(Struct):
    role: Role
    parent: i32  # the integer that an equality is about; otherwise the variable itself
    weight: i32  # how strongly a conflict on it draws the activity search
    domain: i32  # its place among the domains, where 0 is the one with nothing in it


def underlying(view: View, value: int) -> int:
    """The value of the variable when its view has this value."""
    return offset_of(view) - value if is_mirrored(view) else value - offset_of(view)


def seen_through(view: View, own: int) -> int:
    """The value of the view when its variable has this value."""
    return offset_of(view) + (-own if is_mirrored(view) else own)


class Domains(Trail):
    variables: Vec[Variable]
    domains: Vec[Domain]

    def domain_of(self, view: View) -> Domain:
        return self.domains[self.variables[variable_of(view)].domain]

    def own_domain(self, view: View) -> Domain:
        """The view's domain, to be changed."""
        variable = self.variables[variable_of(view)]
        if variable.domain == 0:
            variable.domain = len(self.domains)
            self.domains.add()
        return self.domains[variable.domain]

    def find_equality(self, view: View, value: int) -> Literal:
        """The literal "view = value" if it has been made, or NONE."""
        return self.domain_of(view).equality_at(underlying(view, value))

    def contains(self, view: View, value: int) -> bool:
        if value < self.lower(view) or value > self.upper(view):
            return False
        equality = self.find_equality(view, value)
        if equality != NONE:
            return not self.is_false(equality)
        return not self.domain_of(view).has_gap_at(underlying(view, value))

    def next_value(self, view: View, value: int) -> int:
        """The least value above this one that the view can take, or one above its upper bound."""
        value = max(value + 1, self.lower(view))
        while value <= self.upper(view) and not self.contains(view, value):
            domain, own = self.domain_of(view), underlying(view, value)
            if domain.has_gap_at(own):
                gap = domain.gaps[domain.first_gap_from(own)]
                value += own - gap.first if is_mirrored(view) else gap.last - own
            value += 1
        return min(value, self.upper(view) + 1)

    def count_between(self, view: View, low: int, high: int) -> int:
        """How many values in a range, which lies within the bounds, the view can take."""
        first = min(underlying(view, low), underlying(view, high))
        last, count, domain = first + high - low, high - low + 1, self.domain_of(view)
        for index in range(domain.first_gap_from(first), len(domain.gaps)):
            gap = domain.gaps[index]
            if gap.first > last:
                break
            count -= min(gap.last, last) - max(gap.first, first) + 1
        for index in range(domain.first_equality_from(first), len(domain.equalities)):
            equality = domain.equalities[index]
            if equality.value > last:
                break
            count -= self.is_false(equality.literal)
        return count

    def size(self, view: View) -> int:
        return self.count_between(view, self.lower(view), self.upper(view))

    def need_value(self, view: View) -> None:
        """Add to the premises that a fixed view has its value."""
        equality = self.find_equality(view, self.lower(view))
        if equality != NONE and self.is_true(equality):
            self.need(equality)
        else:
            self.need_bounds(view)
