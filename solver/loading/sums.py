"""Posts sums, and membership of a set of constants."""

from solver.core.literal import INFINITY, LARGEST, View, minus, negate, plus
from solver.loading.loader import Loader
from solver.model.constraint import Consistency, Constraint, Kind
from solver.native import entry
from solver.propagators.congruence import post_congruence
from solver.propagators.element import post_cell_index
from solver.propagators.not_equal import post_disequality
from solver.propagators.problem import Problem, Term
from solver.propagators.sums import post_at_most, post_equation
from solver.propagators.values import equals, remove_range


@entry
def load_sum(loader: Loader, constraint: Constraint) -> None:
    problem, bound = loader.problem, constraint.parameter
    is_inequality = constraint.kind == Kind.INEQUALITY
    sign = -1 if is_inequality and loader.is_negated else 1
    coefficients = loader.model.constants_of(constraint)
    for index, view in enumerate(loader.operand_views(constraint)):
        problem.add_term(sign * coefficients[index], view)
    if is_inequality:
        post_at_most(problem, -bound - 1 if loader.is_negated else bound, loader.condition)
    elif (constraint.kind == Kind.DISEQUATION) != loader.is_negated:
        post_disequality(problem, bound, loader.condition)
    else:
        wants_domain = constraint.consistency == Consistency.DOMAIN
        is_certain = problem.is_true(loader.condition)
        if wants_domain and is_certain and constraint.size == 3:
            post_if_cell_index(problem, bound)
        post_equation(problem, bound, loader.condition)
        if is_certain and constraint.size == 2 and coefficients[1] != 0:
            first = loader.view(loader.model.operands_of(constraint)[0])
            post_congruence(problem, coefficients[0], first, bound, abs(coefficients[1]))


def signed(term: Term, sign: int) -> View:
    return term.view if term.coefficient * sign > 0 else minus(term.view)


def post_if_cell_index(problem: Problem, total: int) -> None:
    """MiniZinc writes an access to a two-dimensional array as cell = stride * row + column."""
    for turn in range(6):
        row, column = problem.terms[turn % 3], problem.terms[(turn + 1 + turn // 3) % 3]
        cell, stride = problem.terms[(turn + 2 - turn // 3) % 3], abs(row.coefficient)
        if abs(column.coefficient) != 1 or abs(cell.coefficient) != 1:
            continue
        has_few_rows = problem.width(row.view) < problem.thresholds.most_cells
        is_small = has_few_rows and problem.width(column.view) < stride
        if not is_small or stride > problem.thresholds.most_cells or abs(total) > LARGEST // 2:
            continue
        if problem.size(row.view) * problem.size(column.view) <= problem.thresholds.most_cells:
            place = plus(signed(cell, -1), total)
            post_cell_index(problem, signed(row, 1), stride, signed(column, 1), place)
            return


def exclude(loader: Loader, view: View, low: int, high: int) -> None:
    """Under the condition, the view avoids low..high."""
    problem = loader.problem
    low, high = max(low, -2 * LARGEST), min(high, 2 * LARGEST)
    if low > high:
        return
    if problem.is_true(loader.condition):
        remove_range(problem, view, low, high)
    elif low == high:
        problem.implies(loader.condition, negate(equals(problem, view, low)))
    else:
        below, above = problem.leq(view, low - 1), problem.geq(view, high + 1)
        problem.clause(negate(loader.condition), below, above)


@entry
def load_membership(loader: Loader, membership: Constraint) -> None:
    view, ends = loader.operand_views(membership)[0], loader.model.constants_of(membership)
    start = -INFINITY
    for index in range(0, len(ends), 2):
        if loader.is_negated:
            exclude(loader, view, ends[index], ends[index + 1])
        else:
            exclude(loader, view, start, ends[index] - 1)
        start = ends[index + 1] + 1
    if not loader.is_negated:
        exclude(loader, view, start, INFINITY)
