"""Difference constraints, "condition implies target >= origin", propagated without a queue."""

from solver.core.literal import FALSE, NONE, Literal, View, at_least, minus, negate, side_of
from solver.core.trail import Cause, Entry, Trail
from solver.native import Struct, Vec, entry


class Edge(Struct):
    origin: View
    target: View
    condition: Literal
    source: int


class Edges(Struct):
    sides: Vec[Vec[Edge]]  # the edges to examine when a side's bound rises
    pushes: int  # since the last fixpoint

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
                if not trail.imply(
                    trail.bound_literal(edge.target, value), Cause.EDGE, index, side
                ):
                    return False
                self.pushes += 1
                has_doubled = self.pushes & (self.pushes - 1) == 0
                is_due = has_doubled and self.pushes >= trail.thresholds.first_cycle_check
                if is_due and not self.refute_cycle(trail):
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
            value = max(
                trail.upper_before(edge.target, position) + 1, trail.root_lower(edge.origin)
            )
            trail.need_lower(edge.origin, value)
            trail.need_lower(minus(edge.target), 1 - value)

    @entry
    def refute_cycle(self, trail: Trail) -> bool:
        """Fail if the last entry descends, by edges alone, from a weaker bound on one side twice.

        Such a cycle would raise its bounds for ever. It is found by Brent's method.
        """
        position = len(trail.entries) - 1
        checkpoint, steps, patience = NONE, 0, 0
        while trail.entries[position].cause == Cause.EDGE:
            made = trail.entries[position]
            if side_of(made.literal) == side_of(checkpoint):
                return trail.imply(FALSE, Cause.STORED, -1, trail.store_reason())
            if steps == patience:
                checkpoint, steps, patience = made.literal, 0, 2 * patience + 1
                trail.premises.clear()
            steps += 1
            edge = self.behind(made)
            trail.need(edge.condition)
            premise = at_least(edge.origin, made.literal - edge.target)
            position = trail.sides[side_of(premise)].latest
            while position >= 0 and trail.entries[position].literal != premise:
                position = trail.entries[position].earlier
            if position < 0:
                break
        trail.premises.clear()
        return True
