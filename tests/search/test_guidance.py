import pytest

from flatzinc import LazuliError, Status, solve
from tests.helpers import final, golomb, knapsack, listed, queens, variables

HEURISTICS = """
def middle(domains):
    return {name: (domain.min + domain.max) // 2 for name, domain in domains.items()}
def sevens(domains):
    return {name: 7 for name, domain in domains.items() if 7 in domain.values()}
def nonsense(domains):
    return {name: -10**30 for name in domains}
def broken(domains):
    return 1 / 0
def misnamed(domains):
    return {"nobody": 1}
"""
NAMES, LOOSE = variables(3, "0..9")


@pytest.fixture
def heuristics(tmp_path):
    (tmp_path / "advice.py").write_text(HEURISTICS)
    return tmp_path / "advice.py"


@pytest.mark.parametrize("when", ["start", "always"])
def test_a_value_heuristic_is_followed(heuristics, when):
    result = final(
        LOOSE + "solve satisfy;", value_heuristic=f"{heuristics}:sevens", value_heuristic_when=when
    )
    assert list(result.values.values()) == [7, 7, 7]


@pytest.mark.parametrize("when", ["start", "always"])
@pytest.mark.parametrize("name", ["middle", "nonsense"])
def test_bad_advice_changes_no_answer(heuristics, name, when):
    options = {"value_heuristic": f"{heuristics}:{name}", "value_heuristic_when": when}
    assert final(queens(6), all_solutions=True, **options).statistics["solutions"] == 4
    assert final(golomb(6), **options).objective == 17


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("broken", "ZeroDivisionError at advice.py, line 9"),
        ("misnamed", "nobody"),
        ("absent", "absent"),
    ],
)
def test_a_failing_heuristic_is_reported(heuristics, name, words):
    with pytest.raises(LazuliError, match=words):
        final(queens(4), value_heuristic=f"{heuristics}:{name}")


def test_a_warm_start_keeps_what_it_can():
    text = f"{LOOSE}constraint int_lt(x1, x2); solve :: warm_start({listed(NAMES)}, [4, 8, 3]) satisfy;"
    assert final(text).values == {"x0": 4, "x1": 8, "x2": 9}


def test_set_search_decides_members_in_order():
    text = "var set of 1..4: s :: output_var; constraint set_card(s, 2); solve :: set_search([s], input_order, {}, complete) satisfy;"
    assert final(text.format("indomain_max")).values == {"s": {3, 4}}
    assert final(text.format("indomain_min")).text == "s = {1, 2};\n"


def test_a_restart_annotation_is_obeyed():
    restarting = golomb(7).replace("solve", "solve :: restart_constant(5)")
    assert final(restarting).statistics["restarts"] > final(golomb(7)).statistics["restarts"] == 0


def test_a_wide_objective_is_not_crawled_through():
    text = """var 0..1000000000: x; var 0..1000000000: y; constraint int_lin_le([3, -2], [x, y], 5);
        solve :: int_search([x, y], input_order, indomain_min, complete) maximize x;"""
    result = final(text)
    assert (result.objective, result.statistics["solutions"] < 200) == (666_666_668, True)


def test_free_search_is_reproducible():
    runs = [
        [
            (r.text, r.statistics["failures"])
            for r in solve(text=golomb(8), free_search=True, random_seed=5)
        ]
        for _ in range(2)
    ]
    assert runs[0] == runs[1]


def test_cores_raise_the_bound_of_a_sum():
    names, text = variables(60, "0..1")
    for first in range(0, 60, 3):
        text += f"constraint int_lin_le([-1, -1, -1], {listed(names[first : first + 3])}, -2);\n"
    text = f"var 0..60: cost;\n{text}constraint int_lin_eq({[1] * 60 + [-1]}, {listed([*names, 'cost'])}, 0);"
    result = final(text + "solve minimize cost;", optimiser="core")
    assert (result.status, result.statistics["objectiveBound"]) == (Status.OPTIMAL, 40)
    assert result.statistics["failures"] < 2000


def test_lookahead_takes_the_side_with_the_better_bound():
    names, text = variables(8, "1..2")
    for name in names:
        text += f"var 1..9: c{name}; constraint array_int_element({name}, [9, 1], c{name});\n"
    costs = listed([*("c" + name for name in names), "cost"])
    text += f"var 0..99: cost; constraint int_lin_le({[1] * 8 + [-1]}, {costs}, 0);"
    text += (
        f"solve :: int_search({listed(names)}, input_order, indomain_min, complete) minimize cost;"
    )
    plain, ahead = (next(solve(text=text, lookahead=switch)).values for switch in ("off", "on"))
    assert (set(plain.values()), set(ahead.values())) == ({1}, {2})


@pytest.mark.parametrize(
    "options", [{"lns": "on"}, {"lookahead": "on"}, {"optimiser": "core"}], ids=str
)
def test_each_part_of_the_mix_stays_complete(options):
    text, optimum = knapsack(18)
    result = final(text, **options)
    assert (result.status, result.objective) == (Status.OPTIMAL, optimum)


def test_an_unsatisfiable_core_leaves_out_the_innocent():
    result = final("""var 0..9: x; var bool: low; var bool: odd; var bool: high;
        constraint int_le_reif(x, 3, low); constraint set_in_reif(x, {1, 3, 5, 7}, odd);
        constraint int_le_reif(6, x, high); constraint fzn_assume([low, odd, high]); solve satisfy;""")
    assert (result.status, result.core) == (Status.UNSATISFIABLE, ["low", "high"])


def test_on_restart_passes_each_solution_to_the_next_until_it_is_marked_complete():
    text = """var 0..9: x :: output_var; var 0..9: last; var 1..5: status; var bool: first; var bool: later; var bool: done;
        constraint fzn_on_restart_status(status); constraint fzn_on_restart_sol_int(x, last);
        constraint int_eq_reif(status, 1, first); constraint bool_not(first, later);
        constraint int_eq_imp(x, 1, first); constraint int_lin_eq_imp([1, -1], [x, last], 2, later);
        constraint int_le_reif(7, x, done); constraint fzn_on_restart_complete(done); solve satisfy;"""
    *solutions, _ = solve(text=text, all_solutions=True)
    assert [result.values["x"] for result in solutions] == [1, 3, 5, 7]


def test_neighbourhoods_get_their_turn_beside_a_fixed_search(capsys):
    final(golomb(12), lns="on", verbose=True, num_solutions=25, time_limit=3000)
    assert " lns " in capsys.readouterr().err
