"""Models for the parts of the engine that only large or slow ones reach at the usual thresholds."""

from bisect import bisect

from tests.fuzz.model import Model


def cycle_of_sums(random):
    """Bounds that raise one another through sums, differences, extremes and elements."""
    starts = [f"x{index}" for index in range(random.randint(2, 3))]
    domains = {name: list(range(random.randint(-2, 0), random.randint(6, 11))) for name in starts}
    domains |= {"xd": list(range(random.randint(-1, 1), 3)), "xi": [1, 2], "b0": [False, True]}
    constraints = []
    for index in range(len(starts) + random.randint(0, 1)):
        first, second = starts[index % len(starts)], starts[(index + 1) % len(starts)]
        other, gap = random.choice(starts), random.randint(-2, 1)
        weight, partner = random.choice([(1, 1), (1, 1), (2, 2), (2, 1), (1, 2), (3, 2)])
        terms = [weight, random.randint(1, 2), -partner], [first, "xd", second]
        name, arguments = random.choice(
            [
                ("int_lin_le", [*terms, gap]),
                ("int_lin_le_imp", [*terms, gap, "b0"]),
                ("int_lin_le_reif", [*terms, gap, "b0"]),
                ("int_lin_le_imp", [[1, 1, -2], [first, other, second], gap, "b0"]),
                ("int_lin_le_imp", [[1, -1], [first, second], gap, "b0"]),
                ("array_int_minimum", [second, [first, other, random.randint(3, 9)]]),
                ("array_int_maximum", [first, [second, other, random.randint(0, 4)]]),
                ("array_var_int_element", ["xi", [first, random.choice([other, 5])], second]),
            ]
        )
        constraints.append((name, arguments, ""))
    return finished(random, domains, constraints)


def permutations(random):
    """Constraints that speak of single values, over domains with gaps."""
    size = random.randint(4, 5)
    names = [f"x{index}" for index in range(size)]
    domains = {
        name: [value for value in range(size + 1) if random.random() < 0.9] or [0] for name in names
    }
    shuffled = random.sample(names, size)
    choices = [
        ("fzn_all_different_int", [names]),
        ("fzn_alldifferent_except_0", [names]),
        ("lazuli_circuit", [shuffled, 0]),
        ("lazuli_subcircuit", [names, 0]),
        ("lazuli_inverse", [names, 0, shuffled, 0]),
    ]
    constraints = [(name, arguments, "") for name, arguments in random.sample(choices, 2)]
    for _ in range(random.randint(0, 4)):
        weights = [random.choice([-1, 1]) for _ in range(3)]
        arguments = [weights, random.sample(names, 3), random.randint(-2, 4)]
        constraints.append((random.choice(["int_lin_ne", "int_lin_le"]), arguments, ""))
    return finished(random, domains, constraints)


def functions(random):
    """Elements and tables with a key column, whose values come in runs."""
    size = random.randint(4, 12)
    steps = sorted(random.randrange(size) for _ in range(3))
    images = [[random.randint(0, 3) for _ in range(4)] for _ in range(2)]
    columns = [[image[bisect(steps, key)] for key in range(size)] for image in images]
    keys = random.sample(range(size), size - random.randint(0, 2))
    cells = [cell for key in keys for cell in (columns[0][key], key + 1, 7, columns[1][key])]
    domains = {name: list(range(4)) for name in ("x0", "x1")}
    domains |= {"xk": [key for key in range(size + 2) if random.random() < 0.9] or [1]}
    domains |= {"b0": [False, True]}
    choices = [
        ("lazuli_table", [["x0", "xk", 7, random.choice(["x1", "x1", "x0"])], cells]),
        ("array_int_element", ["xk", columns[0], random.choice(["x0", "x1"])]),
        ("int_eq_reif", ["xk", random.randint(1, size), "b0"]),
        ("int_lin_le", [[random.randint(-3, 3) for _ in range(3)], ["x0", "x1", "xk"], 2]),
    ]
    constraints = [(name, arguments, "") for name, arguments in random.sample(choices, 3)]
    return finished(random, domains, constraints)


def finished(random, domains, constraints):
    model = Model(domains, constraints, list(domains))
    integers = [name for name in domains if name[0] == "x"]
    if random.random() < 0.3:
        model.definition = [(random.choice([-2, -1, 1, 3]), name) for name in integers]
        model.goal, model.objective = "minimize", "xo"
        model.domains["xo"] = range(-200, 200)
    return model


SHAPES = [cycle_of_sums, permutations, functions]
