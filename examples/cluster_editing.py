"""A value heuristic for cluster_editing.mzn, by local moves over super-nodes (after Zoumis)."""

import itertools
import math

FORBIDDEN = -(10**6)


def suggest(domains):
    together, graph = domains["together"], domains["graph"]
    size = math.isqrt(len(graph))

    def gain(first, second):
        """The edits that are saved by putting two nodes in one cluster."""
        cell = min(first, second) * size + max(first, second)
        return FORBIDDEN if together[cell].max == 0 else 1 if graph[cell].min else -1

    # Nodes that the search has already joined start as one super-node.
    leaders = [next((a for a in range(b) if together[a * size + b].min), b) for b in range(size)]
    groups = [[b for b in range(size) if leaders[b] == leader] for leader in sorted(set(leaders))]
    while len(merged := move_and_merge(groups, gain)) < len(groups):
        groups = merged
    cluster = {node: number for number, group in enumerate(groups) for node in group}
    pairs = itertools.combinations(range(size), 2)
    return {"together": {a * size + b: cluster[a] == cluster[b] for a, b in pairs}}


def move_and_merge(groups, gain):
    """Move each super-node to its best cluster until none moves. The clusters are the next ones."""
    weights = [[sum(gain(a, b) for a in one for b in other) for other in groups] for one in groups]
    homes, has_moved = list(range(len(groups))), True
    while has_moved:
        has_moved = False
        for node, row in enumerate(weights):
            pull = [0] * len(groups)
            for other, weight in enumerate(row):
                pull[homes[other]] += weight if other != node else 0
            if max(pull) > pull[homes[node]]:
                homes[node], has_moved = pull.index(max(pull)), True
    members = list(zip(homes, groups, strict=True))
    return [[n for own, group in members if own == home for n in group] for home in set(homes)]
