"""Posts the Boolean builtins."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.call import Relation
from solver.core.literal import Literal, negate
from solver.native import Span, entry
from solver.propagators.boolean import parity_of, post_any, post_differ, post_none


def post_disjunction(builder: Builder, literals: Span[Literal], is_negated: bool) -> None:
    if is_negated != builder.is_negated:
        post_none(builder.problem, literals, builder.condition)
    else:
        post_any(builder.problem, literals, builder.condition)


def negate_from(literals: Span[Literal], start: int) -> None:
    for index in range(start, len(literals)):
        literals[index] = negate(literals[index])


@entry
def post_clause(builder: Builder) -> None:
    literals = builder.literals_of(builder.joined(0, 2))
    negate_from(literals, len(builder.operands(0)))
    post_disjunction(builder, literals, is_negated=False)


@entry
def post_junction(builder: Builder) -> None:
    literals = builder.literals_of(builder.joined(0, builder.arity))
    is_conjunction = builder.rule.variant == 1
    if is_conjunction:
        negate_from(literals, 0)
    post_disjunction(builder, literals, is_negated=is_conjunction)


@entry
def post_pair(builder: Builder) -> None:
    first, second, relation = builder.literal(0), builder.literal(1), builder.rule.relation
    if relation <= Relation.NE:
        must_differ = (relation == Relation.NE) != builder.is_negated
        post_differ(
            builder.problem, first, second if must_differ else negate(second), builder.condition
        )
        return
    if relation == Relation.GE or relation == Relation.LT:
        first, second = second, first
    at_most = builder.scratch.take_literals(2)
    at_most[0], at_most[1] = negate(first), second
    post_disjunction(
        builder, at_most, is_negated=relation == Relation.LT or relation == Relation.GT
    )


@entry
def post_odd(builder: Builder) -> None:
    parity = parity_of(builder.problem, builder.literals(0))
    builder.problem.implies(builder.condition, negate(parity) if builder.is_negated else parity)
