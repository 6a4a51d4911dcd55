"""Models in which each rule of presolve has something to find."""

import itertools

from tests.fuzz.generate import FAMILIES, Drawing, plant


def blank(random, integers, booleans, values=range(4)):
    """A drawing whose integers all have these values."""
    drawing = Drawing(random, 0, booleans, 0, 0)
    drawing.origin = 0
    drawing.domains |= {f"x{index}": list(values) for index in range(integers)}
    return drawing, [f"x{index}" for index in range(integers)]


def finish(drawing, constraints):
    """Few outputs and seldom an annotation, as presolve must keep their variables."""
    random = drawing.random
    constraints = [(*each, "")[:3] for each in constraints]
    for _ in range(random.choice([0, 0, 1, 2])):
        constraints += drawing.planted(random.choice(list(FAMILIES.values())), plant(drawing))
    random.shuffle(constraints)
    model = drawing.model(constraints)
    model.outputs = [n for n in model.outputs if n == model.objective or random.random() < 0.4]
    model.annotation = model.annotation if random.random() < 0.2 else ""
    return model


def some_of(random, names, fewest, most):
    return random.sample(names, random.randint(fewest, min(most, len(names))))


def clauses(random):
    """For subsumption, equivalent literals, duplicates and at-most-ones."""
    drawing, _ = blank(random, 0, 8)
    names, constraints = list(drawing.domains), []
    positive = random.choice([0.1, 0.5, 0.5])
    for _ in range(random.randint(4, 18)):
        chosen = some_of(random, names[: random.choice([4, 8])], 2, random.choice([2, 2, 4]))
        signs = [random.random() < positive for _ in chosen]
        sides = [
            list(itertools.compress(chosen, signs)),
            [n for n, s in zip(chosen, signs, strict=True) if not s],
        ]
        form = random.choice(["bool_clause"] * 5 + ["bool_clause_reif", "bool_clause_imp"])
        constraints.append((form, sides + [random.choice(names)] * (form != "bool_clause")))
    for _ in range(random.randint(0, 2)):
        chosen = some_of(random, names, 3, 4)
        constraints.append(("bool_lin_le", [[1] * len(chosen), chosen, 1]))
        constraints += [("bool_clause", [chosen, []])] * random.randint(0, 1)
    return finish(drawing, constraints)


def knapsacks(random):
    """For dual fixing, dominance and interchangeable variables."""
    drawing, names = blank(random, 6, 1, random.choice([range(2), range(2), range(-1, 2)]))
    constraints = []
    for _ in range(random.randint(1, 3)):
        chosen, sign = some_of(random, names, 3, 6), random.choice([1, 1, -1])
        weights = [sign * random.choice([1, 1, 2, 3, 3, -1]) for _ in chosen]
        form = random.choice(["le"] * 5 + ["eq", "eq", "ne", "le_imp", "le_reif"])
        control = ["b0"] * ("_" in form)
        constraints.append(
            (f"int_lin_{form}", [weights, chosen, sign * random.randint(1, 5), *control])
        )
    return finish(drawing, constraints)


def definitions(random):
    """Variables that others define, for elimination and for the way through the objective."""
    drawing, names = blank(random, 3, 3, range(-1, 2))
    constraints = []
    for index in range(3, 6):
        name, (first, second) = f"x{index}", random.sample(names, 2)
        low, high = random.choice([(-6, 6), (-6, 6), (-6, 1), (0, 6)])
        drawing.domains[name] = list(range(low, high + 1))
        weights = [random.choice([-2, -1, 1, 2]), random.choice([-1, 0, 1]), random.choice([1, -1])]
        choices = [("int_lin_eq", [weights, [first, second, name], random.randint(-1, 1)])] * 5
        choices += [(function, [first, second, name]) for function in ("int_times", "int_max")]
        choices += [
            ("array_var_int_element", [first, [second, 2], name]),
            ("int_abs", [first, name]),
        ]
        constraints.append(random.choice(choices))
        names.append(name)
    for _ in range(random.randint(0, 3)):
        chosen, control = some_of(random, names, 1, 3), f"b{random.randrange(3)}"
        weights = [random.choice([-2, -1, 1, 1]) for _ in chosen]
        form = random.choice(["le", "le", "le_imp", "le_reif", "eq_imp", "ne_imp", "eq_reif"])
        comparison = [weights, chosen, random.randint(-1, 2), *[control] * ("_" in form)]
        constraints += [(f"int_lin_{form}", comparison)] * random.choice([1, 1, 2])
    constraints += [("bool_clause", [["b0", "b1"], ["b2"]])] * random.randint(0, 1)
    return finish(drawing, constraints)


def conditions(random):
    """Comparisons with constants, under conditions of both signs."""
    drawing, names = blank(random, 3, 4)
    constraints = [("bool_not", ["b0", "b1"]), ("bool_clause", [["b2"], ["b3"]])][
        : random.randint(1, 2)
    ]
    for _ in range(random.randint(2, 5)):
        form = random.choice(["int_le_imp", "int_eq_imp", "int_ne_imp", "int_le_reif"])
        operands = random.sample([random.choice(names), random.randrange(4)], 2)
        constraints.append((form, [*operands, f"b{random.randrange(4)}"]))
    constraints += [("int_lin_eq", [[1, 2, -1], names, random.randint(0, 4)])] * random.randint(
        0, 1
    )
    return finish(drawing, constraints)


def colouring(random):
    """For interchangeable values."""
    drawing, names = blank(random, 5, 1, random.choice([range(3), range(3), [0, 2, 3]]))
    pairs = random.sample(list(itertools.combinations(names, 2)), random.randint(2, 7))
    constraints = [("int_ne", list(pair)) for pair in pairs[1:]]
    constraints += [(random.choice(["int_eq_reif", "int_ne_imp"]), [*pairs[0], "b0"])]
    constraints += [("fzn_all_different_int", [some_of(random, names, 2, 3)])] * random.randint(
        0, 1
    )
    drawing.domains["x5"], capped = (
        list(range(random.randint(0, 1), 4)),
        some_of(random, names, 4, 5),
    )
    ceilings = [("int_le", [name, "x5"]) for name in capped]
    constraints += random.choice([[], ceilings, [("array_int_maximum", ["x5", capped])]])
    model = finish(drawing, constraints)
    if model.objective:
        model.definition, model.domains["xo"] = [(1, "x5")], range(4)
    return model


def one_hot(random):
    drawing, names = blank(random, 7, 0, range(2))
    drawing.domains["x7"] = list(range(-4, 9))
    constraints = [
        ("int_lin_eq", [[1] * 3, names[:3], 1]),
        ("int_lin_eq", [[1] * 4, names[3:], random.choice([1, 3])]),
    ]
    chosen = random.choice([names[:3], names[3:], names, some_of(random, names, 4, 7)])
    weights = [random.choice([-2, 0, 1, 2, 4, 6]) for _ in chosen]
    constraints.append(("int_lin_eq", [[*weights, -1], [*chosen, "x7"], random.randint(-1, 1)]))
    return finish(drawing, constraints)


def decomposed_disjunctive(random):
    """Pairs of tasks, kept apart by conditions or by big-M terms."""
    lengths = [random.choice([1, 1, 1, 2, 0]) for _ in range(4)]
    drawing, names = blank(random, 4, 12, range(sum(lengths) + random.randint(0, 1) or 1))
    constraints = []
    for number, (first, second) in enumerate(itertools.combinations(range(4), 2)):
        ways = [f"b{2 * number}", f"b{2 * number + 1}"]
        form = random.choice(["int_lin_le_imp", "int_lin_le_reif", "big-M"])
        for way, (before, after) in zip(ways, ((first, second), (second, first)), strict=True):
            tasks = [names[before], names[after]]
            if form == "big-M":
                switch = f"x{way}"
                drawing.domains[switch] = [0, 1]
                constraints.append(("bool2int", [way, switch]))
                constraints.append(
                    ("int_lin_le", [[1, -1, 20], [*tasks, switch], 20 - lengths[before]])
                )
            else:
                constraints.append((form, [[1, -1], tasks, -lengths[before], way]))
        constraints.append(("bool_clause", [ways, []]))
    ordered = [(*each, "") for each in constraints]  # so that enumeration prunes early
    model = finish(drawing, [])
    model.constraints = ordered + model.constraints
    return model


SHAPES = [clauses, knapsacks, definitions, conditions, colouring, one_hot, decomposed_disjunctive]
