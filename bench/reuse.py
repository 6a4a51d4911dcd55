"""Chu and Stuckey's table 1: solving a changed instance with the store of the one before."""

import copy
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from random import Random

from bench import results
from bench.campaign import Campaign
from bench.generators import FAMILIES, Data, write
from bench.manifest import Entrant, Instance
from bench.results import Run
from bench.runner import measure
from bench.scores import geometric_mean
from bench.tables import markdown

SIZES = {"radiation": 10, "open-stacks": 24, "colouring": 55, "knapsack": 40}
PERCENTS = (1, 2, 5, 10, 20)
USES = ("both", "nogoods", "solution")


def changed(family: str, data: Data, percent: int, random: Random) -> Data:
    """Some parameters take the values that they have in another random instance."""
    name = FAMILIES[family].parameter
    result, other = copy.deepcopy(data), FAMILIES[family].draw(random, SIZES[family])[name]
    is_matrix = isinstance(other[0], list)
    rows, sources = (result[name], other) if is_matrix else ([result[name]], [other])
    is_graph = is_matrix and isinstance(rows[0][0], bool)
    cells = [(a, b) for a, row in enumerate(rows) for b in range(len(row)) if a < b or not is_graph]
    chosen = random.sample(cells, max(round(len(cells) * percent / 100), 1))
    for a, b in chosen:
        rows[a][b] = sources[a][b]
    return result if result != data else changed(family, data, percent, random)


class Reuse:
    def __init__(self, campaign: Campaign, folder: Path) -> None:
        self.campaign, self.folder = campaign, folder
        self.done = {(run.instance, run.entrant): run for run in results.start(campaign.path)}

    def run(self, instance: Instance, label: str, *flags: str) -> Run:
        if (instance.name, label) not in self.done:
            entrant = Entrant("lazuli", flags)
            run = replace(measure(instance, entrant, self.campaign.limit, False), entrant=label)
            results.append(self.campaign.path, run)
            self.done[instance.name, label] = run
        return self.done[instance.name, label]

    def sequence(self, family: str, seed: int) -> Iterator[tuple[int, dict[str, Run]]]:
        """By percentage: the run from scratch and those with the store. Zero is the first solve."""
        random, store = Random(seed), self.folder / f"{family}-{seed}.store"
        base = FAMILIES[family].draw(random, SIZES[family])
        for percent in (0, *PERCENTS):
            data = changed(family, base, percent, random) if percent else base
            plain, member = (
                write(self.folder, f"{family}/{seed}-{percent}", family, data, p)
                for p in (True, False)
            )
            runs = {"scratch": self.run(plain, "scratch")}
            for use in USES if percent else ["first"]:
                own = shutil.copy(store, store.with_suffix(".copy")) if percent else store
                runs[use] = self.run(
                    member,
                    use,
                    "--nogood-store",
                    str(own),
                    *["--nogood-store-use", use] * bool(percent),
                )
                if (
                    runs[use].is_finished
                    and runs["scratch"].is_finished
                    and runs[use].objective != runs["scratch"].objective
                ):
                    runs[use].fault = "the optimum differs from that found from scratch"
            yield percent, runs


def solve_time(run: Run) -> float:
    return max(run.statistics.get("solveTime", run.seconds), 0.001)


def study(campaign: Campaign, folder: Path, seeds: int) -> tuple[str, list[Run]]:
    reuse, rows, everything = Reuse(campaign, folder), [], []
    for family in SIZES:
        sequences = [dict(reuse.sequence(family, seed)) for seed in range(seeds)]
        for percent in (0, *PERCENTS):
            groups = [sequence[percent] for sequence in sequences]
            everything += [run for group in groups for run in group.values()]
            rows.append([family, f"{percent}%" if percent else "first solve", *figures(groups)])
    header = [
        "problem",
        "change",
        "scratch s",
        "scratch conflicts",
        "store s",
        "store conflicts",
        "active",
    ]
    header += ["speed-up", "nogoods alone", "solution alone", "whole process"]
    return markdown(header, rows), everything


def figures(groups: list[dict[str, Run]]) -> list[object]:
    main = "both" if "both" in groups[0] else "first"
    row: list[object] = []
    for label in ("scratch", main):
        row.append(geometric_mean(solve_time(group[label]) for group in groups))
        row.append(f"{geometric_mean(group[label].conflicts + 1 for group in groups):,.0f}")
    counts = [
        sum(group[main].statistics.get(name, 0) for group in groups)
        for name in ("nogoodsActive", "nogoodsLoaded")
    ]
    row.append(f"{counts[0] / counts[1]:.0%}" if counts[1] else "-")
    for label in (main, "nogoods", "solution"):
        row.append(
            geometric_mean(
                solve_time(g["scratch"]) / solve_time(g[label]) for g in groups if label in g
            )
        )
    return [
        *row,
        geometric_mean(group["scratch"].seconds / group[main].seconds for group in groups),
    ]
