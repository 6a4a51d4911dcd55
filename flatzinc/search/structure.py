"""The shape of the model, as the search uses it: the objective's terms, and neighbours."""

from flatzinc.instance.locator import Locator
from flatzinc.reader.columns import FlatModel, Operand, index_of, is_variable, variable_operand
from flatzinc.translation.translator import variable_reference
from solver.core.literal import (
    LARGEST,
    View,
    is_mirrored,
    offset_of,
    variable_of,
    view_of,
)
from solver.model.objective import Expansion
from solver.model.reference import reference_to
from solver.native import Span, entry
from solver.propagators.terms import make_coefficients_positive, merge_terms
from solver.search.neighbourhoods import Neighbourhoods
from solver.search.state import Solver


@entry
def place_objective_terms(locator: Locator, expansion: Expansion, solver: Solver) -> int:
    """Returns the constant that, with the terms, adds up to the objective."""
    problem = locator.problem
    expansion.expand(locator.model)
    for summand in expansion.objective.summands:
        problem.add_term(summand.coefficient, locator.view(reference_to(summand.variable)))
    constant = merge_terms(problem) - expansion.objective.bound
    make_coefficients_positive(problem)
    solver.objective_terms.assign(problem.terms.all())
    problem.terms.clear()
    return constant


@entry
def prefer_cheap_values(solver: Solver) -> None:
    """Start each term of the objective at its better end."""
    for term in solver.objective_terms:
        set_phase(solver, term.view, max(solver.engine.lower(term.view), -LARGEST // 2))


@entry
def set_phase(solver: Solver, view: View, value: int) -> None:
    engine = solver.engine
    value = max(engine.lower(view), min(value, engine.upper(view))) - offset_of(view)
    engine.phases[variable_of(view)] = -value if is_mirrored(view) else value


@entry
def describe_graph(
    locator: Locator,
    flat: FlatModel,
    decisions: Span[Operand],
    solver: Solver,
    graph: Neighbourhoods,
) -> None:
    """It may run in any thread, and so reads only that thread's solver and what nobody changes.

    With no decision variables given, they are all that MiniZinc did not introduce.
    """
    engine, model = solver.engine, locator.model
    engine.scratch.used = 0
    objective = variable_of(solver.objective)
    is_listed = engine.scratch.take(engine.variable_count())
    is_listed[objective] = True
    for index in range(len(decisions) if len(decisions) else len(flat.variables)):
        operand = decisions[index] if len(decisions) else variable_operand(index)
        if is_variable(operand) and (len(decisions) > 0 or not flat.variables[index].is_introduced):
            variable = locator.variable_behind(engine, variable_reference(index_of(operand)))
            if not is_listed[variable] and not engine.is_fixed(view_of(variable)):
                is_listed[variable] = True
                graph.variables.push(variable)
    for constraint in model.constraints:
        operands, count = model.operands_of(constraint), 0
        linked = engine.scratch.take(len(operands) + 1)
        for place in range(len(linked)):
            reference = operands[place] if place < len(operands) else constraint.condition
            variable = locator.variable_behind(engine, reference)
            is_repeat = count > 0 and linked[count - 1] == variable
            linked[count] = variable
            is_open = variable != objective and not engine.is_fixed(view_of(variable))
            count += is_open and not is_repeat
        graph.link(linked.part(0, count), engine.thresholds.largest_link)
        engine.scratch.used -= 1
