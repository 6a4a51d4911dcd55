import math
import random

import pytest

from bench import simplex as yardstick
from solver.lp.exact import ExactRow
from solver.lp.pool import CUT_PATIENCE, REFUSED, Kind
from solver.lp.rows import LARGEST_SUM
from solver.native import Vec, deep_copy, release, span_of
from tests.lp.programmes import vec_of
from tests.lp.relaxations import Relaxation, admits, row_of, small_relaxation, terms_of

GARBAGE = [math.nan, math.inf, -math.inf, 1e308, -1e308, 5e-324, 0.0, 1.0, -0.5]


def least_sum(row, bounds):
    return sum(min(a * bound for bound in bounds[column]) for column, a in terms_of(row).items())


def test_any_multipliers_give_a_valid_row_that_fits():
    draw, exact, useful = random.Random(1), ExactRow(), 0
    for _ in range(500):
        relaxation = small_relaxation(draw)
        rows, solutions = relaxation.pool.rows.all(), relaxation.solutions()
        for spread in (0, 3, 30):
            numbers = [draw.gauss(0, 1) * 10 ** draw.uniform(-spread, spread) for _ in rows]
            numbers = [draw.choice(GARBAGE) if draw.random() < 0.2 else each for each in numbers]
            exact.start()
            exact.add_all(rows, span_of(range(len(rows))), vec_of(float, numbers).all())
            exact.derive(rows, relaxation.pool.columns)
            terms = terms_of(exact.row)
            sizes = [abs(a) * max(1, *map(abs, relaxation.bounds[x])) for x, a in terms.items()]
            assert sum(sizes) + abs(exact.row.high) < LARGEST_SUM
            assert math.gcd(*terms.values()) <= 1
            assert admits(exact.row, solutions).all()
            useful += bool(terms)
    assert useful > 800


def derive(relaxation, write, objective=None):
    pool, exact, multipliers = relaxation.pool, ExactRow(), Vec[float]()
    write(multipliers)
    exact.add_all(pool.rows.all(), pool.in_lp.all(), multipliers.all())
    if objective is not None:
        exact.add(pool.rows.all(), objective, 1.0)
    exact.derive(pool.rows.all(), pool.columns)
    return exact.row


def test_the_duals_give_the_bound_of_the_objective():
    costs, rows = yardstick.set_covering(random.Random(3), 60, 200)
    relaxation = Relaxation([*costs, 0], [(0, 1)] * 200 + [(0, 10**5)], rows)
    definition = row_of({200: 1} | {x: -cost for x, cost in enumerate(costs)}, 0, math.inf)
    objective = relaxation.pool.add(definition, Kind.ASIDE)
    assert relaxation.solve()
    row = derive(relaxation, relaxation.lp.write_duals, objective)
    others = least_sum(row, [(0, 1)] * 200 + [(0, 0)])
    assert (row.high - others) / terms_of(row)[200] == pytest.approx(relaxation.lp.objective())


@pytest.mark.parametrize(
    "rows",
    [
        [({0: 3, 1: 7}, 20, math.inf), ({0: 5, 1: 8}, -math.inf, 20)],
        [({0: 1, 1: 1}, 4, math.inf), ({0: -1, 1: -1}, -3, math.inf)],
        [({0: 2, 1: 4}, 7, 7)],
    ],
)
def test_a_ray_gives_a_row_that_the_bounds_violate(rows):
    relaxation = Relaxation([1, 1], [(0, 5)] * 2, rows)
    assert not relaxation.solve()
    row = derive(relaxation, relaxation.lp.write_ray)
    assert least_sum(row, relaxation.bounds) > row.high


def test_duplicates_are_refused_or_merged_and_huge_rows_are_refused():
    pool = Relaxation([0, 0], [(0, 9)] * 2, [({0: 1, 1: 2}, -math.inf, 8)]).pool
    assert pool.add(row_of({1: -4, 0: -2}, -17, math.inf), Kind.CUT) == REFUSED
    assert pool.add(row_of({1: 6, 0: 3}, 4, math.inf), Kind.CUT) == 0
    assert (len(pool.rows), pool.rows[0].low, pool.rows[0].high) == (1, 2, 8)
    assert pool.add(row_of({0: 2**58, 1: 1}, 0, 5), Kind.MODEL) == REFUSED


def test_the_farthest_rows_are_fed_but_not_parallel_ones():
    rows = [({0: 1, 1: 1}, 4, 99), ({0: 10, 1: 11}, 90, 999), ({0: 1, 1: -1}, 1, 9), ({0: 1}, 0, 5)]
    relaxation = Relaxation([1, 1], [(0, 9)] * 2, rows)
    relaxation.pool.evaluate()
    assert relaxation.pool.feed(relaxation.lp, 9) == 2
    assert relaxation.pool.in_lp.to_list() == [1, 2]


def test_slack_rows_retire_and_idle_cuts_are_forgotten():
    relaxation = Relaxation([1, 2], [(0, 9)] * 2, [({0: 1, 1: 1}, 4, math.inf)])
    pool, lp = relaxation.pool, relaxation.lp
    cut = pool.add(row_of({0: 3, 1: 1}, 2, math.inf), Kind.CUT)
    pool.enter(lp, cut)
    for retired in (0, 1):
        assert relaxation.solve()
        pool.age(lp)
        assert pool.retire(lp, 2) == retired
    assert (pool.in_lp.to_list(), lp.row_count()) == ([0], 1)
    for _ in range(CUT_PATIENCE + 1):
        relaxation.solve()
    assert not relaxation.cuts()
    assert pool.add(row_of({0: 3, 1: 1}, 2, math.inf), Kind.CUT) == cut


def test_a_lazy_copy_reaches_the_optimum_with_a_part_of_the_rows():
    programme = yardstick.facility_location(random.Random(1), 10, 20)
    relaxation = Relaxation(programme.costs, [(0, 1)] * len(programme.costs), programme.rows)
    original, relaxation.pool = relaxation.pool, deep_copy(relaxation.pool)
    release(original)
    assert relaxation.solve()
    (optimum,) = yardstick.run_highs(programme, [[]]).objectives
    assert relaxation.lp.objective() == pytest.approx(optimum)
    assert relaxation.lp.row_count() < 0.7 * len(programme.rows)
