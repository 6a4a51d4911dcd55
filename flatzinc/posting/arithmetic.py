"""Posts the integer functions."""

from flatzinc.posting.builder import Builder
from flatzinc.reader.columns import Type
from solver.core.literal import NO_VIEW
from solver.native import entry
from solver.propagators.element import post_constant_element, post_element, post_literal_element
from solver.propagators.minimum import post_maximum, post_minimum
from solver.propagators.power import post_power
from solver.propagators.product import post_absolute, post_division, post_product


@entry
def post_abs(builder: Builder) -> None:
    post_absolute(builder.problem, builder.view(0), builder.view(1))


@entry
def post_times(builder: Builder) -> None:
    post_product(builder.problem, builder.view(0), builder.view(1), builder.view(2))


@entry
def post_div(builder: Builder) -> None:
    post_division(builder.problem, builder.view(0), builder.view(1), builder.view(2), NO_VIEW)


@entry
def post_mod(builder: Builder) -> None:
    post_division(builder.problem, builder.view(0), builder.view(1), NO_VIEW, builder.view(2))


@entry
def post_pow(builder: Builder) -> None:
    post_power(builder.problem, builder.view(0), builder.view(1), builder.view(2))


@entry
def post_extreme(builder: Builder) -> None:
    is_listed = builder.is_array(1)
    views = builder.views(1) if is_listed else builder.views_of(builder.joined(0, 2), 0)
    result = builder.view(0 if is_listed else 2)
    if builder.rule.variant > 0:
        post_minimum(builder.problem, result, views)
    else:
        post_maximum(builder.problem, result, views)


@entry
def post_item(builder: Builder) -> None:
    problem, index = builder.problem, builder.index(0, 1)
    items = builder.model.values[builder.first + 1]
    if not items.has_variables:
        post_constant_element(problem, index, builder.constants(1), builder.view(2))
    elif builder.rule.parameters[2].type == Type.BOOL:
        post_literal_element(problem, index, builder.literals(1), builder.literal(2))
    else:
        post_element(problem, index, builder.views(1), builder.view(2))
