"""Brings the sum being written to a normal form."""

from solver.core.arithmetic import gcd, mix, saturating_product
from solver.core.literal import (
    LARGEST_SUM,
    is_mirrored,
    minus,
    offset_of,
    variable_of,
    view_of,
)
from solver.core.sorting import sort_indices
from solver.native import Span, entry
from solver.propagators.problem import Problem, Term


@entry
def merge_terms(problem: Problem) -> int:
    """Leave one term for each open variable, in input order, on its plain view.

    Returns the constant part of the sum.
    """
    check_range(problem)
    if len(problem.places) < len(problem.bounds):
        problem.places.resize(2 * len(problem.bounds))
    size = fixed = 0
    for term in problem.terms:
        coefficient, view, variable = term.coefficient, term.view, variable_of(term.view)
        if problem.is_fixed(view):
            fixed += coefficient * problem.lower(view)
            continue
        fixed += coefficient * offset_of(view)
        if problem.places[variable] == 0:
            problem.terms[size].coefficient, problem.terms[size].view = 0, view_of(variable)
            size += 1
            problem.places[variable] = size
        merged = problem.terms[problem.places[variable] - 1]
        merged.coefficient += -coefficient if is_mirrored(view) else coefficient
    kept = 0
    for term in problem.terms.part(0, size):
        problem.places[variable_of(term.view)] = 0
        if term.coefficient != 0:
            problem.terms[kept] = term
            kept += 1
    problem.terms.truncate(kept)
    return fixed


def check_range(problem: Problem) -> None:
    total = 0
    for term in problem.terms:
        largest = max(abs(problem.lower(term.view)), abs(problem.upper(term.view)))
        if not problem.is_fixed(term.view):
            largest += abs(offset_of(term.view))
        total += saturating_product(abs(term.coefficient), largest)
        if total > LARGEST_SUM:
            raise OverflowError("a sum can leave the supported range of +-2^60")


def divide_terms(problem: Problem) -> int:
    """Divide the coefficients by their greatest common divisor, and return it."""
    divisor = 0
    for term in problem.terms:
        divisor = gcd(term.coefficient, divisor)
        if divisor == 1:
            return 1
    for term in problem.terms:
        term.coefficient //= divisor
    return max(divisor, 1)


def make_coefficients_positive(problem: Problem) -> None:
    for term in problem.terms:
        if term.coefficient < 0:
            term.coefficient, term.view = -term.coefficient, minus(term.view)


def sum_range(problem: Problem, terms: Span[Term]) -> tuple[int, int]:
    low = high = 0
    for term in terms:
        first = term.coefficient * problem.lower(term.view)
        second = term.coefficient * problem.upper(term.view)
        low, high = low + min(first, second), high + max(first, second)
    return low, high


@entry
def sort_terms(problem: Problem, keys: Span[int]) -> None:
    order = problem.scratch.take(len(keys))
    sort_indices(order, keys)
    problem.spare_terms.assign(problem.terms.all())
    for place, index in enumerate(order):
        problem.terms[place] = problem.spare_terms[index]


def hash_terms(terms: Span[Term]) -> int:
    digest = len(terms)
    for term in terms:
        digest = mix(mix(digest, term.coefficient), term.view)
    return digest


def same_terms(first: Span[Term], second: Span[Term]) -> bool:
    if len(first) != len(second):
        return False
    for index, term in enumerate(first):
        if term.coefficient != second[index].coefficient or term.view != second[index].view:
            return False
    return True
