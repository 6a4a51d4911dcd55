"""Posts the sum being written, in whichever forms suit it. Each function uses the sum up."""

from solver.core.arithmetic import clamp
from solver.core.literal import (
    FALSE,
    LARGEST,
    LARGEST_SUM,
    TRUE,
    Literal,
    View,
    negate,
    offset_of,
    plus,
)
from solver.native import entry
from solver.propagators.linear import post_inequality
from solver.propagators.not_equal import term_equals
from solver.propagators.partial_sums import define_partial_sums, extend
from solver.propagators.problem import Problem, Term
from solver.propagators.terms import divide_terms, merge_terms, sum_range
from solver.propagators.values import equals, values_of


@entry
def post_at_most(problem: Problem, bound: int, condition: Literal) -> None:
    known = len(problem.partial_sums)
    bound = clamp(bound, -2 * LARGEST_SUM, 2 * LARGEST_SUM) - merge_terms(problem)
    bound //= divide_terms(problem)
    _, high = sum_range(problem, problem.terms.all())
    if high > bound:
        extend(problem)
    post_inequality(problem, bound, condition)
    define_partial_sums(problem, known)


@entry
def post_equation(problem: Problem, total: int, condition: Literal) -> None:
    known, terms = len(problem.partial_sums), problem.terms
    total = clamp(total, -2 * LARGEST_SUM, 2 * LARGEST_SUM) - merge_terms(problem)
    divisor = divide_terms(problem)
    if total % divisor != 0:
        problem.require(negate(condition))
    total //= divisor
    if len(terms) == 1 and problem.find_equality(terms[0].view, total * terms[0].coefficient):
        problem.implies(condition, term_equals(problem, terms[0], total))
        terms.clear()
        return
    if len(terms) == 2 and has_values(problem, terms[0]) and has_values(problem, terms[1]):
        channel(problem, terms[0], terms[1], total, condition)
        channel(problem, terms[1], terms[0], total, condition)
    extend(problem)
    coefficients = problem.scratch.take(len(terms))
    views = problem.scratch.take_views(len(terms))
    for index, term in enumerate(terms):
        coefficients[index], views[index] = term.coefficient, term.view
    post_inequality(problem, total, condition)
    for index, view in enumerate(views):
        problem.add_term(-coefficients[index], view)
    post_inequality(problem, -total, condition)
    define_partial_sums(problem, known)


def has_values(problem: Problem, term: Term) -> bool:
    """Whether other constraints already speak of the term's few single values."""
    encoded = len(problem.domain_of(term.view).equalities)
    are_few = 0 < encoded <= problem.thresholds.most_equation_channelled
    return are_few and problem.size(term.view) <= 2 * encoded


def channel(problem: Problem, first: Term, second: Term, total: int, condition: Literal) -> None:
    for value in values_of(problem, first.view):
        partner = term_equals(problem, second, total - first.coefficient * value)
        if partner != FALSE or problem.contains(first.view, value):
            problem.clause(negate(condition), negate(equals(problem, first.view, value)), partner)


@entry
def sum_of(problem: Problem, first: View, second: View) -> View:
    """A view that equals the sum of two."""
    if problem.is_fixed(second) and abs(offset_of(first) + problem.lower(second)) < LARGEST // 2:
        return plus(first, problem.lower(second))
    low = problem.lower(first) + problem.lower(second)
    total = problem.new_variable(low, problem.upper(first) + problem.upper(second))
    problem.add_term(1, first)
    problem.add_term(1, second)
    problem.add_term(-1, total)
    post_equation(problem, 0, TRUE)
    return total
