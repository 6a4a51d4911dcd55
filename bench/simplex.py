"""The dual simplex against that of HiGHS, in CPU time and pivots: `python -m bench.simplex`.

A cold solve starts from the slacks. The warm ones follow a seeded series of dives, each step of
which fixes one column; both solvers get the same series and keep their bases. Both are called from
Python, which adds a few microseconds to each solve.
"""

import math
import random
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from solver.lp.simplex import NO_LIMIT, Simplex, Status
from solver.native import Vec, release, span_of

COLD_REPEATS = 5
WARM_SOLVES = 1000
DEEPEST_DIVE = 12

Change = tuple[int, float, float]  # a column and its bounds


class Row(NamedTuple):
    terms: dict[int, int]
    low: float
    high: float


class Programme(NamedTuple):
    """A minimisation over columns in 0..1."""

    costs: list[int]
    rows: list[Row]


class Measure(NamedTuple):
    seconds: float
    pivots: int
    objectives: list[float]


def one_of(columns: range) -> Row:
    return Row(dict.fromkeys(columns, 1), 1, 1)


def set_covering(draw: random.Random, rows: int = 200, columns: int = 1000) -> Programme:
    covers = [draw.sample(range(columns), columns // 25) for _ in range(rows)]
    costs = [draw.randint(1, 100) for _ in range(columns)]
    return Programme(costs, [Row(dict.fromkeys(cover, 1), 1, math.inf) for cover in covers])


def generalised_assignment(draw: random.Random, agents: int = 10, jobs: int = 60) -> Programme:
    rows = [one_of(range(job, agents * jobs, jobs)) for job in range(jobs)]
    for agent in range(agents):
        sizes = {agent * jobs + job: draw.randint(5, 25) for job in range(jobs)}
        rows.append(Row(sizes, -math.inf, int(0.8 * sum(sizes.values()) / agents)))
    return Programme([draw.randint(10, 50) for _ in range(agents * jobs)], rows)


def facility_location(draw: random.Random, sites: int = 30, clients: int = 80) -> Programme:
    costs = [draw.randint(100, 300) for _ in range(sites)]
    costs += [draw.randint(1, 100) for _ in range(sites * clients)]
    rows = []
    for first in range(sites, len(costs), sites):
        rows.append(one_of(range(first, first + sites)))
        rows += [Row({first + site: 1, site: -1}, -math.inf, 0) for site in range(sites)]
    return Programme(costs, rows)


def assignment(draw: random.Random, size: int = 60) -> Programme:
    rows = [one_of(range(line * size, (line + 1) * size)) for line in range(size)]
    rows += [one_of(range(line, size * size, size)) for line in range(size)]
    return Programme([draw.randint(1, 1000) for _ in range(size * size)], rows)


def load(programme: Programme) -> Simplex:
    lp, values = Simplex(), Vec[float]()
    for cost in programme.costs:
        lp.add_column(cost, 0.0, 1.0)
    for row in programme.rows:
        values.clear()
        for value in row.terms.values():
            values.push(value)
        lp.add_row(span_of(row.terms), values.all(), row.low, row.high)
    values.free()
    return lp


def plan_dives(programme: Programme, draw: random.Random) -> list[list[Change]]:
    """The changes before each solve. A dive prefers fractional columns."""
    lp, values = load(programme), Vec[float]()
    steps: list[list[Change]] = []
    fixed: list[int] = []
    while len(steps) < WARM_SOLVES:
        status = lp.solve(NO_LIMIT, NO_LIMIT, math.inf)
        lp.write_values(values)
        point = values.to_list()
        used = [column for column, value in enumerate(point) if value > 1e-6]
        fractional = [column for column in used if point[column] < 1 - 1e-6]
        if status != Status.OPTIMAL or len(fixed) == DEEPEST_DIVE:
            depth = draw.randrange(len(fixed))
            steps.append([(column, 0.0, 1.0) for column in fixed[depth:]])
            del fixed[depth:]
        else:
            fixed.append(draw.choice(fractional or sorted(set(used) - set(fixed))))
            value = float(draw.randrange(2)) if fractional else 0.0
            steps.append([(fixed[-1], value, value)])
        for change in steps[-1]:
            lp.set_bounds(*change)
    release(lp)
    return steps


def run_ours(programme: Programme, steps: list[list[Change]]) -> Measure:
    """The first step is the cold solve, which counts only if it is the only one."""
    lp, objectives = load(programme), []
    started, pivots_before = time.process_time(), 0
    for index, changes in enumerate(steps):
        if index == 1:
            started, pivots_before = time.process_time(), lp.iterations
        for change in changes:
            lp.set_bounds(*change)
        is_optimal = lp.solve(NO_LIMIT, NO_LIMIT, math.inf) == Status.OPTIMAL
        objectives.append(lp.objective() if is_optimal else math.inf)
    measure = Measure(time.process_time() - started, lp.iterations - pivots_before, objectives)
    release(lp)
    return measure


def load_highs(programme: Programme) -> Any:
    """SciPy's own binding, as `linprog` cannot keep a basis."""
    from scipy.optimize._highspy._core import _Highs

    highs = _Highs()
    for option in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
        highs.setOptionValue(*option)
    for cost in programme.costs:
        highs.addCol(cost, 0.0, 1.0, 0, [], [])
    for row in programme.rows:
        highs.addRow(row.low, row.high, len(row.terms), list(row.terms), list(row.terms.values()))
    return highs


def run_highs(programme: Programme, steps: list[list[Change]]) -> Measure:
    highs, objectives = load_highs(programme), []
    started, pivots = time.process_time(), 0
    for index, changes in enumerate(steps):
        if index == 1:
            started, pivots = time.process_time(), 0
        for change in changes:
            highs.changeColBounds(*change)
        highs.run()
        pivots += highs.getInfoValue("simplex_iteration_count")[1]
        is_optimal = highs.getModelStatus().name == "kOptimal"
        objectives.append(highs.getObjectiveValue() if is_optimal else math.inf)
    return Measure(time.process_time() - started, pivots, objectives)


def compare(name: str, programme: Programme, steps: list[list[Change]], repeats: int) -> None:
    ours, theirs = (
        min(run(programme, steps) for _ in range(repeats)) for run in (run_ours, run_highs)
    )
    for own, other in zip(ours.objectives, theirs.objectives, strict=True):
        if not math.isclose(own, other, rel_tol=1e-6):
            raise SystemExit(f"{name}: the objective is {own}, but HiGHS has {other}")
    solves = max(len(steps) - 1, 1)
    cells = [f"{1e6 * each.seconds / solves:,.0f}" for each in (ours, theirs)]
    cells += [f"{each.pivots / solves:,.1f}" for each in (ours, theirs)]
    print(f"| {name} | {' | '.join(cells)} |")


FAMILIES: dict[str, Callable[[random.Random], Programme]] = {
    "set covering": set_covering,
    "generalised assignment": generalised_assignment,
    "facility location": facility_location,
    "assignment": assignment,
}


def main() -> None:
    print("| Each solve | CPU µs | HiGHS | Pivots | HiGHS |\n|---|--:|--:|--:|--:|")
    for name, generate in FAMILIES.items():
        draw = random.Random(1)
        programme = generate(draw)
        dives = plan_dives(programme, draw)
        compare(f"{name}, cold", programme, [[]], COLD_REPEATS)
        compare(f"{name}, warm", programme, [[], *dives], 1)


if __name__ == "__main__":
    main()
