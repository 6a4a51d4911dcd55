"""When `--linear-extension auto` makes partial sums, and in which order."""

import math

from flatzinc.constraints.call import Control, Relation
from flatzinc.model import Operand, index_of, is_variable, variable_operand
from flatzinc.posting.builder import Builder
from solver.core.domains import Role
from solver.core.literal import variable_of
from solver.native import Span, entry

SHORTEST_SUM = 12
BITS_PER_TERM = 0.6


@entry
def suits_partial_sums(builder: Builder) -> bool:
    """They pay when the search walks in a known order through long sums and nothing else. Nogoods
    then act as the table of a dynamic program, which must be far smaller than the search tree."""
    if builder.problem.search_ranks.count == 0:
        return False
    table_bits, longest = 0.0, 0
    for number in range(len(builder.model.constraints)):
        if builder.is_absorbed[number]:
            continue
        builder.enter(number)
        rule = builder.rule
        if is_unary(builder):
            continue
        is_sum = rule.relation != Relation.NONE and rule.relation != Relation.NE
        if not is_sum or rule.control != Control.ABSENT or len(builder.operands(0)) < SHORTEST_SUM:
            return False
        builder.sum.read(builder)
        table_bits, longest = (
            table_bits + bits_of_sum(builder),
            max(longest, len(builder.sum.summands)),
        )
    return table_bits <= BITS_PER_TERM * longest


def is_unary(builder: Builder) -> bool:
    """Whether the constraint has at most one variable that is not a parameter."""
    others = 0
    for operand in builder.joined(0, len(builder.rule.parameters)):
        if is_variable(operand):
            view = builder.bindings[builder.bindings[index_of(operand)].root].view
            others += builder.problem.variables[variable_of(view)].role != Role.PARAMETER
    return others <= 1


def bits_of_sum(builder: Builder) -> float:
    """The logarithm of its number of values. The objective, which the table holds, is free."""
    values = 1.0
    for summand in builder.sum.summands:
        view = builder.view_of(variable_operand(summand.variable))
        if variable_of(view) == builder.objective != 0:
            return 0.0
        values += 1.0 * abs(summand.coefficient) * builder.problem.width(view)
    return math.log2(values)


@entry
def rank_variables(builder: Builder, branching: Span[Operand]) -> None:
    """Note the order of the search, which the partial sums follow."""
    ranks = builder.problem.search_ranks
    for operand in branching:
        variable = builder.variable_behind(operand)
        if variable and not ranks.get(variable):
            ranks.put(variable, ranks.count + 1)
