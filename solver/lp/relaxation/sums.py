"""Rows for sums, connectives and membership, under their conditions."""

from solver.core.arithmetic import clamp, divide_up
from solver.core.literal import FALSE, NONE, TRUE, Literal, negate
from solver.lp.relaxation.writer import WIDEST_ROW, Writer
from solver.model.constraint import Constraint, Kind
from solver.model.domains import ENDLESS
from solver.native import entry


def negated_condition(writer: Writer, constraint: Constraint) -> Literal:
    """The literal that implies the constraint's negation."""
    return negate(writer.literal(constraint.condition)) if constraint.is_reified else FALSE


@entry
def write_sum(writer: Writer, constraint: Constraint) -> None:
    holds, fails = writer.literal(constraint.condition), negated_condition(writer, constraint)
    coefficients, bound = writer.model.constants_of(constraint), constraint.parameter
    writer.start()
    for index, operand in enumerate(writer.model.operands_of(constraint)):
        writer.add(coefficients[index], operand)
    comparison = comparison_literal(writer, constraint)
    if comparison != NONE:
        writer.imply(holds, comparison)
        writer.imply(fails, negate(comparison))
    elif constraint.kind == Kind.INEQUALITY:
        writer.at_most(bound, holds)
        writer.at_least(bound + 1, fails)
    else:
        writer.equal_to(bound, holds if constraint.kind == Kind.EQUATION else fails)


def comparison_literal(writer: Writer, constraint: Constraint) -> Literal:
    """The literal for the sum being written if that has one column; otherwise NONE."""
    is_unary = len(writer.total.support) == 1 and not constraint.is_unconditional()
    if not is_unary or not writer.is_exact() or abs(constraint.parameter) >= WIDEST_ROW:
        return NONE
    column, bound = writer.total.support[0], constraint.parameter - writer.constant
    coefficient = writer.total.coefficients[column]
    if coefficient == 0:
        return NONE
    if constraint.kind == Kind.INEQUALITY:
        if coefficient > 0:
            return negate(writer.column_reaches(column, bound // coefficient + 1))
        return writer.column_reaches(column, divide_up(bound, coefficient))
    equality = FALSE if bound % coefficient else writer.column_equals(column, bound // coefficient)
    return equality if constraint.kind == Kind.EQUATION or equality == NONE else negate(equality)


@entry
def write_connective(writer: Writer, constraint: Constraint) -> None:
    holds, fails = writer.literal(constraint.condition), negated_condition(writer, constraint)
    literals = writer.model.operands_of(constraint)
    writer.start()
    for literal in literals:
        writer.add(1, literal)
    if constraint.kind == Kind.CLAUSE:
        writer.at_least(1, holds)
        for literal in literals:
            writer.imply(fails, negate(writer.literal(literal)))
    elif constraint.kind == Kind.AT_MOST_ONE:
        writer.at_most(1, holds)
    elif constraint.kind == Kind.EXACTLY_ONE:
        writer.equal_to(1, holds)
    elif len(literals) == 2:
        writer.equal_to(1, holds)
        writer.start_difference(literals[0], literals[1])
        writer.equal_to(0, fails)


@entry
def write_membership(writer: Writer, constraint: Constraint) -> None:
    holds, fails = writer.literal(constraint.condition), negated_condition(writer, constraint)
    subject, ends = writer.model.operands_of(constraint)[0], writer.model.constants_of(constraint)
    writer.start()
    for index in range(0, len(ends), 2):
        first = clamp(ends[index], -ENDLESS, ENDLESS)
        last = clamp(ends[index + 1], -ENDLESS, ENDLESS)
        if first == last:
            writer.add_literal(1, writer.equals(subject, first))
        else:
            writer.add_literal(1, writer.reaches(subject, first))
            writer.add_literal(-1, writer.reaches(subject, last + 1))
    writer.add_literal(-1, holds)
    if fails == negate(holds):
        writer.equal_to(0, TRUE)
    else:
        writer.at_least(0, TRUE)
