"""Simplifies one sum: its form, its variables' bounds, its coefficients, and what it really is."""

from solver.core.literal import INFINITY, LARGEST_SUM
from solver.model.constraint import Constraint, Kind
from solver.model.domains import ENDLESS
from solver.model.logic import is_highest
from solver.model.model import Model
from solver.model.reference import ALWAYS, Reference, complement, complement_if, reference_to
from solver.model.row import Row, Summand, least_of
from solver.native import entry
from solver.presolve.state import Presolver


@entry
def simplify_sum(presolver: Presolver, constraint: Constraint) -> None:
    model, row = presolver.model, presolver.row
    if not row.read(model, constraint):
        return
    if model.is_false(constraint.condition):
        negate_sum(row, constraint)
        constraint.condition, constraint.is_reified = ALWAYS, False
    elif constraint.is_reified and constraint.kind == Kind.DISEQUATION:
        constraint.kind, constraint.condition = Kind.EQUATION, complement(constraint.condition)
    divisor = row.common_divisor()
    is_reachable = row.bound % divisor == 0
    row.divide(divisor)
    row.write(model, constraint)
    if constraint.kind == Kind.INEQUALITY:
        simplify_inequality(presolver, constraint)
    else:
        simplify_equation(presolver, constraint, is_reachable)


def negate_sum(row: Row, constraint: Constraint) -> None:
    if constraint.kind == Kind.INEQUALITY:
        row.negate()
        row.bound -= 1
    else:
        constraint.kind = Kind.DISEQUATION if constraint.kind == Kind.EQUATION else Kind.EQUATION


def simplify_inequality(presolver: Presolver, constraint: Constraint) -> None:
    model, row = presolver.model, presolver.row
    low, high = row.activity(model)
    if low > row.bound and low > -ENDLESS:
        presolver.refute(constraint)
    elif high <= row.bound and high < ENDLESS:
        presolver.entail(constraint)
    else:
        has_narrowed = constraint.is_unconditional() and narrow_terms(presolver, 1)
        if has_narrowed or not row.fits(model):
            return  # after narrowing, the next pass comes back to it
        if presolver.may_rewrite_sums:
            tighten_coefficients(model, row, high - row.bound)
            row.write(model, constraint)
        if not find_connective(presolver, constraint):
            find_condition(presolver, constraint)


def simplify_equation(presolver: Presolver, constraint: Constraint, is_reachable: bool) -> None:
    """Or a disequation."""
    model, row = presolver.model, presolver.row
    low, high = row.activity(model)
    is_equation = constraint.kind == Kind.EQUATION
    is_below, is_above = low > max(row.bound, -ENDLESS), high < min(row.bound, ENDLESS)
    if len(row.summands) == 1:
        only = row.summands[0]
        is_reachable &= model.contains(reference_to(only.variable), only.coefficient * row.bound)
    if not is_reachable or is_below or is_above or len(row.summands) == 0:
        is_equal = is_reachable and not is_below and not is_above
        if is_equal == is_equation:
            presolver.entail(constraint)
        else:
            presolver.refute(constraint)
    elif is_at_an_end(model, row, low, high):
        if row.bound == high:
            row.negate()
        constraint.kind = Kind.INEQUALITY
        if not is_equation:
            negate_sum(row, constraint)
        row.write(model, constraint)
        presolver.revise(constraint, Kind.INEQUALITY)
    elif constraint.is_unconditional() and is_equation:
        enforce_equation(presolver, constraint)
    elif constraint.is_unconditional() and len(row.summands) == 1 and abs(row.bound) < LARGEST_SUM:
        value = row.summands[0].coefficient * row.bound
        model.remove_range(reference_to(row.summands[0].variable), value, value)
        model.remove(constraint)


def is_at_an_end(model: Model, row: Row, low: int, high: int) -> bool:
    """Whether one side of an equation says it all. A wider variable keeps its value's literal."""
    is_value = len(row.summands) == 1 and high > low + 1
    return (row.bound == low or row.bound == high) and not is_value and row.fits(model)


def enforce_equation(presolver: Presolver, equation: Constraint) -> None:
    model, row = presolver.model, presolver.row
    if len(row.summands) == 2:
        first, second = row.summands[0], row.summands[1]
        if abs(first.coefficient) == 1 and abs(second.coefficient) == 1:
            sign, offset = -first.coefficient * second.coefficient, first.coefficient * row.bound
            one, other = reference_to(first.variable), reference_to(second.variable)
            if model.unify(one, sign, other, offset):
                model.remove(equation)
                return
    has_narrowed = narrow_terms(presolver, 1)
    if narrow_terms(presolver, -1) or has_narrowed or not row.fits(model):
        return
    for summand in row.summands:
        if abs(summand.coefficient) != 1 or model.width(reference_to(summand.variable)) != 1:
            return
    low, high = row.activity(model)
    if row.bound == low + 1 or row.bound == high - 1:
        write_literals(model, row, equation, at_top=row.bound == low + 1)
        presolver.revise(equation, Kind.EXACTLY_ONE)


def narrow_terms(presolver: Presolver, sign: int) -> bool:
    """Propagate sign * sum <= sign * bound. Returns whether a bound changed."""
    model, row, changes = presolver.model, presolver.row, presolver.model.changes
    slack, endless = sign * row.bound, 0
    for summand in row.summands:
        least = least_of(model, summand, sign)
        endless += least == -ENDLESS
        slack -= 0 if least == -ENDLESS else least
        if abs(slack) >= ENDLESS or endless > 1:
            return False
    for summand in row.summands:
        least = least_of(model, summand, sign)
        is_endless = least == -ENDLESS
        room = slack if is_endless else slack + least
        if endless > is_endless or room >= ENDLESS or least == ENDLESS:
            continue
        if room >= -least_of(model, summand, -sign):
            continue
        most = room // abs(summand.coefficient)
        if sign * summand.coefficient > 0:
            model.restrict(reference_to(summand.variable), -ENDLESS, most)
        else:
            model.restrict(reference_to(summand.variable), -most, ENDLESS)
    return model.changes > changes


def tighten_coefficients(model: Model, row: Row, overshoot: int) -> None:
    """One step down by any term can do no more than cancel the whole possible overshoot."""
    for summand in row.summands:
        excess = abs(summand.coefficient) - overshoot
        if excess > 0:
            variable, is_rising = model.variables[summand.variable], summand.coefficient > 0
            row.bound -= excess * (variable.high if is_rising else -variable.low)
            summand.coefficient = overshoot if is_rising else -overshoot
    row.divide(row.common_divisor())


def top_literal(model: Model, summand: Summand) -> Reference:
    """That a summand of two values has the higher one."""
    return complement_if(is_highest(model, reference_to(summand.variable)), summand.coefficient < 0)


def write_literals(model: Model, row: Row, constraint: Constraint, at_top: bool) -> None:
    literals = model.operands_of(constraint)
    for index, summand in enumerate(row.summands):
        literals[index] = complement_if(top_literal(model, summand), not at_top)
    constraint.constant_count, constraint.parameter = 0, 0


def find_connective(presolver: Presolver, inequality: Constraint) -> bool:
    """A sum of Booleans may be a clause, the negation of one, or an at-most-one."""
    model, row = presolver.model, presolver.row
    smallest, largest = INFINITY, 0
    for summand in row.summands:
        if model.width(reference_to(summand.variable)) != 1:
            return False
        weight = abs(summand.coefficient)
        smallest, largest = min(smallest, weight), max(largest, weight)
    low, high = row.activity(model)
    if high - smallest <= row.bound:
        write_literals(model, row, inequality, at_top=False)
        presolver.revise(inequality, Kind.CLAUSE)
    elif inequality.is_reified and row.bound < low + smallest:
        write_literals(model, row, inequality, at_top=True)
        inequality.condition = complement(inequality.condition)
        presolver.revise(inequality, Kind.CLAUSE)
    elif inequality.is_unconditional() and largest <= row.bound - low < 2 * smallest:
        write_literals(model, row, inequality, at_top=True)
        presolver.revise(inequality, Kind.AT_MOST_ONE)
    return inequality.kind != Kind.INEQUALITY


def find_condition(presolver: Presolver, inequality: Constraint) -> None:
    """A difference with a big-M term is a precedence under a condition."""
    model, row = presolver.model, presolver.row
    if len(row.summands) != 3 or not inequality.is_unconditional():
        return
    switch, integers = -1, 0
    _, high = row.activity(model)
    for index, summand in enumerate(row.summands):
        if model.width(reference_to(summand.variable)) > 1:
            integers += abs(summand.coefficient) == 1
        elif abs(summand.coefficient) >= high - row.bound:
            switch = index
    if switch >= 0 and integers == 2 and presolver.may_rewrite_sums:
        inequality.condition = top_literal(model, row.summands[switch])
        row.bound += least_of(model, row.summands[switch], -1)
        row.summands.remove(switch, 1)
        row.write(model, inequality)
        presolver.revise(inequality, Kind.INEQUALITY)
