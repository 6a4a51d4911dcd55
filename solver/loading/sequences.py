"""Posts the constraints that list or order the values of an array."""

from solver.loading.loader import Loader
from solver.model.constraint import Constraint
from solver.native import entry
from solver.propagators.ordering import (
    post_first_maximum,
    post_lexicographic,
    post_value_precedence,
)
from solver.propagators.regular import post_regular
from solver.propagators.table import post_table, table_holds


@entry
def load_table(loader: Loader, table: Constraint) -> None:
    problem, views = loader.problem, loader.operand_views(table)
    cells = loader.model.constants_of(table)
    if table.is_unconditional():
        post_table(problem, views, cells)
    elif not loader.is_negated:
        has_row = table_holds(problem, views, cells)
        problem.implies(loader.condition, has_row)
        if table.is_reified:
            problem.implies(has_row, loader.condition)


@entry
def load_automaton(loader: Loader, automaton: Constraint) -> None:
    start, accepts, moves = loader.model.automaton_of(automaton)
    post_regular(loader.problem, loader.operand_views(automaton), moves, start, accepts)


@entry
def load_lex_less(loader: Loader, constraint: Constraint) -> None:
    low, high = loader.column_views(constraint, 0, 2), loader.column_views(constraint, 1, 2)
    post_lexicographic(loader.problem, low, high, constraint.is_strict)


@entry
def load_value_precedence(loader: Loader, constraint: Constraint) -> None:
    chain = loader.model.constants_of(constraint)
    post_value_precedence(loader.problem, chain, loader.operand_views(constraint))


@entry
def load_arg_max(loader: Loader, function: Constraint) -> None:
    views = loader.operand_views(function)
    post_first_maximum(loader.problem, views.part(1, len(views) - 1), views[0])
