"""Models whose linear relaxations have fractional optima, so that every family of cuts has work."""

import itertools

from tests.fuzz.model import Model


def booleans(count):
    return {f"x{index}": [0, 1] for index in range(count)}


def minimising(random, domains, constraints, weights):
    """The weights are by name. Sometimes there is no objective, and the LP can only refute."""
    model = Model(domains, [(*constraint, "") for constraint in constraints], list(domains))
    if random.random() < 0.85:
        model.definition = [(weight, name) for name, weight in weights.items()]
        model.goal, model.objective = "minimize", "xo"
        model.domains["xo"] = range(-2000, 2000)
    return model


def knapsacks(random):
    domains = booleans(random.randint(7, 10))
    if random.random() < 0.5:
        domains = {f"x{index}": list(range(-1, random.randint(2, 4))) for index in range(5)}
    names, constraints = list(domains), []
    for _ in range(random.randint(1, 3)):
        weights = [random.randint(-2, 25) for _ in names]
        kind = random.choice(["int_lin_le"] * 5 + ["int_lin_eq"])
        constraints.append((kind, [weights, names, sum(weights) // 2]))
    profits = {name: -random.randint(5, 30) for name in names}
    return minimising(random, domains, constraints, profits)


def packings(random):
    """Conflicts and covers among Booleans, which have cliques and odd cycles."""
    domains, density = booleans(random.randint(7, 11)), random.choice([0.25, 0.5])
    names = list(domains)
    pairs = [list(pair) for pair in itertools.combinations(names, 2) if random.random() < density]
    constraints = [("int_lin_le", [[1, 1], pair, 1]) for pair in pairs]
    for _ in range(random.randint(0, 3)):
        constraints.append(("int_lin_le", [[-1] * 4, random.sample(names, 4), -1]))
    return minimising(random, domains, constraints, {n: -random.randint(7, 10) for n in names})


def tours(random):
    """Nodes lie in near pairs, which make subtours."""
    size = random.randint(4, 5)
    successors = [f"x{node}" for node in range(size)]
    domains = {
        name: [v for v in range(1, size + 1) if random.random() < 0.9] or [1] for name in successors
    }
    weights, constraints = {}, []
    for node, successor in enumerate(successors):
        costs = [random.randint(0, 1) + 2 * (node // 2 != other // 2) for other in range(size)]
        costs[node] = 3
        domains[f"xc{node}"], weights[f"xc{node}"] = list(range(4)), random.randint(1, 3)
        constraints.append(("array_int_element", [successor, costs, f"xc{node}"]))
    kind = random.choice(["lazuli_circuit", "lazuli_subcircuit"])
    return minimising(random, domains, [(kind, [successors, 1]), *constraints], weights)


def resources(random):
    starts = [f"x{task}" for task in range(random.randint(3, 4))]
    domains = {name: list(range(random.randint(-1, 1), random.randint(4, 6))) for name in starts}
    domains |= {"xd": [1, 2], "xr": [1, 2], "xk": [2, 3, 4], "b0": [False, True]}
    durations = [random.choice([1, 2, 3, "xd"]) for _ in starts]
    demands = [random.choice([1, 2, 2, "xr"]) for _ in starts]
    presences = [random.choice([True, True, "b0"]) for _ in starts]
    capacity = random.choice([2, 3, "xk", "xk"])
    constraint = random.choice(
        [
            ("fzn_cumulative", [starts, durations, demands, capacity]),
            ("lazuli_cumulative_opt", [starts, durations, demands, capacity, presences]),
            ("fzn_disjunctive", [starts, durations]),
        ]
    )
    weights = {name: random.randint(0, 4) for name in starts} | {"xd": -3, "xr": -2, "xk": 5}
    return minimising(random, domains, [constraint], weights)


def costed_tables(random):
    names = [f"x{index}" for index in range(5)]
    domains, constraints = {name: list(range(-1, 3)) for name in names}, []
    for _ in range(random.randint(2, 4)):
        arity = random.randint(2, 3)
        cells = [random.randint(-1, 3) for _ in range(arity * random.choice([12, 25]))]
        constraints.append(("lazuli_table", [random.sample(names, arity), cells]))
    return minimising(random, domains, constraints, {n: random.randint(-5, 5) for n in names})


SHAPES = [knapsacks, packings, tours, resources, costed_tables]
