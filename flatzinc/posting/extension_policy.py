"""When `--linear-extension auto` makes partial sums."""

import math

from flatzinc.constraints.call import Control, Relation
from flatzinc.model import variable_operand
from flatzinc.posting.builder import Builder
from solver.core.literal import variable_of
from solver.native import entry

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
        is_sum = rule.relation != Relation.NONE and rule.relation != Relation.NE
        if not is_sum or rule.control != Control.ABSENT or len(builder.operands(0)) < SHORTEST_SUM:
            return False
        builder.sum.read(builder)
        table_bits, longest = table_bits + bits_of_sum(builder), max(longest, len(builder.sum.summands))
    return table_bits <= BITS_PER_TERM * longest


def bits_of_sum(builder: Builder) -> float:
    """The logarithm of its number of values. The objective is what the table holds, so it is free."""
    values = 1.0
    for summand in builder.sum.summands:
        view = builder.view_of(variable_operand(summand.variable))
        if variable_of(view) == builder.objective != 0:
            return 0.0
        values += 1.0 * abs(summand.coefficient) * builder.problem.width(view)
    return math.log2(values)
