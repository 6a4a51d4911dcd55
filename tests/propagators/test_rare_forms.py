"""Forms that the posting code picks only for shapes which small random models seldom have."""

import itertools
from random import Random

import pytest

from tests.fuzz.campaigns import solvable
from tests.fuzz.generate import Drawing, draw_options
from tests.fuzz.judge import fault


def drawn(random, domains, *constraints):
    drawing = Drawing(random, 0, 2, 0, 0)
    drawing.domains |= {f"x{index}": sorted(domain) for index, domain in enumerate(domains)}
    return drawing.model([(*each, "")[:3] for each in constraints])


def names(count):
    return [f"x{index}" for index in range(count)]


def some(random, low, high, count):
    return random.sample(range(low, high), count)


def cell_index(random):
    signs = [random.choice([1, -1]) for _ in range(3)]
    terms = [
        (signs[0] * random.randint(3, 5), "x0"),
        (signs[1], "x1"),
        (signs[2], random.choice(["x2"] * 9 + ["x1"])),
    ]
    random.shuffle(terms)
    equation = [[weight for weight, _ in terms], [name for _, name in terms], random.randint(-3, 3)]
    domains = [some(random, -2, 3, 3), some(random, 0, 4, 3), some(random, -12, 12, 18)]
    return drawn(
        random, domains, ("int_lin_eq", equation, " :: domain"), ("int_ne_imp", ["x2", "x0", "b0"])
    )


def long_at_most_one(random):
    chosen = [*names(14), *random.sample(names(14), random.choice([0, 0, 1]))]
    clause = ("int_lin_le", [[-1] * 6, random.sample(names(14), 6), -1])
    return drawn(random, [[0, 1]] * 14, ("int_lin_le", [[1] * len(chosen), chosen, 1]), clause)


def wide_disequality(random):
    domains = [range(random.choice([35, 310])), range(-2, 33)]
    differ = (
        "int_lin_ne_reif",
        [[1, random.choice([-1, 2])], names(2), random.randint(0, 30), "b0"],
    )
    near = ("int_lin_le", [[1, -1], names(2), 2]), ("int_lin_le", [[-1, 1], names(2), 2])
    return drawn(random, domains, *near, differ)


def long_table(random):
    rows = [
        row
        for row in itertools.product(range(5), repeat=4)
        if random.random() < random.choice([0.05, 0.3])
    ]
    random.shuffle(rows)
    cells = [cell for row in rows for cell in row]
    scopes = [random.choices(names(5), k=4), random.sample(names(5), 4), random.sample(names(5), 4)]
    return drawn(random, [range(5)] * 5, *(("lazuli_table", [scope, cells]) for scope in scopes))


def repeated_sums(random):
    weights = [random.choice([-3, -2, 2, 3, 5]) for _ in range(4)]
    sums = [
        (
            "int_lin_le_imp",
            [weights, names(4), random.randint(0, 9), random.choice(["b0", "b1", True])],
        )
        for _ in range(4)
    ]
    return drawn(random, [range(4)] * 4, *sums)


def cycle_of_differences(random):
    """Steps of one over a thousand values: it takes the cycle check to end them."""
    gaps = [random.choice([-1, 0, 0, 1]) for _ in range(3)]
    cycle = [
        ("int_lin_le_imp", [[1, -1], [f"x{n}", f"x{(n + 1) % 3}"], gaps[n], switch])
        for n, switch in enumerate(["b0", "b1", True])
    ]
    few = [("set_in_imp", [name, frozenset(some(random, 0, 4, 3)), "b2"]) for name in names(3)]
    model = drawn(random, [range(1000)] * 3, *cycle, *few)
    model.domains, model.outputs = model.domains | {"b2": [False, True]}, ["b0", "b1"]
    model.options = {"learning": "uip"}
    model.solutions = lambda _: [
        {"b0": a, "b1": b}
        for a in (False, True)
        for b in (False, True)
        if not (a and b) or sum(gaps) >= 0
    ]
    return model


def long_segment(random):
    lengths, demands = (
        [random.choice([1, 1, 14]) for _ in range(3)],
        [random.randint(2, 3) for _ in range(3)],
    )
    domains = [range(random.choice([2, 18])) for _ in range(3)]
    return drawn(random, domains, ("fzn_cumulative", [names(3), lengths, demands, 4]))


def project(random):
    """For the neighbourhoods that keep an order of tasks."""
    lengths = [random.randint(1, 3) for _ in range(5)]
    model = drawn(
        random,
        [range(6)] * 5,
        ("fzn_cumulative", [names(5), lengths, [random.randint(1, 3) for _ in lengths], 4]),
    )
    model.options = {"lns": "on", "learning": "uip"}
    return model


SHAPES = [
    cell_index,
    long_at_most_one,
    wide_disequality,
    long_table,
    repeated_sums,
    cycle_of_differences,
    long_segment,
    project,
]


@pytest.mark.parametrize("shape", SHAPES)
def test_against_enumeration(shape):
    for seed in range(25):
        random = Random(seed)
        model, expected = solvable(random, shape, lambda each: each.solutions(70_000))
        model.options = draw_options(random) | {"self_check": True} | model.options
        assert fault(model, expected) == "", f"{model.options}\n{model.text()}"


def test_parameters_as_coefficients_and_in_long_sums(tmp_path):
    for seed in range(25):
        random = Random(seed)
        weights = [random.choice([-2, -1, 1, 3]) for _ in range(5)]
        product, total = (
            ("int_times", ["x0", "x2", "x4"]),
            ("int_lin_le", [weights, names(5), random.randint(0, 8)]),
        )
        model = drawn(
            random, [range(-2, 4), range(4), range(4), range(3), range(-6, 10)], product, total
        )
        for _ in range(4):
            marks = [
                ("lazuli_parameter", [name, random.choice(model.domains[name])], "")
                for name in names(2)
            ]
            model.constraints[2:], model.options = marks, draw_options(random)
            assert fault(model, model.solutions(), nogood_store=tmp_path / str(seed)) == "", (
                model.text()
            )


def test_all_different_over_domains_too_wide_for_literals():
    for name, count in (("fzn_all_different_int", 24), ("fzn_alldifferent_except_0", 34)):
        model = drawn(Random(1), [range(4)] * 3, (name, [names(3)]))
        model.goal, model.objective, model.definition, model.annotation = "satisfy", "", [], ""
        model.domains.pop("xo", None)
        model.outputs, expected = names(3), model.solutions()
        model.domains |= dict.fromkeys(names(3), range(10**6))
        model.constraints += [
            ("set_in_imp", [own, frozenset(range(4)), "b0"], "") for own in names(3)
        ]
        model.constraints.append(("fzn_assume", [["b0"]], ""))
        assert len({model.shown(each) for each in expected}) == count
        assert fault(model, expected) == ""
