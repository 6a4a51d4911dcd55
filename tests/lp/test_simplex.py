import math
import random
import re
import sys

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from bench import simplex as yardstick
from solver.lp.simplex import NO_LIMIT, Place, Simplex, Status
from solver.native import deep_copy, release, span_of
from tests.helpers import run
from tests.lp.programmes import KINDS, Programme, vec_of, written


def optimum_by_highs(programme):
    rows = LinearConstraint(programme.matrix, *programme.sides.T)
    bounds = Bounds(programme.low, programme.high)
    result = milp(programme.costs, constraints=rows, bounds=bounds, options={"presolve": False})
    assert result.status in (0, 2)
    return result.fun


def check_certificate(programme):
    """The optimum, or None. Primal and dual solutions prove it, or else a ray."""
    status = programme.solve()
    if status == Status.INFEASIBLE:
        assert programme.bound_from(programme.ray(), 0) > 0
        return None
    assert status == Status.OPTIMAL
    values, slack = programme.values(), 1e-3 if programme.kind == "wide" else 1e-5
    assert all(programme.low - slack <= values)
    assert all(values <= programme.high + slack)
    assert all(programme.sides[:, 0] - slack <= programme.matrix @ values)
    assert all(programme.matrix @ values <= programme.sides[:, 1] + slack)
    optimum = pytest.approx(programme.lp.objective(), rel=1e-7, abs=slack)
    assert programme.costs @ values == optimum
    assert programme.bound_from(programme.duals(), programme.costs) == optimum
    return optimum


@pytest.mark.parametrize("kind", KINDS)
def test_it_agrees_with_highs_before_and_after_changes(kind):
    outcomes = set()
    for seed in range(200):
        programme = Programme(kind, seed)
        for _ in range(3):
            optimum = check_certificate(programme)
            assert optimum_by_highs(programme) == optimum, seed
            outcomes.add(optimum is None)
            programme.change()
        release(programme.lp)
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", KINDS)
def test_larger_programmes_stay_right_over_many_changes(kind):
    for seed in range(4):
        programme = Programme(kind, seed, size=200)
        for _ in range(100):
            check_certificate(programme)
            programme.change()


def solved_programmes(kind="plain"):
    for seed in range(60):
        programme = Programme(kind, seed)
        if programme.solve() == Status.OPTIMAL:
            yield programme


@pytest.mark.parametrize("limit", ["iterations", "work", "cutoff"])
def test_an_unfinished_solve_gives_a_bound_and_can_go_on(limit):
    stopped = 0
    for seed in range(60):
        programme = Programme("plain", seed)
        lp, optimum = programme.lp, optimum_by_highs(programme)
        status = lp.solve(
            2 if limit == "iterations" else NO_LIMIT,
            3000 if limit == "work" else NO_LIMIT,
            optimum - 5 if limit == "cutoff" else math.inf,
        )
        stopped += status == (Status.CUTOFF if limit == "cutoff" else Status.LIMIT)
        bound = programme.bound_from(programme.duals(), programme.costs)
        assert lp.objective() - 1e-6 <= bound <= optimum + 1e-6
        assert limit != "cutoff" or bound > optimum - 5
        assert limit != "iterations" or lp.iterations <= 2
        assert check_certificate(programme) == optimum
    assert stopped > 30


def test_reduced_costs_places_and_inverse_rows_fit_the_basis():
    for programme in solved_programmes("badly scaled"):
        lp, columns = programme.lp, range(len(programme.costs))
        reduced = [lp.reduced_cost(column) for column in columns] / programme.units
        expected = programme.costs - programme.duals() @ programme.matrix
        assert reduced == pytest.approx(expected, abs=1e-6)
        places = np.array([lp.place(column) for column in columns])
        for place, bounds in ((Place.AT_LOW, programme.low), (Place.AT_HIGH, programme.high)):
            assert programme.values()[places == place] == pytest.approx(bounds[places == place])
        (basic,) = (places == Place.BASIC).nonzero()
        for column in basic.tolist():
            multipliers = written(lp.write_inverse_row, column) * programme.row_units
            combined = multipliers @ programme.matrix * programme.units[column]
            assert combined[basic] == pytest.approx(1.0 * (basic == column), abs=1e-6)


def test_weights_stay_those_of_steepest_edge_as_rows_come_and_go():
    for programme in solved_programmes():
        for _ in range(5):
            programme.change()
            programme.solve()
        for variable in programme.lp.state.basic.to_list():
            weight = programme.lp.state.weight[variable]
            assert weight == pytest.approx(programme.lp.invert_row(variable), rel=1e-3)


def test_restoring_needs_no_pivot_and_fails_once_the_rows_have_changed():
    for programme in solved_programmes():
        lp, optimum = programme.lp, programme.lp.objective()
        bounds = programme.low.copy(), programme.high.copy()
        lp.save()
        for column in range(min(4, len(programme.costs))):
            programme.high[column] = programme.low[column]
            lp.set_bounds(column, float(programme.low[column]), float(programme.low[column]))
            check_certificate(programme)
            assert lp.restore()
            programme.low[:], programme.high[:] = bounds
            pivots = lp.iterations
            assert check_certificate(programme) == optimum
            assert lp.iterations == pivots
        programme.add_row()
        assert not lp.restore()


def test_costs_can_change():
    for programme in solved_programmes():
        programme.costs[0] = -50
        programme.lp.set_cost(0, -50.0)
        assert check_certificate(programme) == optimum_by_highs(programme)


def test_a_singular_basis_is_repaired():
    for programme in solved_programmes("degenerate"):
        lp, optimum = programme.lp, programme.lp.objective()
        chosen = programme.draw.permutation(len(lp.state.position)) < lp.row_count()
        lp.state.position.to_array()[:] = chosen - 1
        lp.state.weight.reset(len(chosen), 0.0)
        lp.invalidate()
        assert check_certificate(programme) == optimum


def test_a_copy_goes_its_own_way_with_the_same_work():
    programme = Programme("plain", 3, size=60)
    programme.lp.solve(3, NO_LIMIT, math.inf)
    copy = deep_copy(programme.lp)
    programme.solve()
    expected = programme.lp.objective(), programme.lp.work()
    release(programme.lp)
    programme.lp = copy
    programme.solve()
    assert (copy.objective(), copy.work()) == expected


def test_a_solve_with_nothing_to_do_costs_next_to_nothing():
    lp = yardstick.load(yardstick.facility_location(random.Random(1)))
    lp.solve(NO_LIMIT, NO_LIMIT, math.inf)
    unused = next(column for column in range(30, 99) if lp.place(column) == Place.AT_LOW)
    work = lp.work()
    lp.set_bounds(unused, 0.0, 0.0)
    assert lp.solve(NO_LIMIT, NO_LIMIT, math.inf) == Status.OPTIMAL
    assert lp.work() - work < 200


def test_no_numbers_make_it_fail_or_loop():
    draw, statuses = random.Random(5), set()

    def number():
        if draw.random() < 0.1:
            return draw.choice([math.nan, math.inf, -math.inf, 0.0, 1e308, 5e-324])
        return draw.choice([-1, 1]) * 10 ** draw.uniform(-spread, spread)

    for _ in range(1500):
        lp, count, spread = Simplex(), draw.randint(1, 12), draw.choice([3, 10, 25])
        for _ in range(count):
            lp.add_column(number(), -abs(number()), number())
        for _ in range(draw.randint(1, 10)):
            columns = draw.sample(range(count), draw.randint(0, count))
            values = vec_of(float, [number() for _ in columns])
            lp.add_row(span_of(columns), values.all(), -abs(number()), abs(number()))
            lp.set_bounds(draw.randrange(count), -abs(number()), abs(number()))
            statuses.add(lp.solve(NO_LIMIT, NO_LIMIT, draw.choice([math.inf, number()])))
        release(lp)
    assert statuses == set(Status)


@pytest.mark.parametrize("family", yardstick.FAMILIES)
def test_the_yardstick_agrees_with_highs_in_about_as_many_pivots(family, monkeypatch):
    monkeypatch.setattr(yardstick, "WARM_SOLVES", 30)
    draw = random.Random(2)
    programme = yardstick.FAMILIES[family](draw)
    steps = [[], *yardstick.plan_dives(programme, draw)]
    ours, theirs = yardstick.run_ours(programme, steps), yardstick.run_highs(programme, steps)
    assert ours.objectives == pytest.approx(theirs.objectives)
    assert ours.pivots < 1.5 * theirs.pivots


TRACE = """
from tests.lp.programmes import *
for kind in KINDS:
    programme = Programme(kind, 7)
    for _ in range(4):
        print(programme.solve(), programme.lp.objective().hex(), programme.lp.work())
        programme.change()
"""


def test_the_interpreter_pivots_exactly_as_machine_code_does():
    compiled, interpreted = (
        run(sys.executable, "-c", TRACE, LAZULI_MODE=mode).stdout
        for mode in ("compiled", "interpreted")
    )
    assert len(compiled.splitlines()) == 4 * len(KINDS)
    assert compiled == interpreted


def test_the_dense_loops_are_vectorised():
    script = (
        "from solver.native.compiler.unit import *\n"
        "for name in ('dual', 'simplex'): print(assembly_of('solver.lp.' + name), end='\\0')"
    )
    dual, simplex, _ = run(sys.executable, "-c", script, LAZULI_MODE="compiled").stdout.split("\0")
    assert re.search(r"subpd|fsub(\.2d|\s+v)", dual)
    assert re.search(r"divpd|fdiv(\.2d|\s+v)", simplex)
