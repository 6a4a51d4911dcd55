"""Posts comparisons of integers."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.call import Control, Relation
from flatzinc.reader.columns import Consistency, variable_operand
from solver.core.literal import LARGEST, View, minus, plus, variable_of
from solver.native import entry
from solver.propagators.element import post_cell_index
from solver.propagators.not_equal import post_disequality
from solver.propagators.problem import Problem, Term
from solver.propagators.sums import post_at_most, post_equation


@entry
def post_sum(builder: Builder) -> None:
    problem, comparison = builder.problem, builder.sum
    comparison.read(builder)
    if builder.is_negated:
        comparison.negate()
    for summand in comparison.summands:
        problem.add_term(summand.coefficient, builder.view_of(variable_operand(summand.variable)))
    if comparison.relation == Relation.LE:
        post_at_most(problem, comparison.bound, builder.condition)
    elif comparison.relation == Relation.NE:
        post_disequality(problem, comparison.bound, builder.condition)
    else:
        if builder.rule.control == Control.ABSENT:
            note_definition(builder)
            consistency = builder.model.constraints[builder.number].consistency
            if consistency == Consistency.DOMAIN and len(problem.terms) == 3:
                post_if_cell_index(problem, comparison.bound)
        post_equation(problem, comparison.bound, builder.condition)


def note_definition(builder: Builder) -> None:
    """Take the equation to define the objective if that is in it, and otherwise its widest term."""
    problem, defined, widest = builder.problem, 0, 1
    for term in problem.terms:
        width = problem.width(term.view)
        if abs(term.coefficient) == 1 and variable_of(term.view) == builder.objective:
            defined = builder.objective
            break
        if width > widest:
            defined, widest = variable_of(term.view) if abs(term.coefficient) == 1 else 0, width
    if defined and not builder.equations.get(defined):
        builder.equations.put(defined, builder.number + 1)


def signed(term: Term, sign: int) -> View:
    return term.view if term.coefficient * sign > 0 else minus(term.view)


def post_if_cell_index(problem: Problem, total: int) -> None:
    """MiniZinc writes an access to a two-dimensional array as cell = stride * row + column."""
    for turn in range(6):
        row, column = problem.terms[turn % 3], problem.terms[(turn + 1 + turn // 3) % 3]
        cell, stride = problem.terms[(turn + 2 - turn // 3) % 3], abs(row.coefficient)
        if abs(column.coefficient) != 1 or abs(cell.coefficient) != 1:
            continue
        is_small = (
            problem.width(row.view) < problem.thresholds.most_cells
            and problem.width(column.view) < stride
        )
        if not is_small or stride > problem.thresholds.most_cells or abs(total) > LARGEST // 2:
            continue
        if problem.size(row.view) * problem.size(column.view) <= problem.thresholds.most_cells:
            place = plus(signed(cell, -1), total)
            post_cell_index(problem, signed(row, 1), stride, signed(column, 1), place)
            return
