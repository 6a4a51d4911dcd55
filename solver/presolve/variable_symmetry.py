"""Breaks the symmetry between interchangeable variables."""

from solver.core.arithmetic import mix
from solver.core.tables import Table
from solver.model.constraint import Constraint, Kind
from solver.model.logic import add_difference
from solver.model.model import Model
from solver.model.reference import reference_to
from solver.native import Struct, Vec, entry
from solver.presolve.duplicates import is_commutative
from solver.presolve.state import Presolver, Reduction


def role_at(model: Model, constraint: Constraint, place: int) -> int:
    """Operands with the same role, unless it is zero, can be swapped."""
    if constraint.is_sum():
        return model.constants_of(constraint)[place]
    is_result = constraint.is_function() and place == 0
    return int(is_commutative(constraint) and not is_result)


def have_same_domain(model: Model, first: int, second: int) -> bool:
    one, other = model.variables[first], model.variables[second]
    own_gaps, other_gaps = model.gaps_of(first), model.gaps_of(second)
    if one.low != other.low or one.high != other.high or len(own_gaps) != len(other_gaps):
        return False
    for index, gap in enumerate(own_gaps):
        if gap.first != other_gaps[index].first or gap.last != other_gaps[index].last:
            return False
    return True


class VariableSymmetry(Struct):
    digests: Vec[int]  # by root: of its domain and its roles; negative if it has no equal
    latest: Table  # from a digest to the last root that had it

    @entry
    def order_all(self, presolver: Presolver) -> None:
        """Interchangeable variables are put in ascending order, which the default phases follow."""
        model, count = presolver.model, len(presolver.model.variables)
        presolver.index_occurrences()
        self.digests.resize(count)
        for root in range(count):
            is_candidate = model.is_live(root) and not model.is_wide(reference_to(root))
            self.digests[root] = mix(0, model.variables[root].high) if is_candidate else -1
        self.digests[model.root_of(model.objective)] = -1
        for number, constraint in enumerate(model.constraints):
            self.digests[model.root_of(constraint.condition)] = -1
            is_plain = presolver.is_simplified(constraint)
            for place, operand in enumerate(model.operands_of(constraint)):
                root, role = model.root_of(operand), role_at(model, constraint, place)
                is_swappable = is_plain and role != 0 and self.digests[root] >= 0
                digest = mix(mix(self.digests[root], number), role)
                self.digests[root] = digest if is_swappable else -1
        model.source, stop_at = 0, presolver.work + presolver.allowance
        for root in range(count):
            if self.digests[root] < 0 or presolver.work > stop_at:
                continue
            earlier = self.latest.get(self.digests[root])
            self.latest.put(self.digests[root], root)
            if earlier and are_interchangeable(presolver, earlier, root):
                lower, higher = reference_to(earlier), reference_to(root)
                bound = -1 if must_differ(presolver, root) else 0
                add_difference(model, lower, higher, Kind.INEQUALITY, bound)
                presolver.counts[Reduction.SYMMETRIES] += 1


def are_interchangeable(presolver: Presolver, first: int, second: int) -> bool:
    model = presolver.model
    own, others = presolver.occurrences.of(first), presolver.occurrences.of(second)
    if len(own) != len(others) or not have_same_domain(model, first, second):
        return False
    for index, number in enumerate(own):
        constraint = model.constraints[number]
        presolver.work += constraint.size
        if others[index] != number:
            return False
        here, there = place_in(model, constraint, first), place_in(model, constraint, second)
        _, own_sign, own_offset = model.resolve(model.operands_of(constraint)[here])
        _, other_sign, other_offset = model.resolve(model.operands_of(constraint)[there])
        is_same_view = own_sign == other_sign and own_offset == other_offset
        is_same_role = role_at(model, constraint, here) == role_at(model, constraint, there)
        if not is_same_view or not is_same_role:
            return False
    return True


def must_differ(presolver: Presolver, root: int) -> bool:
    """From the variables that it is interchangeable with."""
    for number in presolver.occurrences.of(root):
        if presolver.model.constraints[number].kind == Kind.ALL_DIFFERENT:
            return True
    return False


def place_in(model: Model, constraint: Constraint, root: int) -> int:
    operands, place = model.operands_of(constraint), 0
    while model.root_of(operands[place]) != root:
        place += 1
    return place
