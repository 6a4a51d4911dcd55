"""Hands the model's branching to the solver."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.columns import Operand, index_of, is_variable
from flatzinc.search.structure import set_phase
from solver.core.literal import at_least, bare, is_mirrored, minus
from solver.native import Span, entry
from solver.propagators.values import encode, is_encodable
from solver.search.annotation import ValueChoice, VariableChoice
from solver.search.state import Solver


@entry
def add_branching(
    builder: Builder,
    solver: Solver,
    operands: Span[Operand],
    degrees: Span[int],
    variables: VariableChoice,
    values: ValueChoice,
) -> None:
    problem, count = builder.problem, 0
    builder.scratch.used = 0
    views = builder.scratch.take_views(len(operands))
    own_degrees = builder.scratch.take(len(operands))
    prefers_high = (
        values == ValueChoice.INDOMAIN_MAX or values == ValueChoice.INDOMAIN_REVERSE_SPLIT
    )
    for operand in operands:
        if not is_variable(operand):
            continue
        view = views[count] = builder.view_of(operand)
        own_degrees[count] = degrees[index_of(operand)] if len(degrees) else 0
        count += 1
        if values >= ValueChoice.INDOMAIN_MIDDLE and is_encodable(problem, view):
            encode(problem, view)
        if prefers_high:
            set_phase(solver, view, problem.upper(view))
    solver.annotation.add_group(views.part(0, count), own_degrees, variables, values)
    if variables == VariableChoice.DOM_W_DEG:
        solver.annotation.failures.resize(problem.variable_count())


@entry
def favour_annotated(solver: Solver, activity: float) -> None:
    engine = solver.engine
    for item in solver.annotation.items:
        view = bare(minus(item.view) if is_mirrored(item.view) else item.view)
        if not engine.is_fixed(view):
            middle = (engine.lower(view) + engine.upper(view) + 1) >> 1
            solver.activity.favour(engine, at_least(view, middle), activity)
