"""The shape of the model, as the search uses it: the objective's terms, and neighbours."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.columns import Operand, variable_operand
from solver.core.arithmetic import saturating_product
from solver.core.literal import (
    LARGEST,
    View,
    is_mirrored,
    offset_of,
    variable_of,
    view_of,
)
from solver.native import Span, entry
from solver.propagators.terms import make_coefficients_positive, merge_terms
from solver.search.neighbourhoods import Neighbourhoods
from solver.search.state import Solver

LARGEST_SUM = 2**56


@entry
def expand_objective(builder: Builder, solver: Solver) -> int:
    """Substitute the equations that define the objective and its terms. Returns the constant."""
    problem, constant, size = builder.problem, 0, 0
    is_used = builder.is_absorbed
    is_used.reset(len(is_used), False)
    problem.add_term(1, solver.objective)
    for index in range(2**30):
        if index == len(problem.terms):
            break
        weight, view = problem.terms[index].coefficient, problem.terms[index].view
        number = builder.equations.get(variable_of(view)) - 1
        if number < 0 or is_used[number] or problem.width(view) <= 1:
            continue
        is_used[number] = True
        builder.enter(number)
        builder.sum.read(builder)
        factor, growth = multiplier(builder, weight, view)
        if factor != 0 and size + growth < LARGEST_SUM:
            size, constant = size + growth, constant + factor * builder.sum.bound
            for summand in builder.sum.summands:  # the term itself cancels when they are merged
                part = builder.view_of(variable_operand(summand.variable))
                is_itself = variable_of(part) == variable_of(view)
                if is_itself:
                    constant += weight * offset_of(view) - factor * summand.coefficient * offset_of(
                        part
                    )
                    problem.terms[index].coefficient = 0
                else:
                    problem.add_term(-factor * summand.coefficient, part)
    constant += merge_terms(problem)
    make_coefficients_positive(problem)
    solver.objective_terms.assign(problem.terms.all())
    problem.terms.clear()
    return constant


def multiplier(builder: Builder, weight: int, view: View) -> tuple[int, int]:
    """The multiple of the equation that has this term, or zero; and how large it can be."""
    factor = occurrences = 0
    size = abs(builder.sum.bound) + 1
    for summand in builder.sum.summands:
        part = builder.view_of(variable_operand(summand.variable))
        largest = max(-builder.problem.lower(part), builder.problem.upper(part)) + abs(
            offset_of(part)
        )
        size = min(
            size + min(saturating_product(abs(summand.coefficient), largest + 1), LARGEST_SUM),
            LARGEST_SUM,
        )
        if variable_of(part) == variable_of(view):
            occurrences += 1
            sign = 1 if is_mirrored(part) == is_mirrored(view) else -1
            factor = weight * sign * summand.coefficient if abs(summand.coefficient) == 1 else 0
    return factor if occurrences == 1 else 0, min(
        saturating_product(abs(weight), size), LARGEST_SUM
    )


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
def describe_graph(builder: Builder, decisions: Span[Operand], graph: Neighbourhoods) -> None:
    """With no decision variables given, they are all that MiniZinc did not introduce."""
    problem, model = builder.problem, builder.model
    graph.is_free.reset(problem.variable_count(), False)
    graph.is_free[builder.objective] = True
    for index in range(len(decisions) if len(decisions) else len(model.variables)):
        operand = decisions[index] if len(decisions) else variable_operand(index)
        variable = builder.variable_behind(operand)
        is_wanted = len(decisions) > 0 or not model.variables[index].is_introduced
        if is_wanted and not graph.is_free[variable] and not problem.is_fixed(view_of(variable)):
            graph.is_free[variable] = True
            graph.variables.push(variable)
    for constraint in model.constraints:
        graph.frontier.clear()
        for value in model.arguments_of(constraint):
            for operand in (
                model.operands_of(value) if value.has_variables else decisions.part(0, 0)
            ):
                variable = builder.variable_behind(operand)
                is_repeat = len(graph.frontier) > 0 and graph.frontier.last() == variable
                if (
                    variable != builder.objective
                    and not is_repeat
                    and not problem.is_fixed(view_of(variable))
                ):
                    graph.frontier.push(variable)
        graph.link(graph.frontier.all(), problem.thresholds.largest_link)
