"""Posts the functions that choose among items."""

from solver.loading.loader import Loader
from solver.model.constraint import Constraint
from solver.native import entry
from solver.propagators.element import (
    post_constant_element,
    post_element,
    post_function,
    post_literal_element,
)


@entry
def load_element(loader: Loader, element: Constraint) -> None:
    model, problem = loader.model, loader.problem
    result, arguments = model.result_of(element), model.arguments_of(element)
    index, items = loader.view(arguments[0]), arguments.part(1, len(arguments) - 1)
    is_logical = model.is_boolean(result)
    for item in items:
        is_logical = is_logical and model.is_boolean(item)
    if is_logical:
        post_literal_element(problem, index, loader.literals(items), loader.literal(result))
    else:
        post_element(problem, index, loader.views(items), loader.view(result))


@entry
def load_lookup(loader: Loader, lookup: Constraint) -> None:
    views = loader.operand_views(lookup)
    post_constant_element(loader.problem, views[1], loader.model.constants_of(lookup), views[0])


@entry
def load_one_hot(loader: Loader, one_hot: Constraint) -> None:
    model = loader.model
    cases = loader.literals(model.arguments_of(one_hot))
    result = loader.view(model.result_of(one_hot))
    post_function(loader.problem, cases, model.constants_of(one_hot), result)
