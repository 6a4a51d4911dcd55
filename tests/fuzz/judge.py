"""Holds Lazuli's answers against the right ones, and shrinks a model that it gets wrong."""

import copy
import itertools
from dataclasses import replace

from flatzinc import LazuliError, Status, solve
from solver.thresholds import lowered
from tests.fuzz.model import names_in

MOST_SOLUTIONS = 400  # that are enumerated; of more, only these are checked


def fault(model, expected, **extra):
    """What is wrong with Lazuli's answer, given all the solutions; or nothing."""
    options = {"all_solutions": True, "time_limit": 20_000, **model.options, **extra}
    wanted = {model.shown(values) for values in expected}
    if not model.objective and not options["all_solutions"]:
        options["num_solutions"] = 1
    elif not model.objective and len(wanted) > MOST_SOLUTIONS:
        options["num_solutions"] = MOST_SOLUTIONS // 4
    try:
        with lowered(options.pop("thresholds", {})):
            *results, final = solve(text=model.text(), **options)
    except LazuliError as error:
        return str(error)
    found = [model.shown(result.values) for result in results]
    if len(set(found)) < len(found):
        return "a solution was repeated"
    if not set(found) <= wanted:
        return "a solution is wrong"
    if not wanted:
        return "" if final.status == Status.UNSATISFIABLE else f"{final.status}, with no solution"
    if model.objective:
        return optimisation_fault(model, expected, results, final)
    if "num_solutions" in options:
        return "" if len(found) == options["num_solutions"] else "solutions are missing"
    return (
        ""
        if len(found) == len(wanted) and final.status == Status.ALL_SOLUTIONS
        else "solutions are missing"
    )


def optimisation_fault(model, expected, results, final):
    sign = 1 if model.goal == "minimize" else -1
    best = min(sign * values[model.objective] for values in expected)
    objectives = [sign * result.objective for result in results]
    if any(later >= earlier for earlier, later in itertools.pairwise(objectives)):
        return "a solution does not improve"
    if any(
        sign * result.statistics.get("objectiveBound", sign * best) > best for result in results
    ):
        return "a bound cuts off the optimum"
    if final.status != Status.OPTIMAL or objectives[-1] != best:
        return f"{final.status} at {final.objective}, but the optimum is {sign * best}"
    return ""


def simpler(model):
    for index in range(len(model.constraints)):
        yield replace(model, constraints=model.constraints[:index] + model.constraints[index + 1 :])
    for name in model.options:
        yield replace(
            model, options={key: value for key, value in model.options.items() if key != name}
        )
    if model.annotation:
        yield replace(model, annotation="")
    if model.objective:
        domains = {
            name: domain for name, domain in model.domains.items() if name != model.objective
        }
        outputs = [name for name in model.outputs if name != model.objective]
        yield replace(
            model, domains=domains, outputs=outputs, goal="satisfy", objective="", definition=[]
        )
    constraints = model.constraints + model.objective_constraint()
    used = names_in([names_in(arguments) for _, arguments, _ in constraints])
    for name, domain in model.domains.items():
        if name not in used and not model.annotation:
            rest = {key: value for key, value in model.domains.items() if key != name}
            yield replace(
                model, domains=rest, outputs=[key for key in model.outputs if key != name]
            )
        for value in (
            domain if name[0] == "x" and name != model.objective and len(domain) > 1 else ()
        ):
            yield replace(model, domains=model.domains | {name: [v for v in domain if v != value]})


def shrink(model, is_wrong):
    model = copy.deepcopy(model)
    while smaller := next(filter(is_wrong, simpler(model)), None):
        model = smaller
    return model
