"""Passes over the constraints that simplify each by itself, when its variables have changed."""

from solver.model.constraint import Constraint, Kind
from solver.model.domains import first_gap_from
from solver.model.logic import keep_ranges
from solver.model.model import Model
from solver.model.reference import ALWAYS, Reference
from solver.native import Span, entry
from solver.presolve.connectives import simplify_at_most_one, simplify_clause, simplify_parity
from solver.presolve.functions import simplify_function
from solver.presolve.inverses import simplify_inverse
from solver.presolve.state import Presolver
from solver.presolve.sums import simplify_sum

WORK_PER_SLICE = 500_000  # operands, between looks at the clock


@entry
def simplify_slice(presolver: Presolver, done: int, backwards: bool) -> int:
    """Go on with a pass that has done this many constraints. Returns how many it has done now."""
    model = presolver.model
    count, pause_at = len(model.constraints), presolver.work + WORK_PER_SLICE
    while done < count and presolver.work < pause_at and not model.is_infeasible:
        constraint = model.constraints[count - 1 - done if backwards else done]
        presolver.work += 1 + constraint.size
        if constraint.kind != Kind.REMOVED and is_stale(model, constraint):
            while simplify(presolver, constraint) and not model.is_infeasible:
                pass
        done += 1
    return count if model.is_infeasible else done


def is_stale(model: Model, constraint: Constraint) -> bool:
    last = constraint.simplified_at
    if model.variables[model.root_of(constraint.condition)].changed_at >= last:
        return True
    for operand in model.operands_of(constraint):
        if model.variables[model.root_of(operand)].changed_at >= last:
            return True
    return False


def simplify(presolver: Presolver, constraint: Constraint) -> bool:
    """Returns whether it is now of another kind. No rule here adds a constraint, so none moves."""
    model, kind = presolver.model, constraint.kind
    constraint.simplified_at, model.scratch.used = model.clock, 0
    presolver.work += 4 * constraint.size
    if model.is_true(constraint.condition):
        constraint.condition, constraint.is_reified = ALWAYS, False
    if model.is_false(constraint.condition) and not constraint.is_reified:
        model.remove(constraint)
    elif kind == Kind.CLAUSE:
        simplify_clause(presolver, constraint)
    elif kind == Kind.AT_MOST_ONE or kind == Kind.EXACTLY_ONE:
        simplify_at_most_one(presolver, constraint)
    elif kind == Kind.PARITY:
        simplify_parity(presolver, constraint)
    elif constraint.is_sum():
        simplify_sum(presolver, constraint)
    elif constraint.is_function():
        simplify_function(presolver, constraint)
    elif kind == Kind.MEMBERSHIP:
        simplify_membership(presolver, constraint)
    elif kind == Kind.ALL_DIFFERENT:
        simplify_all_different(presolver, constraint)
    elif kind == Kind.INVERSE:
        simplify_inverse(presolver, constraint)
    return constraint.kind != kind


def simplify_membership(presolver: Presolver, membership: Constraint) -> None:
    model = presolver.model
    member, ends = model.operands_of(membership)[0], model.constants_of(membership)
    presolver.work += len(ends)
    if membership.is_unconditional():
        keep_ranges(model, member, ends)
        model.remove(membership)
    elif model.is_false(membership.condition):
        for index in range(0, len(ends), 2):
            model.remove_range(member, ends[index], ends[index + 1])
        model.remove(membership)
    elif not model.is_wide(member):
        inside = count_within(model, member, ends)
        if inside == 0:
            presolver.refute(membership)
        elif inside == model.size(member):
            presolver.entail(membership)


def count_within(model: Model, member: Reference, ends: Span[int]) -> int:
    root, sign, offset = model.resolve(member)
    gaps, count = model.gaps_of(root), 0
    for index in range(0, len(ends), 2):
        low, high = max(ends[index], model.low(member)), min(ends[index + 1], model.high(member))
        if low > high:
            continue
        first = low - offset if sign > 0 else offset - high
        last, place = first + high - low, first_gap_from(gaps, first)
        count += high - low + 1
        while place < len(gaps) and gaps[place].first <= last:
            count -= min(gaps[place].last, last) - max(gaps[place].first, first) + 1
            place += 1
    return count


def simplify_all_different(presolver: Presolver, constraint: Constraint) -> None:
    """A fixed operand leaves, and takes its value from the others."""
    model = presolver.model
    operands, size = model.operands_of(constraint), constraint.size
    pause_at, place = presolver.work + WORK_PER_SLICE, 0
    while place < size and presolver.work < pause_at:
        fixed = operands[place]
        if not model.is_fixed(fixed) or model.is_wide(fixed):
            place += 1
            continue
        size -= 1
        for index in range(size):
            operands[index] = operands[index + (index >= place)]
            model.remove_range(operands[index], model.low(fixed), model.low(fixed))
        presolver.work += 4 * size
    constraint.size = size
    if size <= 1:
        model.remove(constraint)
