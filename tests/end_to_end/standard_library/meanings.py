"""What the globals mean, from the MiniZinc handbook, in plain Python. Indices count from 0."""

import itertools
import operator
from itertools import combinations, pairwise


def present(xs):
    return [x for x in xs if x is not None]


def distinct(xs, but=()):
    counted = [x for x in present(xs) if x not in but]
    return len(set(counted)) == len(counted)


def within(places, array):
    return all(place in range(len(array)) for place in places)


def key(value):
    """Sets are ordered as their sorted lists of members."""
    if isinstance(value, frozenset):
        return sorted(value)
    return [key(item) for item in value] if isinstance(value, tuple) else value


def ordered(compare, xs):
    return all(compare(key(a), key(b)) for a, b in pairwise(present(xs)))


def columns(rows):
    return list(zip(*rows, strict=True))


def first_best(best, xs):
    return xs.index(best(present(xs))) if present(xs) else None


def first_place(xs, value):
    return xs.index(value) if value in xs else None


def stable_order(xs):
    return tuple(sorted(range(len(xs)), key=xs.__getitem__))


def counts(xs, cover):
    held = [v for x in present(xs) for v in (x if isinstance(x, frozenset) else [x])]
    return tuple(held.count(value) for value in cover)


def covered(xs, cover):
    return all((x if isinstance(x, frozenset) else {x}) <= set(cover) for x in present(xs))


def counts_between(xs, cover, lows, highs):
    return all(a <= n <= b for a, n, b in zip(lows, counts(xs, cover), highs, strict=True))


def windows(xs, size):
    return [xs[start : start + size] for start in range(len(xs) - size + 1)]


def dot(weights, xs):
    return sum(map(operator.mul, weights, xs))


def loads(bins, weights, places):
    return tuple(dot(weights, [chosen == place for chosen in bins]) for place in places)


def points_back(f, g):
    """Wherever f points into g, g points back."""
    return all(g[j] == i for i, j in enumerate(f) if j in range(len(g)))


def inverse(f, g):
    inside = within(present(f), g) and within(present(g), f)
    return inside and points_back(f, g) and points_back(g, f)


def inverse_sets(f, g):
    forth = {(i, j) for i, image in enumerate(f) for j in image}
    return forth == {(i, j) for j, image in enumerate(g) for i in image}


def written(array, places, values):
    changes = dict(zip(places, values, strict=True))
    return tuple(changes.get(i, old) for i, old in enumerate(array))


def written_at_once(array, places, values):
    agree = len(set(zip(places, values, strict=True))) == len(set(places))
    return agree and within(places, array) and written(array, places, values)


def precedes(before, after, xs):
    """Where exactly one of the two first occurs, it is `before`."""
    members = [x if isinstance(x, frozenset) else {x} for x in xs]
    return next((before in x for x in members if (before in x) != (after in x)), True)


def chain_precedes(order, xs):
    return all(precedes(before, after, xs) for before, after in pairwise(order))


def sets_in_sequence(xs):
    """The largest member so far grows by at most one from each set to the next."""
    highest = itertools.accumulate((max(x, default=0) for x in xs), max, initial=0)
    return all(after <= before + 1 for before, after in pairwise(highest))


def turned_and_mirrored(square):
    for _ in range(4):
        square = tuple(columns(square[::-1]))
        yield from (square, square[::-1])


def subcircuit(successors):
    if sorted(successors) != list(range(len(successors))):
        return False
    moving = {node for node, successor in enumerate(successors) if node != successor}
    return not moving or reached(min(moving), list(enumerate(successors))) == moving


def circuit(successors):
    looped = [node if s is None else s for node, s in enumerate(successors)]
    return subcircuit(looped) and all(node != s for node, s in enumerate(successors))


# Scheduling and packing


def apart(start, size, other_start, other_size):
    return start + size <= other_start or other_start + other_size <= start


def boxes_apart(corners, sizes, strict=True):
    boxes = [(c, s) for c, s in zip(corners, sizes, strict=True) if strict or 0 not in s]
    return all(any(map(apart, *a, *b)) for a, b in combinations(boxes, 2))


def disjunctive(starts, durations, strict):
    tasks = [(s, d) for s, d in zip(starts, durations, strict=True) if s is not None]
    tasks = [(s, d) for s, d in tasks if strict or d]
    return min(durations) >= 0 and all(apart(*a, *b) for a, b in combinations(tasks, 2))


def profile(starts, durations, heights):
    """The use of the resource at each time when some task runs."""
    use = {}
    for start, duration, height in zip(starts, durations, heights, strict=True):
        for time in range(start, start + duration) if start is not None else ():
            use[time] = use.get(time, 0) + height
    return list(use.values())


def cumulative(starts, durations, heights, capacity):
    return max(profile(starts, durations, heights), default=0) <= capacity


def cumulatives(compare, starts, durations, heights, machines, bounds):
    for machine, bound in enumerate(bounds):
        here = [s if m == machine else None for s, m in zip(starts, machines, strict=True)]
        if not all(compare(use, bound) for use in profile(here, durations, heights)):
            return False
    return True


def span(start, duration, starts, durations):
    ends = [s + d for s, d in zip(starts, durations, strict=True) if s is not None]
    if not ends:
        return start is None and duration == 0
    return start == min(present(starts)) and start + duration == max(ends)


def alternative(start, duration, starts, durations):
    return len(present(starts)) <= 1 and span(start, duration, starts, durations)


def geost(sizes, offsets, shapes, origins, kinds, low=None, high=None, tight=False):
    objects = [
        [(list(map(operator.add, origin, offsets[box])), sizes[box]) for box in shapes[kind]]
        for origin, kind in zip(origins, kinds, strict=True)
    ]
    pairs = (pair for a, b in combinations(objects, 2) for pair in itertools.product(a, b))
    if not all(any(map(apart, *a, *b)) for a, b in pairs):
        return False
    boxes = list(itertools.chain(*objects))
    least = tuple(map(min, columns(corner for corner, _ in boxes)))
    most = tuple(map(max, columns(map(operator.add, *box) for box in boxes)))
    if tight:
        return (least, most) == (tuple(low), tuple(high))
    return low is None or all(map(operator.le, (*low, *most), (*least, *high)))


# Automata and diagrams


def accepts(moves, word, start, accepting):
    """`moves` gives the states that may follow, by state and letter."""
    states = {start}
    for letter in word:
        states = {after for state in states for after in moves.get((state, letter), ())}
    return bool(states & accepting)


def moves_of(table, first_state=1, first_letter=1):
    return {
        (state, letter): after if isinstance(after, set) else {after}
        for state, row in enumerate(table, first_state)
        for letter, after in enumerate(row, first_letter)
    }


def run_cost(table, costs, word, start):
    state, total = start, 0
    for letter in word:
        state, total = table[state - 1][letter - 1], total + costs[state - 1][letter - 1]
    return total


def path_costs(word, tails, labels, heads, costs):
    """The costs of the paths that spell the word, from node 1 to node 0."""
    ends = {(1, 0)}
    edges = list(zip(tails, labels, heads, costs, strict=True))
    for letter in word:
        ends = {
            (head, total + cost)
            for node, total in ends
            for tail, label, head, cost in edges
            if tail == node and letter in label
        }
    return {total for node, total in ends if node == 0}


# Graphs


def reached(root, arcs):
    seen = {root}
    while more := {head for tail, head in arcs if tail in seen} - seen:
        seen |= more
    return seen


class Subgraph:
    def __init__(self, tails, heads, nodes, edges, directed=True):
        self.nodes = {node for node, chosen in enumerate(nodes) if chosen}
        self.edges = list(itertools.compress(zip(tails, heads, strict=True), edges))
        self.arcs = self.edges + [edge[::-1] for edge in self.edges] * (not directed)
        self.is_closed = self.nodes.issuperset(itertools.chain(*self.edges))

    def is_reachable(self, root):
        return self.is_closed and reached(root, self.arcs) == self.nodes

    def is_connected(self):
        return any(map(self.is_reachable, self.nodes))

    def is_tree(self, root):
        return self.is_reachable(root) and len(self.edges) == len(self.nodes) - 1

    def is_path(self, source, sink):
        walks = (walk for walk in itertools.permutations(self.nodes) if walk)
        return self.is_tree(source) and any(
            (walk[0], walk[-1]) == (source, sink) and set(pairwise(walk)) <= set(self.arcs)
            for walk in walks
        )

    def is_acyclic(self):
        """As in the standard definition, only the head of an arc has to be a chosen node."""
        return all(b in self.nodes and a not in reached(b, self.arcs) for a, b in self.arcs)


def balances(arcs, flows, nodes):
    return [dot(flows, [(tail == node) - (head == node) for tail, head in arcs]) for node in nodes]
