"""Variables and their domains.

A variable is a root, which has a domain, or an alias: sign * root + offset. Constants are aliases
of variable 0. A bound may be as wide as ENDLESS, which stands for none.
"""

from solver.core.arithmetic import clamp
from solver.core.literal import LARGEST
from solver.core.tables import Table
from solver.model.reference import Reference, is_complemented, reference_to, variable_in
from solver.native import Span, Struct, Vec, entry, i8, i32

ENDLESS = 2**61
LARGEST_OFFSET = LARGEST // 16  # between aliases, so that the engine can make them views


class Gap(Struct):
    first: int
    last: int


class Variable(Struct):
    low: int  # of a root, like the rest but for the next three fields
    high: int
    offset: int
    root: i32
    sign: i8
    is_kept: bool  # the search needs it, so presolve must not eliminate it
    is_eliminated: bool  # postsolve gives it its value
    is_limited: bool  # it has a bound, though perhaps one too large to hold
    is_cut: bool  # it was too wide, and is searched only within a part of its range
    members: i32  # itself, and the aliases that were merged into it
    gaps: i32  # its place among the lists of gaps, where 0 is the empty one
    changed_at: i32


class Domains(Struct):
    variables: Vec[Variable]
    gap_lists: Vec[Vec[Gap]]  # each ascending, and neither overlapping nor adjacent
    constant_references: Table
    is_infeasible: bool
    clock: int  # presolve's pass, which is stamped on what changes
    changes: int

    @entry
    def new_variable(self, low: int, high: int) -> Reference:
        """It moves the variables."""
        number = len(self.variables)
        variable = self.variables.add()
        variable.root, variable.sign, variable.members = number, 1, 1
        variable.low = clamp(low, -ENDLESS, ENDLESS - 1)
        variable.high = clamp(high, 1 - ENDLESS, ENDLESS)
        if low > high:
            variable.low, variable.high, self.is_infeasible = 0, 0, True
        return reference_to(number)

    def new_boolean(self) -> Reference:
        return self.new_variable(0, 1)

    @entry
    def affine(self, sign: int, reference: Reference, offset: int) -> Reference:
        """A reference to sign * reference + offset."""
        if sign == 1 and offset == 0:
            return reference
        root, own_sign, own_offset = self.resolve(reference)
        if abs(offset) >= ENDLESS // 2 or abs(own_offset) >= ENDLESS // 2:
            raise OverflowError("a value is outside the supported range of +-2^38")
        alias = self.variables.add()
        alias.root, alias.sign, alias.offset = root, sign * own_sign, sign * own_offset + offset
        return reference_to(len(self.variables) - 1)

    @entry
    def constant(self, value: int) -> Reference:
        if value == 0 or value == 1:
            return Reference(value)
        known = Reference(self.constant_references.get(value))
        if known == 0:
            known = self.affine(1, reference_to(0), value)
            self.constant_references.put(value, known)
        return known

    # Reading

    def resolve(self, reference: Reference) -> tuple[int, int, int]:
        """The reference as a root, a sign and an offset."""
        own = self.variables[variable_in(reference)]
        if self.variables[own.root].root != own.root:
            self.shorten_path(own)
        if is_complemented(reference):
            return own.root, -own.sign, 1 - own.offset
        return own.root, own.sign, own.offset

    @entry
    def shorten_path(self, alias: Variable) -> None:
        while self.variables[alias.root].root != alias.root:
            parent = self.variables[alias.root]
            alias.offset += alias.sign * parent.offset
            alias.sign, alias.root = alias.sign * parent.sign, parent.root

    def root_of(self, reference: Reference) -> int:
        return self.resolve(reference)[0]

    def side_key(self, reference: Reference) -> int:
        """Twice the root, plus one if the reference falls as it rises. It identifies a literal."""
        root, sign, _ = self.resolve(reference)
        return 2 * root + (sign < 0)

    def is_live(self, number: int) -> bool:
        """Whether a variable is a root that still has to be decided."""
        variable = self.variables[number]
        is_open = variable.low < variable.high and not variable.is_eliminated
        return variable.root == number and is_open

    def low(self, reference: Reference) -> int:
        root, sign, offset = self.resolve(reference)
        end = self.variables[root].low if sign > 0 else -self.variables[root].high
        return -ENDLESS if end == -ENDLESS else clamp(end + offset, -ENDLESS, ENDLESS - 1)

    def high(self, reference: Reference) -> int:
        root, sign, offset = self.resolve(reference)
        end = self.variables[root].high if sign > 0 else -self.variables[root].low
        return ENDLESS if end == ENDLESS else clamp(end + offset, 1 - ENDLESS, ENDLESS)

    def magnitude(self, reference: Reference) -> int:
        return max(-self.low(reference), self.high(reference))

    def is_wide(self, reference: Reference) -> bool:
        """Whether it can leave the engine's range."""
        return self.magnitude(reference) > LARGEST

    def width(self, reference: Reference) -> int:
        root = self.variables[self.root_of(reference)]
        return root.high - root.low

    def is_fixed(self, reference: Reference) -> bool:
        return self.width(reference) == 0

    def is_boolean(self, reference: Reference) -> bool:
        return self.low(reference) >= 0 and self.high(reference) <= 1

    def is_true(self, literal: Reference) -> bool:
        return self.low(literal) >= 1

    def is_false(self, literal: Reference) -> bool:
        return self.high(literal) <= 0

    def gaps_of(self, root: int) -> Span[Gap]:
        """They all lie strictly between the bounds."""
        return self.gap_lists[self.variables[root].gaps].all()

    def has_gaps(self, reference: Reference) -> bool:
        return len(self.gaps_of(self.root_of(reference))) > 0

    def contains(self, reference: Reference, value: int) -> bool:
        """Of a value beyond ENDLESS, only whether it might."""
        near = clamp(value, -ENDLESS, ENDLESS)
        if near < self.low(reference) or near > self.high(reference):
            return False
        root, sign, offset = self.resolve(reference)
        gaps, own = self.gaps_of(root), sign * (near - offset)
        index = first_gap_from(gaps, own)
        return index == len(gaps) or gaps[index].first > own

    def size(self, reference: Reference) -> int:
        count = self.width(reference) + 1
        for gap in self.gaps_of(self.root_of(reference)):
            count -= gap.last - gap.first + 1
        return count

    # Narrowing

    @entry
    def restrict(self, reference: Reference, low: int, high: int) -> None:
        if low <= self.low(reference) and high >= self.high(reference):
            return
        root, sign, offset = self.resolve(reference)
        least = -ENDLESS if low <= -ENDLESS else min(min(low, ENDLESS) - offset, ENDLESS - 1)
        most = ENDLESS if high >= ENDLESS else max(max(high, -ENDLESS) - offset, 1 - ENDLESS)
        if sign > 0:
            self.narrow(root, least, most)
        else:
            self.narrow(root, -most, -least)

    def fix(self, reference: Reference, value: int) -> None:
        self.restrict(reference, value, value)

    def require(self, literal: Reference) -> None:
        self.fix(literal, 1)

    def narrow(self, root: int, low: int, high: int) -> None:
        variable, gaps = self.variables[root], self.gap_lists[self.variables[root].gaps]
        low, high = max(low, variable.low), min(high, variable.high)
        first, end = first_gap_from(gaps.all(), low), first_gap_from(gaps.all(), high)
        if first < len(gaps) and gaps[first].first <= low:
            low, first = gaps[first].last + 1, first + 1
        if end < len(gaps) and gaps[end].first <= high:
            high = gaps[end].first - 1
        if low > high:
            self.is_infeasible = True
        elif low > variable.low or high < variable.high:
            variable.low, variable.high = low, high
            if len(gaps):
                gaps.truncate(end)
                gaps.remove(0, first)
            self.note_change(root)

    @entry
    def remove_range(self, reference: Reference, first: int, last: int) -> None:
        """What lies beyond ENDLESS stays, as no bound can tell it apart."""
        first, last = max(first, 2 - ENDLESS), min(last, ENDLESS - 2)
        low, high = self.low(reference), self.high(reference)
        if first > last or last < low or first > high:
            return
        if first <= low:
            self.restrict(reference, last + 1, ENDLESS)
        elif last >= high:
            self.restrict(reference, -ENDLESS, first - 1)
        else:
            root, sign, offset = self.resolve(reference)
            start = first - offset if sign > 0 else offset - last
            self.add_gap(root, max(start, 2 - ENDLESS), min(start + last - first, ENDLESS - 2))

    def add_gap(self, root: int, first: int, last: int) -> None:
        if first > last:
            return
        if self.variables[root].gaps == 0:
            self.variables[root].gaps = len(self.gap_lists)
            self.gap_lists.add()
        gaps = self.gap_lists[self.variables[root].gaps]
        index = first_gap_from(gaps.all(), first - 1)
        if index < len(gaps) and gaps[index].first <= first and gaps[index].last >= last:
            return
        end = index
        while end < len(gaps) and gaps[end].first <= last + 1:
            first, last = min(first, gaps[end].first), max(last, gaps[end].last)
            end += 1
        gaps.remove(index, end - index)
        gap = gaps.insert(index)
        gap.first, gap.last = first, last
        self.note_change(root)

    def note_change(self, root: int) -> None:
        self.variables[root].changed_at = self.clock
        self.changes += 1

    # Aliases

    @entry
    def unify(self, first: Reference, sign: int, second: Reference, offset: int) -> bool:
        """Record that first = sign * second + offset, unless that must be left to a constraint."""
        child, child_sign, child_offset = self.resolve(first)
        parent, parent_sign, parent_offset = self.resolve(second)
        if max(abs(offset), abs(child_offset), abs(parent_offset)) > 2 * LARGEST:
            return False
        offset = child_sign * (sign * parent_offset + offset - child_offset)
        sign *= child_sign * parent_sign
        if child == parent:
            self.is_infeasible |= offset != 0 if sign > 0 else offset % 2 != 0
            if sign < 0:
                self.narrow(child, offset // 2, offset // 2)
            return True
        if self.should_be_parent(child, parent):
            child, parent, offset = parent, child, -sign * offset
        if self.is_fixed(reference_to(parent)):
            self.fix(reference_to(child), sign * self.variables[parent].low + offset)
            return not self.is_wide(reference_to(parent))
        members = self.variables[child].members + self.variables[parent].members
        if abs(offset) * members > LARGEST_OFFSET:
            return False
        self.attach(child, sign, parent, offset)
        return True

    def should_be_parent(self, root: int, other: int) -> bool:
        """The larger class takes the smaller, which keeps paths short and offsets small."""
        if self.is_fixed(reference_to(root)) or self.is_fixed(reference_to(other)):
            return self.is_fixed(reference_to(root))
        own, others = self.variables[root].members, self.variables[other].members
        return own > others or (own == others and root < other)

    def attach(self, child: int, sign: int, parent: int, offset: int) -> None:
        alias, root = self.variables[child], self.variables[parent]
        alias.root, alias.sign, alias.offset = parent, sign, offset
        root.members += alias.members
        root.is_kept |= alias.is_kept
        root.is_limited |= alias.is_limited
        root.is_cut |= alias.is_cut
        self.note_change(parent)
        self.restrict(reference_to(child), alias.low, alias.high)
        for index in range(len(self.gap_lists[alias.gaps])):
            gap = self.gap_lists[alias.gaps][index]
            self.remove_range(reference_to(child), gap.first, gap.last)

    @entry
    def settle_aliases(self) -> None:
        """Afterwards `resolve` only reads, so that threads may share the model."""
        for variable in self.variables:
            self.shorten_path(variable)


def first_gap_from(gaps: Span[Gap], value: int) -> int:
    """The index of the first gap that does not end before the value."""
    low, high = 0, len(gaps)
    while low < high:
        middle = (low + high) >> 1
        if gaps[middle].last < value:
            low = middle + 1
        else:
            high = middle
    return low
