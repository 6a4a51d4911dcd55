"""The plots of a profile, each as a PNG image."""

import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from flatzinc.report.analysis import column, correlations
from solver.nogoods.profile_file import WEIGHTS
from solver.options import METRIC_NAMES

BINS = np.linspace(0, 1, 21)


def png(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return image.getvalue()


def densities(profile: dict[str, Any]) -> bytes:
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    for place, metric in enumerate(METRIC_NAMES, 1):
        axes = figure.add_subplot(3, 3, place, title=metric, xlim=(0, 1))
        for index, weighting in enumerate(WEIGHTS):
            weights = column(profile, "weights", weighting)
            if weights.sum() > 0:
                heights, _ = np.histogram(
                    column(profile, "rankings", metric), BINS, weights=weights, density=True
                )
                axes.stairs(
                    heights, BINS, color=f"C{index}", label=weighting if place == 1 else None
                )
    figure.legend(loc="outside upper center", ncols=len(WEIGHTS))
    figure.supxlabel("ranking, from best to worst")
    return png(figure)


def correlation_matrix(profile: dict[str, Any]) -> bytes:
    figure, matrix = Figure(figsize=(7, 5), layout="constrained"), correlations(profile)
    axes = figure.add_subplot()
    axes.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
    axes.set_xticks(range(len(matrix)), METRIC_NAMES, rotation=35, ha="right")
    axes.set_yticks(range(len(matrix)), METRIC_NAMES)
    for (row, place), value in np.ndenumerate(matrix):
        colour = "white" if abs(value) > 0.6 else "black"
        axes.text(place, row, f"{value:.2f}", ha="center", va="center", color=colour)
    return png(figure)


def reductions(profile: dict[str, Any]) -> bytes:
    figure = Figure(figsize=(7, 2.8), layout="constrained")
    axes = figure.add_subplot(xlabel="reduction", ylabel="share of the nogoods", ylim=(0, 1))
    held, single, idle = np.array(profile["reductions"], dtype=np.float64).T
    for counts, label in ((single, "propagated only once"), (idle, "no new propagation")):
        axes.plot(np.arange(len(held)) + 1, counts / np.maximum(held, 1), marker=".", label=label)
    axes.legend()
    return png(figure)


def partial_sums(profile: dict[str, Any]) -> bytes:
    figure = Figure(figsize=(7, 2.8), layout="constrained")
    axes = figure.add_subplot(xlabel="terms covered", ylabel="share of the literals")
    for name, label in (("sums_learnt", "learnt"), ("sums_used", "in nogoods that propagated")):
        counts = np.array(profile[name], dtype=np.float64)
        axes.plot(counts / max(counts.sum(), 1), marker=".", label=label)
    axes.legend()
    return png(figure)
