"""The relaxation within the search, against enumeration, with the self-check."""

from collections import Counter
from random import Random

import pytest

from flatzinc import LazuliError, Status, solve
from solver.lp.pool import Kind
from solver.strategies import lp
from tests.fuzz.campaigns import solvable
from tests.fuzz.generate import draw_model, draw_options
from tests.fuzz.judge import fault
from tests.fuzz.shapes_lp import SHAPES, knapsacks
from tests.lp.corruption import attach_vandal
from tests.lp.relaxations import row_of


def drawn(shape, seed):
    random = Random(seed)
    model, expected = solvable(random, shape, lambda model: model.solutions(20_000))
    model.options = draw_options(random) | {"self_check": True, "lp": "on"}
    if random.random() < 0.7:
        model.options.pop("thresholds", None)
    return model, expected


def fault_of(shape, seed):
    model, expected = drawn(shape, seed)
    problem = fault(model, expected)
    return problem and f"{problem}, with {model.options}, in\n{model.text()}"


def after_each_build(monkeypatch, action):
    build = lp.build

    def building(driver, *arguments):
        yield from build(driver, *arguments)
        action(driver)

    monkeypatch.setattr(lp, "build", building)


@pytest.mark.parametrize("shape", [*SHAPES, draw_model], ids=lambda shape: shape.__name__)
def test_against_enumeration(shape):
    for seed in range(60):
        assert fault_of(shape, seed) == "", seed


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
def test_the_shapes_are_solved_and_cut(shape):
    totals = Counter()
    for seed in range(20):
        *_, final = solve(text=shape(Random(seed)).text(), lp="on", presolve="off")
        totals.update({name: final.statistics.get(name, 0) for name in ("lpIterations", "lpCuts")})
    assert totals["lpIterations"] > 0
    assert totals["lpCuts"] > 0


def test_garbage_in_the_simplex_changes_no_answer(monkeypatch):
    def vandalise(driver):
        attach_vandal(driver.solver.learner, driver.solver.lp.propagator, driver.engine.work)

    after_each_build(monkeypatch, vandalise)
    for seed in range(30):
        for shape in SHAPES:
            assert fault_of(shape, seed) == "", (shape.__name__, seed)


@pytest.mark.parametrize(("kind", "words"), [(Kind.MODEL, "a row"), (Kind.CUT, "a cut")])
def test_the_self_check_notices_a_wrong_row(kind, words, monkeypatch):
    def add_wrong_row(driver):
        lp.relaxation_of(driver).programme.pool.add(row_of({2: 1, 3: 2, 4: 3}, 0, 0), kind)

    after_each_build(monkeypatch, add_wrong_row)
    with pytest.raises(LazuliError, match=words):
        list(solve(text=knapsack_text(12), lp="on", self_check=True))


def knapsack_text(items, annotation=""):
    random = Random(items)
    weights = [random.randint(100, 999) for _ in range(items)]
    profits = [weight + random.randint(50, 150) for weight in weights]
    names = ", ".join(f"x{item}" for item in range(items))
    return (
        "".join(f"var 0..1: x{item} :: output_var;\n" for item in range(items))
        + f"var 0..{sum(profits)}: profit;\n"
        + f"constraint int_lin_le({weights}, [{names}], {sum(weights) // 2});\n"
        + f"constraint int_lin_eq({[*profits, -1]}, [{names}, profit], 0);\n"
        + f"solve {annotation.format(names)} maximize profit;\n"
    )


def test_auto_proves_a_knapsack_with_no_flag_and_reproducibly():
    runs = [list(solve(text=knapsack_text(60), time_limit=60_000))[-1] for _ in range(2)]
    assert runs[0].status == Status.OPTIMAL
    assert runs[0].statistics["lpBound"] >= runs[0].objective
    for name in ("nodes", "lpIterations", "lpCuts"):
        assert runs[0].statistics[name] == runs[1].statistics[name] > 0


def test_pruning_keeps_the_order_of_an_annotated_search():
    text = knapsack_text(18, ":: int_search([{}], input_order, indomain_max, complete)")
    *pruned, final = solve(text=text, lp="on", all_solutions=True)
    *plain, unpruned = solve(text=text, lp="off", all_solutions=True)
    rows = [[result.values[f"x{item}"] for item in range(18)] for result in pruned]
    assert len(rows) > 1
    assert rows == sorted(rows, reverse=True)
    assert (pruned[0].values, pruned[-1].values) == (plain[0].values, plain[-1].values)
    assert final.statistics["failures"] < unpruned.statistics["failures"]


def test_a_short_run_builds_no_relaxation():
    *_, final = solve(text=knapsacks(Random(0)).text(), free_search=True)
    assert "lpSolves" not in final.statistics
