"""Breaks the symmetry between interchangeable values."""

from solver.core.sorting import sort_indices
from solver.model.constraint import Constraint, Kind
from solver.model.model import Model
from solver.model.reference import Reference, reference_to, take_references
from solver.native import Span, Struct, Vec, entry
from solver.presolve.state import Presolver, Reduction
from solver.presolve.variable_symmetry import have_same_domain, place_in


class ValueSymmetry(Struct):
    """Variables that are only told equal or unequal can have their values renumbered in order of
    first use. That never raises the largest, so a common upper bound on them all is allowed too."""

    is_reached: Vec[bool]  # by root
    is_seen: Vec[bool]  # by constraint
    members: Vec[int]  # of one group
    ceiling: int  # the root that bounds the members, or 0
    ceiling_offset: int
    bounded: int  # how many of them it bounds

    @entry
    def order_all(self, presolver: Presolver) -> None:
        model = presolver.model
        presolver.index_occurrences()
        self.is_reached.reset(len(model.variables), False)
        self.is_seen.reset(len(model.constraints), False)
        for root in range(len(self.is_reached)):
            is_new = model.is_live(root) and not self.is_reached[root]
            if is_new and self.gather_group(presolver, root):
                self.add_precedence(presolver)

    def gather_group(self, presolver: Presolver, start: int) -> bool:
        """Follow the comparisons from a root. Returns whether the group's values are symmetric."""
        model, is_symmetric = presolver.model, True
        self.members.clear()
        self.members.push(start)
        self.is_reached[start], self.ceiling, self.bounded = True, 0, 0
        for member in self.members:
            is_symmetric &= have_same_domain(model, member, start)
            is_symmetric &= member != model.root_of(model.objective)
            bounds = 0
            for number in presolver.occurrences.of(member):
                constraint = model.constraints[number]
                if model.root_of(constraint.condition) == member:
                    is_symmetric = False
                elif not self.follow_comparison(model, number):
                    is_symmetric = is_symmetric and self.is_ceiling(presolver, constraint, member)
                    bounds += 1
            self.bounded += bounds > 0
        is_capped_alike = self.bounded == 0 or self.bounded == len(self.members)
        return is_symmetric and is_capped_alike and not self.is_member(self.ceiling)

    def is_member(self, root: int) -> bool:
        for member in self.members:
            if member == root:
                return True
        return False

    def follow_comparison(self, model: Model, number: int) -> bool:
        constraint = model.constraints[number]
        if self.is_seen[number]:
            return True
        if not compares_values(model, constraint):
            return False
        self.is_seen[number] = True
        for operand in model.operands_of(constraint):
            root = model.root_of(operand)
            if not self.is_reached[root]:
                self.is_reached[root] = True
                self.members.push(root)
        return True

    def is_ceiling(self, presolver: Presolver, constraint: Constraint, member: int) -> bool:
        """Whether it is member <= ceiling + offset, with the same two for the whole group."""
        model, operands = presolver.model, presolver.model.operands_of(constraint)
        if not constraint.is_unconditional() or not are_roots(model, operands):
            return False
        if constraint.kind == Kind.MAXIMUM and is_only_minimised(presolver, constraint, member):
            ceiling = model.root_of(model.result_of(constraint))
        elif constraint.kind == Kind.INEQUALITY and constraint.size == 2:
            own, coefficients = place_in(model, constraint, member), model.constants_of(constraint)
            if coefficients[own] != 1 or coefficients[1 - own] != -1:
                return False
            ceiling = model.root_of(operands[1 - own])
        else:
            return False
        if self.ceiling == 0:
            self.ceiling, self.ceiling_offset = ceiling, constraint.parameter
        return self.ceiling == ceiling and self.ceiling_offset == constraint.parameter

    def add_precedence(self, presolver: Presolver) -> None:
        model, size = presolver.model, len(self.members)
        first = reference_to(self.members[0])
        most = model.thresholds.most_precedence_literals
        if size < 2 or model.is_wide(first) or model.width(first) > most // size:
            return
        model.scratch.used, model.source = 0, 0
        chain, length = model.scratch.take(model.size(first)), 0
        for value in range(model.low(first), model.high(first) + 1):
            if model.contains(first, value):
                chain[length] = value
                length += 1
        order, operands = model.scratch.take(size), take_references(model.scratch, size)
        sort_indices(order, self.members.all())
        for place, index in enumerate(order):
            operands[place] = reference_to(self.members[index])
        model.set_constants(model.add(Kind.VALUE_PRECEDENCE, operands), chain)
        presolver.counts[Reduction.SYMMETRIES] += 1


def is_only_minimised(presolver: Presolver, maximum: Constraint, member: int) -> bool:
    """Whether the result is the objective, and is free to fall as far as the member can."""
    model, result = presolver.model, presolver.model.result_of(maximum)
    is_objective = model.side_key(result) == model.side_key(model.objective)
    can_fall = not model.has_gaps(result) and model.low(result) <= model.variables[member].low
    return is_objective and can_fall and len(presolver.occurrences.of(model.root_of(result))) == 1


def are_roots(model: Model, operands: Span[Reference]) -> bool:
    for operand in operands:
        _, sign, offset = model.resolve(operand)
        if sign < 0 or offset != 0 or model.is_fixed(operand):
            return False
    return True


def compares_values(model: Model, constraint: Constraint) -> bool:
    """Whether it says only which of its operands are equal."""
    is_pair = constraint.is_sum() and constraint.kind != Kind.INEQUALITY and constraint.size == 2
    if is_pair:
        coefficients = model.constants_of(constraint)
        is_pair = coefficients[0] == -coefficients[1] and constraint.parameter == 0
    is_comparison = is_pair or constraint.kind == Kind.ALL_DIFFERENT
    return is_comparison and are_roots(model, model.operands_of(constraint))
