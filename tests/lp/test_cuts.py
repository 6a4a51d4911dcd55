import itertools
import math
import random

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from bench import simplex as yardstick
from solver.lp.cuts.clique import CliqueCuts
from solver.lp.cuts.cover import CoverCuts
from solver.lp.cuts.mir import MirCuts
from solver.lp.cuts.subtour import SubtourCuts
from solver.lp.cuts.zero_half import ZeroHalfCuts
from solver.lp.rows import literal_of
from tests.lp.relaxations import SEPARATORS, Relaxation, admits, small_relaxation, terms_of


def assert_valid(relaxation, solutions):
    for row in relaxation.pool.rows:
        assert admits(row, solutions).all()


@pytest.mark.parametrize("kinds", [*zip(SEPARATORS), SEPARATORS])
def test_no_cut_loses_a_solution(kinds):
    draw, found = random.Random(1), 0
    for _ in range(400):
        relaxation = small_relaxation(draw)
        solutions, separators = relaxation.solutions(), list(map(relaxation.make, kinds))
        for count in relaxation.cut(separators, rounds=5):
            assert_valid(relaxation, solutions)
            found += count
        for _ in range(3):
            relaxation.solve()
            for column, bounds in enumerate(relaxation.bounds):
                choices = [draw.uniform(*bounds)] * 6 + [*bounds, math.nan, math.inf, -1e300]
                relaxation.pool.columns.point[column] = draw.choice(choices)
            relaxation.pool.evaluate()
            found += sum(map(relaxation.separate, separators))
            assert_valid(relaxation, solutions)
    assert found > 100


def cuts_at(point, kind, rows, bounds=None):
    relaxation = Relaxation([0] * len(point), bounds or [(0, 1)] * len(point), rows)
    relaxation.pool.columns.point.to_array()[:] = point
    relaxation.pool.evaluate()
    relaxation.separate(relaxation.make(kind))
    return [(terms_of(row), row.high) for row in relaxation.cuts()]


def conflicts(pairs):
    return [(dict.fromkeys(pair, 1), -math.inf, 1) for pair in pairs]


def test_a_cover_is_lifted():
    row = (dict(enumerate([5, 5, 5, 11, 6, 2])), -math.inf, 14)
    cuts = cuts_at([0.93, 0.93, 0.93, 0, 0, 0], CoverCuts, [row])
    assert cuts == [({0: 1, 1: 1, 2: 1, 3: 2, 4: 1}, 2)]


def test_a_clique_is_maximal():
    rows = conflicts(itertools.combinations(range(4), 2))
    assert cuts_at([0.5, 0.5, 0.5, 0], CliqueCuts, rows) == [(dict.fromkeys(range(4), 1), 1)]


def test_zero_half_finds_an_odd_cycle():
    rows = conflicts((node, (node + 1) % 7) for node in range(7))
    assert cuts_at([0.5] * 7, ZeroHalfCuts, rows) == [(dict.fromkeys(range(7), 1), 3)]


def test_rounding_aggregates_rows():
    rows = [({0: 1, 1: -10}, -math.inf, 0), ({0: 1, 2: 1}, 14, math.inf)]
    cuts = cuts_at([14, 1.4, 0], MirCuts, rows, [(0, 50), (0, 5), (0, 50)])
    assert {1: 4, 2: 1} in [terms for terms, _ in cuts]


def multi_knapsack(draw, count=20):
    rows = []
    for _ in range(2):
        weights = {column: draw.randint(1, 50) for column in range(count)}
        rows.append((weights, -math.inf, sum(weights.values()) // 2))
    return [-draw.randint(1, 100) for _ in range(count)], rows


def integer_optimum(costs, rows):
    matrix = [[terms.get(column, 0) for column in range(len(costs))] for terms, _, _ in rows]
    constraint = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
    return milp(costs, constraints=constraint, bounds=Bounds(0, 1), integrality=1).fun


@pytest.mark.parametrize(
    "generate", [multi_knapsack, lambda draw: yardstick.generalised_assignment(draw, 5, 25)]
)
def test_cuts_close_most_of_the_gap(generate):
    gap = closed = 0
    for seed in range(4):
        costs, rows = generate(random.Random(seed))
        relaxation, optimum = (
            Relaxation(costs, [(0, 1)] * len(costs), rows),
            integer_optimum(costs, rows),
        )
        relaxation.solve()
        before = relaxation.lp.objective()
        list(relaxation.cut(list(map(relaxation.make, SEPARATORS)), rounds=20))
        assert relaxation.solve()
        assert relaxation.lp.objective() <= optimum + 1e-6
        gap, closed = gap + optimum - before, closed + relaxation.lp.objective() - before
    assert closed > 0.6 * gap


def tour_relaxation(draw, count, optional):
    """Nodes lie in clusters, which invites subtours. Some arcs are complemented columns."""
    arcs = [(a, b) for a in range(count) for b in range(count) if a != b or a in optional]
    flipped = np.array([draw.random() < 0.3 for _ in arcs])
    signs, separator, rows = 1 - 2 * flipped, SubtourCuts(), []
    costs = [draw.randint(0, 30) + 30 * (a // 2 != b // 2) + 30 * (a == b) for a, b in arcs]
    for column, arc in enumerate(arcs):
        separator.add_arc(*arc, literal_of(column, bool(flipped[column])))
    for node, end in itertools.product(range(count), (0, 1)):
        columns = [column for column, arc in enumerate(arcs) if arc[end] == node]
        side = 1 - flipped[columns].sum()
        rows.append(({column: signs[column] for column in columns}, side, side))
    return Relaxation(costs * signs, [(0, 1)] * len(arcs), rows), separator, arcs, flipped


def tours(count, optional):
    for size in range(count + 1):
        for visited in itertools.permutations(range(count), size):
            left_out = set(range(count)) - set(visited)
            if size != 1 and left_out <= optional and visited[:1] == tuple(sorted(visited)[:1]):
                cycle = zip(visited, visited[1:] + visited[:1], strict=True)
                yield {*cycle, *((node, node) for node in left_out)}


@pytest.mark.parametrize("optional_share", [0, 0.5, 1])
def test_subtour_cuts_keep_every_tour_and_leave_no_set_violated(optional_share):
    draw, found = random.Random(2), 0
    for _ in range(30):
        count = draw.randint(4, 7)
        optional = {node for node in range(count) if draw.random() < optional_share}
        relaxation, separator, arcs, flipped = tour_relaxation(draw, count, optional)
        found += sum(relaxation.cut([separator], rounds=50))
        chosen = np.array([[arc in tour for arc in arcs] for tour in tours(count, optional)])
        assert_valid(relaxation, (chosen ^ flipped).astype(int))
        values = dict(
            zip(arcs, abs(flipped - relaxation.pool.columns.point.to_array()), strict=True)
        )
        for size in range(1, count):
            for inside in itertools.combinations(range(count), size):
                outside = set(range(count)) - set(inside)
                leaving = sum(values[a, b] for a in inside for b in outside)
                loops = [min(values.get((a, a), 0) for a in side) for side in (inside, outside)]
                assert leaving + sum(loops) > 0.98
    assert found > 20
