"""A cactus plot, a scatter plot against a peer, and the objective over time."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bench import scores
from bench.results import Run
from bench.scores import Column

SHORTEST = 0.03  # seconds, on the logarithmic axes


def literal(text: str) -> str:
    return text.replace("$", r"\$")


def cactus(axes: Axes, columns: dict[str, Column]) -> None:
    for name, column in columns.items():
        times = sorted(run.seconds for run in column.values() if run.is_finished)
        axes.step([0, *times], range(len(times) + 1), where="post", label=literal(name))
    axes.set(title="Instances finished", xlabel="seconds")
    axes.legend(loc="lower right")


def scatter(axes: Axes, columns: dict[str, Column], peer: str, limit: float) -> None:
    for place, (name, column) in enumerate(columns.items()):
        if name != peer:
            pairs = scores.paired(column, columns[peer])
            ours, theirs = (
                [
                    max(pair[side].seconds, SHORTEST) if pair[side].is_finished else 1.5 * limit
                    for pair in pairs
                ]
                for side in (0, 1)
            )
            axes.scatter(theirs, ours, s=16, alpha=0.7, color=f"C{place}")
    axes.plot([SHORTEST, 2 * limit], [SHORTEST, 2 * limit], color="grey", linewidth=0.8)
    axes.set(xscale="log", yscale="log", xlabel=f"seconds, {literal(peer)}", ylabel="seconds")
    axes.set_title("Time; unfinished runs lie at the edge")


def objective_over_time(
    axes: Axes, columns: dict[str, Column], best: dict[str, int], limit: float
) -> None:
    times = [limit * step / 200 for step in range(201)]

    def gap(run: Run, time: float) -> float:
        found = [value for when, value in run.trace if when <= time]
        return scores.primal_gap(found[-1], best[run.instance]) if found else 1.0

    for column in columns.values():
        runs = [run for name, run in column.items() if name in best]
        axes.plot(
            times, [sum(gap(run, time) for run in runs) / max(len(runs), 1) for time in times]
        )
    axes.set(title="Mean gap to the best objective", xlabel="seconds", ylim=(0, 0.6))


def draw(runs: list[Run], peer: str, path: Path) -> None:
    columns, limit = scores.by_entrant(runs), max(run.limit for run in runs)
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    cactus(figure.add_subplot(131), columns)
    scatter(figure.add_subplot(132), columns, peer, limit)
    objective_over_time(figure.add_subplot(133), columns, scores.best_objectives(runs), limit)
    figure.savefig(path, dpi=90)
