"""Scalable families of instances, for when there is no corpus."""

import json
import math
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from bench.manifest import Instance

EXAMPLES = Path(__file__).parents[1] / "examples"
MODELS = Path(__file__).with_name("models")
SUMS = MODELS / "sums.mzn"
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


def set_covering(random: Random, size: int, density: float = 0.02) -> Data:
    """The size is the rows, and there are five times as many columns."""
    columns = range(1, 5 * size + 1)
    covered_by = [
        {*random.sample(columns, 2), *(column for column in columns if random.random() < density)}
        for _ in range(size)
    ]
    cost = [random.randint(1, 100) for _ in columns]
    return {"rows": size, "columns": len(columns), "cost": cost, "covered_by": covered_by}


def assignment(random: Random, size: int, is_correlated: bool = False) -> Data:
    """The size is the jobs. Correlated, a job is cheapest where it needs most, which is harder."""
    agents = max(size // 6, 2)
    low, high = (1, 100) if is_correlated else (5, 25)
    need = [[random.randint(low, high) for _ in range(size)] for _ in range(agents)]
    cost = [
        [
            111 - n + random.randint(-10, 10) if is_correlated else random.randint(10, 50)
            for n in row
        ]
        for row in need
    ]
    capacity = [int(0.8 * sum(row) / agents) for row in need]
    return {"agents": agents, "jobs": size, "cost": cost, "need": need, "capacity": capacity}


def distances(random: Random, size: int) -> list[list[int]]:
    places = [(random.randrange(1000), random.randrange(1000)) for _ in range(size)]
    return [[round(math.dist(here, there)) for there in places] for here in places]


def facilities(random: Random, size: int, spare: int = 30) -> Data:
    """The size is the customers. The sites could serve about `spare` times their demand."""
    sites = max(3 * size // 8, 2)
    demand = [random.randint(5, 35) for _ in range(size)]
    usual = spare * sum(demand) // sites
    return {
        "sites": sites,
        "customers": size,
        "opening_cost": [random.randint(500, 1500) for _ in range(sites)],
        "capacity": [random.randint(3 * usual // 4, 5 * usual // 4) for _ in range(sites)],
        "demand": demand,
        "cost": [row[sites:] for row in distances(random, sites + size)[:sites]],
    }


def salesman(random: Random, size: int) -> Data:
    return {"cities": size, "distance": distances(random, size)}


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
    "set-covering": Family(MODELS / "set_covering.mzn", set_covering),
    "dense-covering": Family(MODELS / "set_covering.mzn", partial(set_covering, density=0.05)),
    "assignment": Family(MODELS / "assignment.mzn", assignment),
    "assignment-element": Family(MODELS / "assignment_by_element.mzn", assignment),
    "hard-assignment": Family(MODELS / "assignment.mzn", partial(assignment, is_correlated=True)),
    "facilities": Family(MODELS / "facilities.mzn", facilities),
    "facilities-element": Family(
        MODELS / "facilities_by_element.mzn", partial(facilities, spare=5)
    ),
    "tight-facilities": Family(MODELS / "facilities.mzn", partial(facilities, spare=3)),
    "salesman": Family(MODELS / "salesman.mzn", salesman),
}


def spell(value: Any) -> str:
    if isinstance(value, list) and isinstance(value[0], set):
        return "[" + ", ".join("{" + json.dumps(sorted(s))[1:-1] + "}" for s in value) + "]"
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
