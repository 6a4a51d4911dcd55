"""The figures of a profile, and what they suggest."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.options import METRIC_NAMES

Floats = NDArray[np.float64]
FEWEST_SAMPLES = 200  # used in conflicts, for advice to mean anything
UNRELATED = 0.6  # a correlation below which two metrics see different things


class Moments(NamedTuple):
    mean: float
    deviation: float
    skew: float
    better_half: float  # the share of the weight on nogoods that rank in it


def column(profile: dict[str, Any], part: str, name: str) -> Floats:
    return np.array(profile[part][name], dtype=np.float64)


def moments(profile: dict[str, Any], metric: str, weighting: str) -> Moments | None:
    rankings, weights = column(profile, "rankings", metric), column(profile, "weights", weighting)
    if weights.sum() <= 0:
        return None
    mean = np.average(rankings, weights=weights)
    deviation = np.sqrt(max(np.average((rankings - mean) ** 2, weights=weights), 0))
    third = np.average((rankings - mean) ** 3, weights=weights)
    better = np.average((rankings < 0.5) + 0.5 * (rankings == 0.5), weights=weights)
    return Moments(mean, deviation, third / deviation**3 if deviation > 1e-9 else 0.0, better)


def correlations(profile: dict[str, Any]) -> Floats:
    """Between the rankings; zero for a metric that never varies."""
    rankings = np.array([column(profile, "rankings", name) for name in METRIC_NAMES])
    centred = rankings - rankings.mean(axis=1, keepdims=True)
    lengths = np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-9)
    result: Floats = (centred / lengths) @ (centred / lengths).T
    return result


def advice(profile: dict[str, Any]) -> list[str]:
    weighting = "proof" if profile["complete"] else "conflicts"
    if np.count_nonzero(column(profile, "weights", weighting)) < FEWEST_SAMPLES:
        return ["Too few nogoods took part in conflicts for their management to matter here."]
    figures = {name: each for name in METRIC_NAMES if (each := moments(profile, name, weighting))}
    shares = {name: each.better_half for name, each in figures.items()}
    best, *others = sorted(figures, key=lambda name: figures[name].mean)  # ties inflate the shares
    related = correlations(profile)[METRIC_NAMES.index(best)]
    second = next(
        (name for name in others if abs(related[METRIC_NAMES.index(name)]) < UNRELATED), others[0]
    )
    use = "the proof" if profile["complete"] else "conflicts"
    notes = [
        f"The better half by {best} made {shares[best]:.0%} of the propagations used in {use}. "
        f"The best metric that sees something else is {second}, with {shares[second]:.0%}. "
        f"Try --nogood-scheme either --nogood-metrics {best},{second}."
    ]
    held, _, idle = np.array(profile["reductions"] or [[0, 0, 0]]).sum(axis=0)
    if held == 0:
        notes.append(
            "The database was never reduced, so the scheme made no difference to this run."
        )
    elif idle > 0.6 * held:
        notes.append(
            f"{idle / held:.0%} of nogoods did nothing between two reductions: "
            "a lower --nogood-limit may be faster."
        )
    elif idle < 0.2 * held:
        notes.append(
            f"Only {idle / held:.0%} of nogoods were idle between two reductions: "
            "a higher --nogood-limit may save conflicts."
        )
    return notes
