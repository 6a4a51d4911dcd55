"""Posts all_different and its relatives."""

from solver.loading.loader import Loader
from solver.model.constraint import Constraint, Kind
from solver.native import entry
from solver.propagators.all_different import (
    post_all_different,
    post_all_different_except,
    post_inverse,
)
from solver.propagators.circuit import post_circuit


@entry
def load_all_different(loader: Loader, constraint: Constraint) -> None:
    post_all_different(loader.problem, loader.operand_views(constraint), constraint.consistency)


@entry
def load_all_different_except(loader: Loader, constraint: Constraint) -> None:
    post_all_different_except(
        loader.problem, loader.operand_views(constraint), constraint.parameter
    )


@entry
def load_inverse(loader: Loader, inverse: Constraint) -> None:
    post_inverse(
        loader.problem, loader.column_views(inverse, 0, 2), loader.column_views(inverse, 1, 2)
    )


@entry
def load_circuit(loader: Loader, circuit: Constraint) -> None:
    post_circuit(loader.problem, loader.operand_views(circuit), circuit.kind == Kind.SUBCIRCUIT)
