"""Results as Markdown tables."""

from collections.abc import Iterable, Sequence
from statistics import median

from bench import scores
from bench.campaign import describe
from bench.results import Run


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return (
                "-" if value != value else f"{value:,.0f}" if abs(value) >= 100 else f"{value:.2f}"
            )
        return str(value).replace("|", r"\|")

    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)


def summary(runs: list[Run], peer: str, labels: dict[str, str] | None = None) -> str:
    """Share, time ratio and conflict ratio are against the peer."""
    columns, best = scores.by_entrant(runs), scores.best_objectives(runs)
    header = ["entrant", "reached", "finished", "faults", "unchecked", "share", "time ratio"]
    header += ["conflict ratio", "PAR-2", "primal integral", "conflicts/s", "median MB"]
    rows = [
        [
            (labels or {}).get(name, name),
            "{}/{}".format(*scores.reach(column)),
            f"{sum(run.is_finished for run in column.values())}/{len(column)}",
            sum(bool(run.fault) for run in column.values()),
            sum(run.is_unchecked for run in column.values()),
            f"{scores.share(column, columns[peer]):.3f}",
            scores.time_ratio(column, columns[peer]),
            scores.conflict_ratio(column, columns[peer]),
            scores.par2(column),
            scores.primal_integral(column, best),
            scores.conflicts_per_second(column),
            round(median(run.megabytes for run in column.values())),
        ]
        for name, column in columns.items()
    ]
    return markdown(header, rows)


def details(runs: list[Run], labels: dict[str, str] | None = None) -> str:
    columns = scores.by_entrant(runs)
    rows = [
        [name, *(describe(column[name]) if name in column else "" for column in columns.values())]
        for name in dict.fromkeys(run.instance for run in runs)
    ]
    return markdown(["instance", *((labels or {}).get(name, name) for name in columns)], rows)
