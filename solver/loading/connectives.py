"""Posts the constraints over literals."""

from solver.core.literal import negate
from solver.loading.loader import Loader
from solver.model.constraint import Constraint, Kind
from solver.native import entry
from solver.propagators.at_most_one import post_at_most_one
from solver.propagators.boolean import parity_of, post_any, post_differ, post_none


@entry
def load_clause(loader: Loader, clause: Constraint) -> None:
    if loader.is_negated:
        post_none(loader.problem, loader.operand_literals(clause), loader.condition)
    else:
        post_any(loader.problem, loader.operand_literals(clause), loader.condition)


@entry
def load_at_most_one(loader: Loader, constraint: Constraint) -> None:
    literals = loader.operand_literals(constraint)
    post_at_most_one(loader.problem, literals)
    if constraint.kind == Kind.EXACTLY_ONE:
        loader.problem.post_clause(literals)


@entry
def load_parity(loader: Loader, parity: Constraint) -> None:
    problem, literals = loader.problem, loader.operand_literals(parity)
    if len(literals) == 2:
        second = negate(literals[1]) if loader.is_negated else literals[1]
        post_differ(problem, literals[0], second, loader.condition)
    elif not loader.is_negated:
        is_odd = parity_of(problem, literals)
        problem.implies(loader.condition, is_odd)
        if parity.is_reified:
            problem.implies(is_odd, loader.condition)
