"""Scalable families of instances, for when there is no corpus."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from bench.manifest import Instance

EXAMPLES = Path(__file__).parents[1] / "examples"
SUMS = Path(__file__).with_name("models") / "sums.mzn"
PARAMETER = re.compile(r"of var [^:]*?(bool)?: (\w+);\nconstraint lazuli_parameter\(\2, (\w+)\);")

Data = dict[str, Any]


class Family(NamedTuple):
    model: Path
    draw: Callable[[Random, int], Data]
    parameter: str = ""  # the data that may change between instances of one class


def graph(random: Random, size: int, density: float) -> list[list[bool]]:
    return [[a < b and random.random() < density for b in range(size)] for a in range(size)]


def jobshop(random: Random, size: int) -> Data:
    machine = [random.sample(range(1, size + 1), size) for _ in range(size)]
    duration = [[random.randint(1, 99) for _ in range(size)] for _ in range(size)]
    return {"jobs": size, "machines": size, "machine": machine, "duration": duration}


def knapsack(random: Random, size: int) -> Data:
    """Strongly correlated: each value is the weight and a tenth of the range."""
    weight = [random.randint(1, 50) for _ in range(size)]
    return {
        "items": size,
        "capacity": sum(weight) // 2,
        "weight": weight,
        "value": [w + 5 for w in weight],
        "available_today": [random.random() < 0.9 for _ in weight],
    }


def rows(weight: list[list[int]], least: list[int], most: list[int], value: list[int]) -> Data:
    return {
        "items": len(value),
        "rows": len(most),
        "weight": weight,
        "least": least,
        "most": most,
        "value": value,
    }


def multi_knapsack(random: Random, size: int) -> Data:
    weight = [[random.randint(1, 9) for _ in range(size)] for _ in range(2)]
    value = [sum(column) + random.randint(1, 5) for column in zip(*weight, strict=True)]
    return rows(weight, [0, 0], [sum(row) // 2 for row in weight], value)


def market_split(random: Random, size: int) -> Data:
    weight = [[random.randint(0, 99) for _ in range(size)] for _ in range(size // 10 + 1)]
    halves = [sum(row) // 2 for row in weight]
    return rows(weight, halves, halves, [0] * size)


def contradiction(random: Random, size: int) -> Data:
    return rows([[1] * size] * 2, [0, size // 2 + 1], [size // 2, size], [0] * size)


def radiation(random: Random, size: int) -> Data:
    columns = size * 4 // 5
    prescribed = [[random.randint(0, 10) for _ in range(columns)] for _ in range(size)]
    return {"rows": size, "columns": columns, "highest": 10, "prescribed": prescribed}


def open_stacks(random: Random, size: int) -> Data:
    return {"customers": size, "shares_today": graph(random, size, 0.2)}


def colouring(random: Random, size: int) -> Data:
    return {"nodes": size, "most_colours": size // 5 + 3, "edge_today": graph(random, size, 0.33)}


def cluster_editing(random: Random, size: int) -> Data:
    homes = [random.randrange(size // 6 + 1) for _ in range(size)]
    noise = graph(random, size, 0.2)
    edge = [
        [a < b and (homes[a] == homes[b]) != noise[a][b] for b in range(size)] for a in range(size)
    ]
    return {"nodes": size, "edge": edge}


def golfers(random: Random, size: int) -> Data:
    """The size's three digits are the weeks, the groups and the golfers in a group."""
    return {"weeks": size // 100, "groups": size // 10 % 10, "size": size % 10}


FAMILIES = {
    "jobshop": Family(EXAMPLES / "jobshop.mzn", jobshop),
    "knapsack": Family(EXAMPLES / "rucksack.mzn", knapsack, "available_today"),
    "multi-knapsack": Family(SUMS, multi_knapsack),
    "market-split": Family(SUMS, market_split),
    "contradiction": Family(SUMS, contradiction),
    "radiation": Family(EXAMPLES / "radiation.mzn", radiation, "prescribed"),
    "open-stacks": Family(EXAMPLES / "open_stacks.mzn", open_stacks, "shares_today"),
    "colouring": Family(EXAMPLES / "colouring.mzn", colouring, "edge_today"),
    "cluster-editing": Family(EXAMPLES / "cluster_editing.mzn", cluster_editing),
    "golfers": Family(EXAMPLES / "golfers.mzn", golfers),
}


def spell(value: Any) -> str:
    if isinstance(value, list) and isinstance(value[0], list):
        return "[|\n  " + " |\n  ".join(json.dumps(row)[1:-1] for row in value) + " |]"
    return json.dumps(value)


def data_text(data: Data) -> str:
    return "".join(f"{name} = {spell(value)};\n" for name, value in data.items())


def with_constants(model: str) -> str:
    """The plain model, in which each parameter is constant data."""
    plain = PARAMETER.sub(lambda found: f"of {found[1] or 'int'}: {found[2]} = {found[3]};", model)
    return plain.replace('include "lazuli.mzn";\n', "")


def write(folder: Path, name: str, family: str, data: Data, is_plain: bool = True) -> Instance:
    folder.mkdir(parents=True, exist_ok=True)
    text = FAMILIES[family].model.read_text("utf-8")
    model = folder / f"{family}{'' if is_plain else '-class'}.mzn"
    model.write_text(with_constants(text) if is_plain else text, "utf-8")
    path = folder / f"{name.replace('/', '-')}.dzn"
    path.write_text(data_text(data), "utf-8")
    return Instance(name, (str(model.resolve()), str(path.resolve())))


def generate(folder: Path, family: str, sizes: list[int], seeds: int = 1) -> list[Instance]:
    return [
        write(folder, f"{family}/{size}-{seed}", family, FAMILIES[family].draw(Random(seed), size))
        for size in sizes
        for seed in range(seeds)
    ]
