"""Extended resolution for long sums (Kienhuis, 2025): variables for parts of a sum.

A nogood can then speak of what some terms add up to, whichever of them supply it. Parameters are
summed apart from the rest, so that nogoods hold one bound for them all (Chu and Stuckey, 2012).
"""

from solver.core.arithmetic import mix
from solver.core.domains import Role
from solver.core.literal import INFINITY, LARGEST, TRUE, variable_of
from solver.native import Span, entry
from solver.propagators.linear import post_inequality
from solver.propagators.problem import Problem, Term
from solver.propagators.settings import Extension, ExtensionOrder
from solver.propagators.terms import hash_terms, same_terms, sort_terms, sum_range

FEWEST_TERMS = 4


@entry
def extend(problem: Problem) -> None:
    """Rewrite the sum being written, which is merged, over partial sums."""
    if len(problem.terms) < FEWEST_TERMS or not fits(problem):
        return
    hide_parameters(problem)
    style, width = problem.settings.linear_extension, problem.settings.extension_width
    if style == Extension.SEQUENTIAL:
        arrange(problem)
        chain(problem, 0, width)
    elif style == Extension.TOTALIZER:
        arrange(problem)
        while len(problem.terms) > 1:
            merge_neighbours(problem, max(width, 2))


def fits(problem: Problem) -> bool:
    total = 0
    for term in problem.terms:
        largest = max(abs(problem.lower(term.view)), abs(problem.upper(term.view)))
        total += abs(term.coefficient) * largest
    return total <= LARGEST


def hide_parameters(problem: Problem) -> None:
    keys, count = problem.scratch.take(len(problem.terms)), 0
    for index, term in enumerate(problem.terms):
        keys[index] = problem.variables[variable_of(term.view)].role == Role.PARAMETER
        count += keys[index]
    if count > 1:
        sort_terms(problem, keys)
        chain(problem, len(keys) - count, 1)
        problem.variables[variable_of(problem.terms.last().view)].role = Role.PARAMETER


def arrange(problem: Problem) -> None:
    """The order must not depend on signs, so that both halves of an equality share their sums."""
    order = problem.settings.extension_order
    keys = problem.scratch.take(len(problem.terms))
    for index, term in enumerate(problem.terms):
        variable = variable_of(term.view)
        if order == ExtensionOrder.SEARCH:
            rank = problem.search_ranks.get(variable)
            keys[index] = rank if rank else INFINITY // 2 + problem.width(term.view)
        elif order == ExtensionOrder.WEIGHT:
            keys[index] = -abs(term.coefficient)
        elif order == ExtensionOrder.RANDOM:
            keys[index] = mix(mix(problem.settings.seed, variable * variable), variable)
    sort_terms(problem, keys)


def chain(problem: Problem, start: int, width: int) -> None:
    """Replace the terms from `start` by one: each sum is the last one plus `width` more terms."""
    end, size = start, len(problem.terms)
    while end < size - 1:
        count = min(width + 1, size - end)
        collapse(problem, end, count, end + count - 1)
        end += count - 1
    problem.terms[start] = problem.terms.last()
    problem.terms.truncate(start + 1)


def merge_neighbours(problem: Problem, width: int) -> None:
    size, made = len(problem.terms), 0
    for start in range(0, size, width):
        collapse(problem, start, min(width, size - start), made)
        made += 1
    problem.terms.truncate(made)


def collapse(problem: Problem, start: int, count: int, place: int) -> None:
    """Write at a place one term that stands for some consecutive ones."""
    parts = problem.terms.part(start, count)
    if count == 1:
        problem.terms[place] = parts[0]
        return
    sign = 1 if parts[0].coefficient > 0 else -1
    for term in parts:
        term.coefficient *= sign
    key = hash_terms(parts)
    known = problem.partial_sum_by_hash.get(key)
    if not known or not same_terms(problem.partial_sums[known - 1].terms.all(), parts):
        declare(problem, parts)
        known = len(problem.partial_sums)
        problem.partial_sum_by_hash.put(key, known)
    problem.terms[place].coefficient = sign
    problem.terms[place].view = problem.partial_sums[known - 1].view


def declare(problem: Problem, parts: Span[Term]) -> None:
    covered = 0
    for term in parts:
        inner = problem.partial_sum_by_variable.get(variable_of(term.view))
        covered += problem.partial_sums[inner - 1].covered if inner else 1
    low, high = sum_range(problem, parts)
    made = problem.partial_sums.add()
    made.view, made.covered = problem.new_variable(low, high), covered
    made.terms.assign(parts)
    problem.partial_sum_by_variable.put(variable_of(made.view), len(problem.partial_sums))
    variable = problem.variables[variable_of(made.view)]
    variable.role = Role.PARTIAL_SUM
    variable.weight = covered if problem.settings.extension_activity else 1


@entry
def define_partial_sums(problem: Problem, first: int) -> None:
    """Post the definitions of the sums declared from an index on."""
    for index in range(first, len(problem.partial_sums)):
        for sign in (1, -1):
            for term in problem.partial_sums[index].terms:
                problem.add_term(sign * term.coefficient, term.view)
            problem.add_term(-sign, problem.partial_sums[index].view)
            post_inequality(problem, 0, TRUE)
