"""When `--linear-extension auto` makes partial sums, and in which order."""

import math

from solver.core.arithmetic import mix
from solver.core.domains import Role
from solver.core.literal import variable_of
from solver.loading.loader import Loader
from solver.model.constraint import Constraint, Kind
from solver.model.reference import Reference, reference_to
from solver.model.row import Row
from solver.native import Span, entry

BITS_PER_TERM = 0.8
MOST_BITS = 24


@entry
def suits_partial_sums(loader: Loader) -> bool:
    """They pay when the model is long sums and nothing else. Nogoods then act as the table of a
    dynamic program, which must be smaller than the search tree."""
    model, thresholds, row = loader.model, loader.problem.thresholds, loader.row
    table_bits, longest, distinct = 0.0, 0, 0
    digests = loader.scratch.take(len(model.constraints))
    for number, constraint in enumerate(model.constraints):
        if loader.is_absorbed[number] or constraint.source == 0 or is_unary(loader, constraint):
            continue
        is_sum = constraint.kind == Kind.INEQUALITY or constraint.kind == Kind.EQUATION
        is_long = thresholds.shortest_extended <= constraint.size <= thresholds.longest_extended
        is_plain = is_sum and is_long and constraint.is_unconditional()
        if not is_plain or not row.read(model, constraint):
            return False
        longest, digests[distinct] = max(longest, constraint.size), digest_of(row)
        if is_new(digests.part(0, distinct), digests[distinct]):
            table_bits, distinct = table_bits + bits_of_sum(loader), distinct + 1
        if table_bits > MOST_BITS:
            return False
    return longest > 0 and table_bits <= BITS_PER_TERM * longest


def digest_of(row: Row) -> int:
    """Two bounds on one sum share their partial sums, and so their digest."""
    digest = 0
    for summand in row.summands:
        digest += mix(mix(1, abs(summand.coefficient)), summand.variable * summand.variable)
    return digest


def is_new(digests: Span[int], digest: int) -> bool:
    for known in digests:
        if known == digest:
            return False
    return True


def is_unary(loader: Loader, constraint: Constraint) -> bool:
    """Whether the constraint has at most one variable that is not a parameter."""
    others = int(is_decision(loader, constraint.condition))
    for operand in loader.model.operands_of(constraint):
        others += is_decision(loader, operand)
    return others <= 1


def is_decision(loader: Loader, reference: Reference) -> bool:
    view = loader.bindings[loader.model.root_of(reference)].view
    is_parameter = loader.problem.variables[variable_of(view)].role == Role.PARAMETER
    return not is_parameter and not loader.model.is_fixed(reference)


def bits_of_sum(loader: Loader) -> float:
    """The logarithm of how many values the row has. The objective, held in the table, is free."""
    model, values = loader.model, 1.0
    for summand in loader.row.summands:
        if summand.variable == model.root_of(model.objective):
            return 0.0
        values += 1.0 * abs(summand.coefficient) * model.width(reference_to(summand.variable))
    return math.log2(values)


@entry
def rank_variables(loader: Loader, branching: Span[Reference]) -> None:
    """Note the order of the search, which the partial sums follow."""
    ranks = loader.problem.search_ranks
    for reference in branching:
        variable = loader.variable_behind(loader.problem, reference)
        if variable and not ranks.get(variable):
            ranks.put(variable, ranks.count + 1)
