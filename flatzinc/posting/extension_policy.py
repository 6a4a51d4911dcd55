"""When `--linear-extension auto` makes partial sums, and in which order."""

import math

from flatzinc.posting.builder import Builder
from flatzinc.reader.call import Control, Relation
from flatzinc.reader.columns import Operand, index_of, is_variable, variable_operand
from solver.core.arithmetic import mix
from solver.core.domains import Role
from solver.core.literal import variable_of
from solver.native import Span, Vec, entry

SHORTEST_SUM = 12
BITS_PER_TERM = 0.8
MOST_BITS = 24


@entry
def suits_partial_sums(builder: Builder) -> bool:
    """They pay when the model is long sums and nothing else. Nogoods then act as the table of a
    dynamic program, which must be smaller than the search tree."""
    table_bits, longest, counted = 0.0, 0, builder.gathered
    counted.clear()
    for number in range(len(builder.model.constraints)):
        builder.enter(number)
        if builder.is_absorbed[number] or is_unary(builder):
            continue
        rule = builder.rule
        is_sum = rule.relation != Relation.NONE and rule.relation != Relation.NE
        if not is_sum or rule.control != Control.ABSENT or len(builder.operands(0)) < SHORTEST_SUM:
            return False
        builder.sum.read(builder)
        longest = max(longest, len(builder.sum.summands))
        table_bits += bits_of_sum(builder) if is_new_sum(builder, counted) else 0.0
        if table_bits > MOST_BITS:
            return False
    return longest > 0 and table_bits <= BITS_PER_TERM * longest


def is_new_sum(builder: Builder, counted: Vec[int]) -> bool:
    """Two bounds on one sum share their partial sums."""
    digest = 0
    for summand in builder.sum.summands:
        digest += mix(mix(1, abs(summand.coefficient)), summand.variable * summand.variable)
    for known in counted:
        if known == digest:
            return False
    counted.push(digest)
    return True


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
