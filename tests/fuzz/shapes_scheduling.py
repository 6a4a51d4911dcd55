"""Models in which tasks and rectangles barely fit, which is when the scheduling rules fire."""

from tests.fuzz.generate import Drawing

DISJUNCTIVES = ["fzn_disjunctive", "fzn_disjunctive_strict"]


class Workshop:
    def __init__(self, random):
        self.random, self.drawing = random, Drawing(random, 0, 2, 0, 0)
        self.drawing.origin = 0
        self.flexible_left = 2  # more would be too many to enumerate

    def variable(self, low, high):
        name = f"x{len(self.drawing.domains)}"
        self.drawing.domains[name] = list(range(low, max(low, high) + 1))
        return name

    def starts(self, count, horizon):
        """Now and then one is a constant, or shared."""
        random, origin, starts = self.random, self.random.choice([0, 0, -3]), []
        for _ in range(count):
            low, high = random.choice([0, 0, 0, 1, 2]), horizon - random.choice([0, 1, 1, 2])
            if random.random() < 0.12:
                starts.append(random.choice([*starts, origin + low, origin + high]))
            else:
                starts.append(self.variable(origin + low, origin + high))
        return starts

    def sizes(self, count, most):
        sizes = [self.random.randint(self.random.random() > 0.1, most) for _ in range(count)]
        for index, size in enumerate(sizes):
            if self.flexible_left and self.random.random() < 0.12:
                self.flexible_left -= 1
                sizes[index] = self.variable(max(size - 1, 0), size + 1)
        return [size if isinstance(size, str) else int(size) for size in sizes]

    def total(self, sizes):
        return sum(self.drawing.domains[x][0] if isinstance(x, str) else x for x in sizes)

    def presences(self, count):
        return [self.random.choice([True, True, "b0", "b1"]) for _ in range(count)]

    def model(self, name, arguments):
        constraints = [(name, arguments, "")]
        starts = [start for start in dict.fromkeys(arguments[0]) if isinstance(start, str)]
        for _ in range(self.random.randint(0, 2) if len(starts) > 1 else 0):
            pair, gap = self.random.sample(starts, 2), self.random.randint(-2, 2)
            constraints.append(("int_lin_le", [[1, -1], pair, gap], ""))
        return self.drawing.model(constraints)


def machine(random):
    shop, count = Workshop(random), random.randint(3, 5)
    durations = shop.sizes(count, 3)
    arguments = [shop.starts(count, min(shop.total(durations), 8)), durations]
    name = random.choice(DISJUNCTIVES)
    if random.random() < 0.35:
        return shop.model(
            name.replace("fzn", "lazuli") + "_opt", [*arguments, shop.presences(count)]
        )
    return shop.model(name, arguments)


def resource(random):
    shop, count = Workshop(random), random.randint(3, 5)
    durations, demands = shop.sizes(count, 4), shop.sizes(count, 3)
    capacity = shop.variable(2, 4) if random.random() < 0.25 else random.randint(3, 4)
    horizon = min(shop.total(durations) // 2, 5)
    arguments = [shop.starts(count, horizon), durations, demands, capacity]
    if random.random() < 0.35:
        return shop.model("lazuli_cumulative_opt", [*arguments, shop.presences(count)])
    return shop.model("fzn_cumulative", arguments)


def packing(random):
    shop, count = Workshop(random), random.randint(2, 4)
    corners = [shop.starts(count, random.randint(2, 6 - count + 1)) for _ in range(2)]
    return shop.model("fzn_diffn", [*corners, shop.sizes(count, 3), shop.sizes(count, 3)])


SHAPES = [machine, resource, packing]
