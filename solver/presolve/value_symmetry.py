"""Breaks the symmetry between interchangeable values."""

from enum import IntEnum

from solver.core.sorting import sort_indices
from solver.model.constraint import Constraint, Kind
from solver.model.model import Model
from solver.model.reference import Reference, reference_to, take_references
from solver.native import Span, Struct, Vec, entry, i8
from solver.presolve.state import Presolver, Reduction
from solver.presolve.variable_symmetry import have_same_domain


class Form(IntEnum):
    OTHER = 0
    COMPARISON = 1  # it says only which of its operands are equal
    DIFFERENCE = 2  # x <= y + c
    MINIMISED_MAXIMUM = 3


class ValueSymmetry(Struct):
    """Variables that are only told equal or unequal can have their values renumbered in order of
    first use. That never raises the largest, so a common upper bound on them all is allowed too."""

    forms: Vec[i8]  # by constraint
    is_followed: Vec[bool]  # by constraint
    is_reached: Vec[bool]  # by root
    members: Vec[int]  # of one group
    ceiling: int  # the root that bounds the members, or 0
    ceiling_offset: int

    @entry
    def order_all(self, presolver: Presolver) -> None:
        model, comparisons = presolver.model, 0
        self.forms.resize(len(model.constraints))
        for number, constraint in enumerate(model.constraints):
            self.forms[number] = form_of(model, constraint)
            comparisons += self.forms[number] == Form.COMPARISON
        if comparisons == 0:
            return
        presolver.index_occurrences()
        self.is_reached.reset(len(model.variables), False)
        self.is_followed.reset(len(model.constraints), False)
        for root in range(len(self.is_reached)):
            if model.is_live(root) and not self.is_reached[root]:
                self.gather_group(presolver, root)
                if len(self.members) > 1 and self.is_symmetric(presolver):
                    self.add_precedence(presolver)

    def gather_group(self, presolver: Presolver, start: int) -> None:
        model = presolver.model
        self.members.reset(1, start)
        self.is_reached[start] = True
        for member in self.members:
            for number in presolver.occurrences.of(member):
                constraint = model.constraints[number]
                is_compared = self.forms[number] == Form.COMPARISON and not self.is_followed[number]
                if is_compared and model.root_of(constraint.condition) != member:
                    self.is_followed[number] = True
                    self.reach(model, model.operands_of(constraint))

    def reach(self, model: Model, operands: Span[Reference]) -> None:
        for operand in operands:
            if not self.is_reached[model.root_of(operand)]:
                self.is_reached[model.root_of(operand)] = True
                self.members.push(model.root_of(operand))

    def is_symmetric(self, presolver: Presolver) -> bool:
        model, bounded = presolver.model, 0
        self.ceiling = 0
        for member in self.members:
            is_alike = have_same_domain(model, member, self.members[0])
            if not is_alike or member == model.root_of(model.objective):
                return False
            is_bounded = False
            for number in presolver.occurrences.of(member):
                if model.root_of(model.constraints[number].condition) == member:
                    return False
                if self.forms[number] != Form.COMPARISON:
                    is_bounded = True
                    if not self.is_ceiling(presolver, number, member):
                        return False
            bounded += is_bounded
        return bounded == 0 or bounded == len(self.members)

    def is_ceiling(self, presolver: Presolver, number: int, member: int) -> bool:
        """Whether it is member <= ceiling + offset, with the same two for the whole group."""
        model, constraint = presolver.model, presolver.model.constraints[number]
        operands, ceiling = model.operands_of(constraint), 0
        if self.forms[number] == Form.DIFFERENCE:
            ceiling = model.root_of(operands[int(model.constants_of(constraint)[0] > 0)])
        elif self.forms[number] == Form.MINIMISED_MAXIMUM:
            result = operands[0]
            reaches_down = model.low(result) <= model.variables[member].low
            can_fall = reaches_down and not model.has_gaps(result)
            if can_fall and len(presolver.occurrences.of(model.root_of(result))) == 1:
                ceiling = model.root_of(result)
        if self.ceiling == 0:
            self.ceiling, self.ceiling_offset = ceiling, constraint.parameter
        is_common = self.ceiling == ceiling and self.ceiling_offset == constraint.parameter
        return is_common and ceiling != 0 and ceiling != member

    def add_precedence(self, presolver: Presolver) -> None:
        model, size = presolver.model, len(self.members)
        first = reference_to(self.members[0])
        most = model.thresholds.most_precedence_literals
        if model.is_wide(first) or model.width(first) > most // size:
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


def are_roots(model: Model, operands: Span[Reference]) -> bool:
    for operand in operands:
        _, sign, offset = model.resolve(operand)
        if sign < 0 or offset != 0 or model.is_fixed(operand):
            return False
    return True


def form_of(model: Model, constraint: Constraint) -> Form:
    kind, form = constraint.kind, Form.OTHER
    if constraint.is_sum() and constraint.size == 2:
        first, second = model.constants_of(constraint)[0], model.constants_of(constraint)[1]
        for operand in model.operands_of(constraint):
            if model.root_of(operand) == model.root_of(constraint.condition):
                return Form.OTHER
        if first == -second and kind != Kind.INEQUALITY and constraint.parameter == 0:
            form = Form.COMPARISON
        elif first == -second and abs(first) == 1 and kind == Kind.INEQUALITY:
            form = Form.DIFFERENCE if constraint.is_unconditional() else Form.OTHER
    elif kind == Kind.ALL_DIFFERENT:
        form = Form.COMPARISON
    elif kind == Kind.MAXIMUM:
        is_minimised = model.side_key(model.result_of(constraint)) == model.side_key(
            model.objective
        )
        form = Form.MINIMISED_MAXIMUM if is_minimised else Form.OTHER
    is_over_roots = form != Form.OTHER and are_roots(model, model.operands_of(constraint))
    return form if is_over_roots else Form.OTHER
