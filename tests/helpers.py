import itertools
import os
import re
import subprocess
import sysconfig
from pathlib import Path
from random import Random

from flatzinc import solve

ROOT = Path(__file__).parents[1]
EXAMPLES, SAMPLES = ROOT / "examples", ROOT / "tests" / "samples"
SOLVER, TOOLS = (
    str(Path(sysconfig.get_path("scripts"), name)) for name in ("fzn-lazuli", "lazuli")
)


def environment(**changes):
    return (
        os.environ
        | {"LAZULI_MODE": "compiled"}
        | {name: str(value) for name, value in changes.items()}
    )


def run(*command, text=None, cwd=ROOT, timeout=300, **variables):
    return subprocess.run(
        list(map(str, command)),
        input=text,
        capture_output=True,
        text=True,
        cwd=cwd,
        env=environment(**variables),
        timeout=timeout,
    )


def assert_refused(done, *words):
    """One line on standard error that has these words, and a failing exit."""
    assert done.returncode > 0
    assert len(done.stderr.splitlines()) == 1, done.stderr
    assert all(word in done.stderr for word in words), done.stderr


def statistics_in(output):
    return {
        name: float(value)
        for name, value in re.findall(r"%%%mzn-stat: (\w+)=([-\d.]+)$", output, re.M)
    }


def final(text, **options):
    return list(solve(text=text, **options))[-1]


def variables(count, domain, prefix="x"):
    names = [f"{prefix}{index}" for index in range(count)]
    return names, "".join(f"var {domain}: {name} :: output_var;\n" for name in names)


def listed(items):
    return f"[{', '.join(map(str, items))}]"


def queens(size):
    names, text = variables(size, f"1..{size}")
    for (a, first), (b, second) in itertools.combinations(enumerate(names), 2):
        for gap in (0, b - a, a - b):
            text += f"constraint int_lin_ne([1, -1], [{first}, {second}], {gap});\n"
    return text + "solve satisfy;\n"


def golomb(marks):
    """The optimum is 25 for 7 marks, 34 for 8, 44 for 9 and 55 for 10."""
    names, text = variables(marks, f"0..{marks * marks}")
    pairs = list(itertools.combinations(names, 2))
    text += "".join(f"var 1..{marks * marks}: {a}{b};\n" for a, b in pairs)
    text += "".join(f"constraint int_plus({a}, {a}{b}, {b});\n" for a, b in pairs)
    text += f"constraint fzn_all_different_int({listed(a + b for a, b in pairs)});\n"
    return (
        text
        + f"solve :: int_search({listed(names)}, input_order, indomain_min, complete) minimize {names[-1]};\n"
    )


def knapsack(size, seed=0):
    """A strongly correlated instance, and its optimum by dynamic programming."""
    random = Random(seed)
    weights = [random.randint(1, 50) for _ in range(size)]
    values, capacity = [weight + 5 for weight in weights], sum(weights) // 2
    best = [0] * (capacity + 1)
    for weight, value in zip(weights, values, strict=True):
        best = [
            max(old, best[room - weight] + value if room >= weight else 0)
            for room, old in enumerate(best)
        ]
    names, text = variables(size, "0..1")
    text += f"""var 0..{sum(values)}: profit :: output_var;
        constraint int_lin_le({listed(weights)}, {listed(names)}, {capacity});
        constraint int_lin_eq({listed([*values, -1])}, {listed([*names, "profit"])}, 0);
        solve :: int_search({listed(names)}, input_order, indomain_max, complete) maximize profit;"""
    return text, best[-1]


def colouring(edges_left_out=(), nodes=30, seed=3):
    """A problem class with a parameter for each edge."""
    random = Random(seed)
    edges = [pair for pair in itertools.combinations(range(nodes), 2) if random.random() < 0.6]
    names, text = variables(nodes, "1..12")
    text += "var 1..12: colours :: output_var;\n" + "".join(
        f"var bool: e{n};\n" for n in range(len(edges))
    )
    text += f"constraint array_int_maximum(colours, {listed(names)});\n"
    text += f"constraint fzn_value_precede_chain_int({listed(range(1, 13))}, {listed(names)});\n"
    for number, (a, b) in enumerate(edges):
        text += f"constraint int_ne_imp(x{a}, x{b}, e{number});\n"
        text += f"constraint lazuli_parameter(e{number}, {str(number not in edges_left_out).lower()});\n"
    return (
        text
        + f"solve :: int_search({listed(names)}, input_order, indomain_min, complete) minimize colours;\n"
    )
