"""The measures that runs are compared by."""

import math
from collections.abc import Iterable
from itertools import pairwise

from bench.results import Run

Column = dict[str, Run]  # one entrant's runs, by instance


def by_entrant(runs: Iterable[Run]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    for run in runs:
        columns.setdefault(run.entrant, {})[run.instance] = run
    return columns


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) if logarithms else math.nan


def quality(run: Run) -> tuple[int, int]:
    """Higher is better: complete, then solved, then the objective."""
    if run.fault or run.status == "unknown":
        return 0, 0
    if run.is_finished:
        return 2, 0
    return 1, (run.objective or 0) * (1 if run.goal == "maximize" else -1)


def points(ours: Run, theirs: Run) -> float:
    """The MiniZinc Challenge's: equal answers split the point in inverse proportion to time."""
    if quality(ours) != quality(theirs) or quality(ours)[0] == 0:
        return float(quality(ours) > quality(theirs))
    own, other = (run.seconds if run.is_finished else run.limit for run in (ours, theirs))
    return other / (own + other)


def paired(ours: Column, theirs: Column) -> list[tuple[Run, Run]]:
    return [(run, theirs[name]) for name, run in ours.items() if name in theirs]


def both_finish(ours: Column, theirs: Column) -> list[tuple[Run, Run]]:
    return [
        (own, other) for own, other in paired(ours, theirs) if own.is_finished and other.is_finished
    ]


def share(ours: Column, theirs: Column) -> float:
    won = sum(points(own, other) for own, other in paired(ours, theirs))
    lost = sum(points(other, own) for own, other in paired(ours, theirs))
    return won / (won + lost) if won + lost else math.nan


def time_ratio(ours: Column, theirs: Column) -> float:
    return geometric_mean(
        (own.seconds + 1) / (other.seconds + 1) for own, other in both_finish(ours, theirs)
    )


def conflict_ratio(ours: Column, theirs: Column) -> float:
    return geometric_mean(
        (own.conflicts + 1) / (other.conflicts + 1) for own, other in both_finish(ours, theirs)
    )


def reaches_best(run: Run) -> bool:
    """Whether it found the manifest's best known value or a better one, proved or not."""
    if run.fault or run.objective is None or not run.best.lstrip("-").isdigit():
        return run.is_finished
    best = int(run.best)
    return run.objective <= best if run.goal == "minimize" else run.objective >= best


def reach(column: Column) -> tuple[int, int]:
    """The instances on which the best known value was found, and those that have one."""
    known = [run for run in column.values() if run.best not in ("", "-")]
    return sum(map(reaches_best, known)), len(known)


def par2(column: Column) -> float:
    return sum(run.seconds if run.is_finished else 2 * run.limit for run in column.values()) / len(
        column
    )


def conflicts_per_second(column: Column) -> float:
    busy = [run for run in column.values() if run.conflicts >= 1000]
    return geometric_mean(run.conflicts / run.seconds for run in busy)


def best_objectives(runs: Iterable[Run]) -> dict[str, int]:
    best: dict[str, int] = {}
    for run in runs:
        if run.objective is not None and not run.fault:
            better = min if run.goal == "minimize" else max
            best[run.instance] = better(best.get(run.instance, run.objective), run.objective)
    return best


def primal_gap(objective: int, best: int) -> float:
    return min(abs(objective - best) / max(abs(objective), abs(best), 1), 1.0)


def primal_integral(column: Column, best: dict[str, int]) -> float:
    """The mean area, in seconds, under the gap to the best objective; with no solution it is 1."""
    areas = []
    for run in (run for name, run in column.items() if name in best):
        steps = [
            (min(when, run.limit), primal_gap(value, best[run.instance]))
            for when, value in run.trace
        ]
        steps = [(0.0, 1.0), *steps, (run.limit, 0.0)]
        areas.append(sum(gap * (end - start) for (start, gap), (end, _) in pairwise(steps)))
    return sum(areas) / len(areas) if areas else math.nan
