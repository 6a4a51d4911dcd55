"""When `--linear-extension auto` makes partial sums."""

from flatzinc.constraints.call import Control, Relation
from flatzinc.posting.builder import Builder
from solver.native import entry

SHORTEST_SUM = 12
MOST_SUMS = 4


@entry
def suits_partial_sums(builder: Builder, is_free_search: bool) -> bool:
    """They pay when the search walks in a known order through a few long sums, and nothing else:
    nogoods then act as the table of a dynamic program."""
    if builder.problem.search_ranks.count == 0:
        return False
    sums = 0
    for number in range(len(builder.model.constraints)):
        if builder.is_absorbed[number]:
            continue
        builder.enter(number)
        rule = builder.rule
        is_sum = rule.relation != Relation.NONE and rule.relation != Relation.NE
        if not is_sum or rule.control != Control.ABSENT or len(builder.operands(0)) < SHORTEST_SUM:
            return False
        sums += 1
    return sums <= MOST_SUMS
