"""Difference constraints, "condition implies target >= origin", propagated without a queue."""

from solver.core.literal import Literal, View, at_least, minus, negate, side_of
from solver.core.rules import Rule
from solver.core.trail import Cause, Entry, Trail
from solver.native import Struct, Vec, entry, i32


class Edge(Struct):
    origin: View
    target: View
    condition: Literal
    source: int


class Visit(Struct):
    side: i32
    edges_done: i32


class Edges(Struct):
    sides: Vec[Vec[Edge]]  # the edges to examine when a side's bound rises
    is_seen: Vec[bool]  # by side; these three serve a sweep
    path: Vec[Visit]
    finished: Vec[i32]

    def add(
        self, trail: Trail, origin: View, target: View, condition: Literal, source: int
    ) -> None:
        """One direction of a difference: the mirror image is an edge of its own."""
        for trigger in (origin, condition):
            if trigger == origin or not trail.holds_at_root(condition):
                edge = self.sides[side_of(trigger)].add()
                edge.origin, edge.target = origin, target
                edge.condition, edge.source = condition, source

    def propagate(self, trail: Trail, side: int) -> bool:
        edges = self.sides[side].all()
        trail.work += len(edges)
        for index, edge in enumerate(edges):
            value = trail.lower(edge.origin)
            if value <= trail.lower(edge.target):
                continue
            if trail.is_true(edge.condition):
                raised = trail.bound_literal(edge.target, value)
                if not trail.imply(raised, Cause.EDGE, index, side):
                    return False
            elif value > trail.upper(edge.target) and not trail.is_false(edge.condition):
                trail.assign(negate(edge.condition), Cause.EDGE_CONDITION, index, side)
        return True

    def behind(self, made: Entry) -> Edge:
        return self.sides[made.payload][made.index]

    def explain(self, trail: Trail, made: Entry, needed: Literal, position: int) -> None:
        edge = self.behind(made)
        if made.cause == Cause.EDGE:
            trail.need(edge.condition)
            trail.need_lower(edge.origin, needed - edge.target)
        else:
            beyond_target = trail.upper_before(edge.target, position) + 1
            value = max(beyond_target, trail.root_lower(edge.origin))
            trail.need_lower(edge.origin, value)
            trail.need_lower(minus(edge.target), 1 - value)

    def describe(self, trail: Trail, made: Entry, rule: Rule) -> None:
        edge = self.behind(made)
        trail.need(edge.condition)
        rule.add_term(at_least(edge.origin, made.literal - edge.target), 1)

    @entry
    def sweep(self, trail: Trail, start: int) -> None:
        """Follow the entries from a position on in topological order (Goldberg and Radzik).

        Taken as they come, they would push a long chain along by one link in each round.
        """
        self.is_seen.resize(len(self.sides))
        for position in range(start, len(trail.entries)):
            self.search_from(trail, side_of(trail.entries[position].literal))
        while len(self.finished):
            side = self.finished.pop()
            self.is_seen[side] = False
            if not trail.failed:
                self.propagate(trail, side)

    def search_from(self, trail: Trail, root: int) -> None:
        """Depth first along the edges that are in force."""
        self.enter(root)
        while len(self.path):
            visit = self.path.last()
            if visit.edges_done == len(self.sides[visit.side]):
                self.finished.push(self.path.pop().side)
                continue
            edge = self.sides[visit.side][visit.edges_done]
            visit.edges_done += 1
            trail.work += 1
            if trail.is_true(edge.condition):
                self.enter(side_of(edge.target))

    def enter(self, side: int) -> None:
        if not self.is_seen[side]:
            self.is_seen[side] = True
            self.path.add().side = side
