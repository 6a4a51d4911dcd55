"""Posts the arithmetic functions."""

from solver.core.literal import NO_VIEW
from solver.loading.loader import Loader
from solver.model.constraint import Constraint, Kind
from solver.native import entry
from solver.propagators.minimum import post_maximum, post_minimum
from solver.propagators.power import post_power
from solver.propagators.product import post_absolute, post_division, post_product


@entry
def load_arithmetic(loader: Loader, function: Constraint) -> None:
    problem, views, kind = loader.problem, loader.operand_views(function), function.kind
    result, arguments = views[0], views.part(1, len(views) - 1)
    if kind == Kind.PRODUCT:
        post_product(problem, arguments[0], arguments[1], result)
    elif kind == Kind.QUOTIENT:
        post_division(problem, arguments[0], arguments[1], result, NO_VIEW)
    elif kind == Kind.REMAINDER:
        post_division(problem, arguments[0], arguments[1], NO_VIEW, result)
    elif kind == Kind.POWER:
        post_power(problem, arguments[0], arguments[1], result)
    elif kind == Kind.ABSOLUTE:
        post_absolute(problem, arguments[0], result)
    elif kind == Kind.MINIMUM:
        post_minimum(problem, result, arguments)
    else:
        post_maximum(problem, result, arguments)
