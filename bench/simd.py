"""What vector instructions give: `python -m bench.simd` solves each model with them and without.

Each model is made to spend its time in one kind of loop, so these are upper figures.
"""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from random import Random

from bench.tables import markdown

REPEATS = 3  # of which the fastest counts


def listed(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{index}" for index in range(count)]


def in_order(variables: Iterable[str], value: str) -> str:
    return f"solve :: int_search({listed(variables)}, input_order, {value}, complete) satisfy;"


def tables(random: Random) -> Iterator[str]:
    """Seven tables of 40,000 rows"""
    variables, rows, columns, values = names("x", 14), 40_000, 7, 8
    yield from (f"var 1..{values}: {name};" for name in variables)
    for _ in range(7):
        cells = (random.randint(1, values) for _ in range(rows * columns))
        scope = random.sample(variables, columns)
        yield f"constraint lazuli_table({listed(scope)}, {listed(cells)});"
    yield in_order(variables, "indomain_min")


def sums(random: Random) -> Iterator[str]:
    """Ten sums of 30,000 terms"""
    items = names("x", 30_000)
    yield from (f"var 0..1: {name};" for name in items)
    for _ in range(10):
        light = [random.randint(1, 3) for _ in range(len(items) // 2)]
        heavy = [random.randint(1, len(items)) for _ in range(len(items) // 2)]
        yield f"constraint int_lin_le({listed(light + heavy)}, {listed(items)}, {len(items)});"
    yield in_order(items, "indomain_max")


def released_tasks(random: Random, count: int) -> tuple[list[str], list[int], list[int]]:
    """Declarations of starts in narrow windows, in order of time; durations; and heights."""
    releases = sorted(random.randint(0, 5 * count) for _ in range(count))
    starts = [f"var {time}..{time + 150}: x{index};" for index, time in enumerate(releases)]
    return starts, [random.randint(1, 20) for _ in starts], [random.randint(1, 6) for _ in starts]


def timetable(random: Random) -> Iterator[str]:
    """A cumulative of 10,000 tasks"""
    declarations, durations, demands = released_tasks(random, 10_000)
    starts = names("x", len(durations))
    yield from declarations
    yield f"constraint fzn_cumulative({listed(starts)}, {durations}, {demands}, 10);"
    yield in_order(starts, "indomain_min")


def rectangles(random: Random) -> Iterator[str]:
    """A diffn of 3,000 rectangles"""
    declarations, widths, heights = released_tasks(random, 3000)
    lefts, bottoms = names("x", len(widths)), names("y", len(widths))
    yield from declarations
    yield from (f"var 0..{14 - height}: y{index};" for index, height in enumerate(heights))
    yield f"constraint fzn_diffn({listed(lefts)}, {listed(bottoms)}, {widths}, {heights});"
    yield in_order(
        (name for pair in zip(bottoms, lefts, strict=True) for name in pair), "indomain_min"
    )


def solve_time(text: str, mode: str) -> float:
    command = [sys.executable, "-m", "flatzinc.commands.fzn", "-s", "-"]
    environment = os.environ | {"LAZULI_MODE": mode}
    done = subprocess.run(
        command, input=text, env=environment, capture_output=True, text=True, check=True
    )
    return float(re.findall(r"solveTime=([\d.]+)", done.stdout)[-1])


def row_for(model: Callable[[Random], Iterator[str]]) -> list[object]:
    text = "\n".join(model(Random(0)))
    vector, scalar = (
        min(solve_time(text, mode) for _ in range(REPEATS)) for mode in ("compiled", "scalar")
    )
    return [model.__doc__, vector, scalar, scalar / vector]


if __name__ == "__main__":
    header = ["model", "seconds of search", "without SIMD", "ratio"]
    print(markdown(header, map(row_for, (tables, sums, timetable, rectangles))))
