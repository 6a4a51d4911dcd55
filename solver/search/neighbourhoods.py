"""Large neighbourhoods, as trial assumptions that keep most of the best solution."""

from enum import IntEnum

from solver.core.arithmetic import Random
from solver.core.literal import (
    INFINITY,
    NONE,
    Literal,
    View,
    at_least,
    at_most,
    is_mirrored,
    margin_of,
    minus,
    negate,
    offset_of,
    side_of,
    variable_of,
    view_of,
)
from solver.core.sorting import sort_indices
from solver.native import Span, Struct, Vec, entry, i32
from solver.search.state import Solver


class Shape(IntEnum):
    RANDOM = 0
    SEGMENT = 1  # neighbours in the model's arrays
    VALUES = 2  # variables with the same few values: some bins, or a window of time
    GRAPH = 3  # neighbours through the constraints
    COSTLY = 4  # the same, around a term of the objective that is above its bound
    WINDOW = 5  # keep the order of tasks, except in a window of time
    TASKS = 6  # keep the order of tasks, except for some


def best_value(solver: Solver, view: View) -> int:
    value = solver.best_values[variable_of(view)]
    return offset_of(view) + (-value if is_mirrored(view) else value)


class Neighbourhoods(Struct):
    variables: Vec[int]  # those that the neighbourhoods keep or free
    timed: Vec[int]  # those that have conditional edges or are starts of tasks
    links: Vec[Vec[i32]]  # the variables of each constraint
    links_of: Vec[Vec[i32]]  # by variable
    random: Random
    is_free: Vec[bool]  # by variable
    is_reached: Vec[bool]
    frontier: Vec[int]

    @entry
    def link(self, variables: Span[int], largest: int) -> None:
        if 1 < len(variables) <= largest:
            members = self.links.add()
            for variable in variables:
                members.push(variable)
                self.links_of.resize(max(len(self.links_of), variable + 1))
                self.links_of[variable].push(len(self.links) - 1)

    @entry
    def find_timed(self, solver: Solver) -> None:
        engine = solver.engine
        self.is_free.reset(engine.variable_count(), False)
        for edges in engine.edges.sides:
            for edge in edges:
                if engine.is_open(edge.condition):
                    self.is_free[variable_of(edge.origin)] = True
        for resource in engine.resources:
            for span in resource:
                self.is_free[variable_of(span.start)] = True
        for variable, is_timed in enumerate(self.is_free):
            if is_timed:
                self.timed.push(variable)

    @entry
    def assume(self, solver: Solver, shape: Shape, share: float) -> None:
        """Free about this share of the variables, and add assumptions that keep the rest."""
        engine = solver.engine
        engine.scratch.used = 0
        self.is_free.reset(engine.variable_count(), False)
        pool = self.timed.all() if shape >= Shape.WINDOW else self.variables.all()
        count = min(int(share * len(pool)) + 1, len(pool))
        engine.work += 10 * len(pool)
        if shape == Shape.GRAPH or shape == Shape.COSTLY:
            self.free_connected(solver, shape, count)
        elif shape == Shape.SEGMENT:
            self.free_stretches(pool, count)
        elif shape == Shape.VALUES or shape == Shape.WINDOW:
            self.free_stretches(self.arranged(solver, pool, by_value=True), count)
        else:
            for variable in self.arranged(solver, pool, by_value=False).part(0, count):
                self.is_free[variable] = True
        if shape >= Shape.WINDOW:
            self.keep_orders(solver)
            return
        for variable in self.arranged(solver, pool, by_value=False):
            if not self.is_free[variable]:
                keep_value(solver, view_of(variable), solver.best_values[variable])

    def arranged(self, solver: Solver, pool: Span[int], by_value: bool) -> Span[int]:
        """The variables shuffled, and then perhaps sorted by their best values."""
        scratch = solver.engine.scratch
        shuffled = scratch.take(len(pool))
        for index, variable in enumerate(pool):
            place = self.random.below(index + 1)
            shuffled[index], shuffled[place] = shuffled[place], variable
        if not by_value:
            return shuffled
        keys, order = scratch.take(len(pool)), scratch.take(len(pool))
        for index, variable in enumerate(shuffled):
            keys[index] = solver.best_values[variable]
        sort_indices(order, keys)
        for index, place in enumerate(order):
            order[index] = shuffled[place]
        return order

    def free_stretches(self, pool: Span[int], count: int) -> None:
        stretches = 1 + self.random.below(3)
        for _ in range(stretches):
            start = self.random.below(len(pool))
            for step in range(count // stretches + 1):
                self.is_free[pool[(start + step) % len(pool)]] = True

    def free_connected(self, solver: Solver, shape: Shape, count: int) -> None:
        """Grow a region of the constraint graph, in random order, until it frees enough."""
        size = solver.engine.variable_count()
        self.links_of.resize(max(len(self.links_of), size))
        self.is_reached.reset(size, False)
        self.frontier.clear()
        wanted = solver.engine.scratch.take(size)
        for variable in self.variables:
            wanted[variable] = True
        solver.engine.work += size >> 2
        head = 0
        for _ in range(2 * size):
            if count == 0:
                return
            if head == len(self.frontier):
                self.frontier.push(self.seed(solver, shape))
            place = head + self.random.below(min(len(self.frontier) - head, 4 + head))
            variable, self.frontier[place] = self.frontier[place], self.frontier[head]
            head += 1
            count -= wanted[variable] and not self.is_free[variable]
            self.is_free[variable] = self.is_reached[variable] = True
            self.expand(solver, variable)

    def expand(self, solver: Solver, variable: int) -> None:
        links = self.links_of[variable]
        start = self.random.below(len(links) + 1)
        for step in range(len(links)):
            members = self.links[links[(start + step) % len(links)]]
            solver.engine.work += len(members)
            for other in members:
                if not self.is_reached[other]:
                    self.is_reached[other] = True
                    self.frontier.push(other)

    def seed(self, solver: Solver, shape: Shape) -> int:
        chosen, total = self.variables[self.random.below(len(self.variables))], 0
        if shape == Shape.COSTLY:
            for term in solver.objective_terms:
                excess = best_value(solver, term.view) - solver.engine.root_lower(term.view)
                cost = min(term.coefficient * max(excess, 0), 2**30)
                total += cost
                if cost > 0 and self.random.below(total) < cost:
                    chosen = solver.engine.variables[variable_of(term.view)].parent
        return chosen

    def keep_orders(self, solver: Solver) -> None:
        """Between kept variables, keep the edges whose conditions the best solution has."""
        engine = solver.engine
        for variable in self.arranged(solver, self.timed.all(), by_value=False):
            if self.is_free[variable]:
                continue
            for edge in engine.edges.sides[side_of(view_of(variable))]:
                is_known = variable_of(edge.condition) < len(solver.best_values)
                is_kept = is_known and not self.is_free[variable_of(edge.target)]
                if (
                    is_kept
                    and engine.is_open(edge.condition)
                    and best_value(solver, margin_of(edge.condition)) >= 0
                ):
                    solver.assumptions.literals.push(edge.condition)

    @entry
    def chain_tasks(self, solver: Solver) -> Literal:
        """Make a Boolean that keeps each kept task before those that follow it on a resource.

        `unchain` takes its edges away again, at the root.
        """
        engine = solver.engine
        switch = engine.new_boolean()
        for resource in engine.resources:
            engine.work += len(resource) * len(resource)
            for task in resource:
                if self.is_free[variable_of(task.start)] or engine.is_fixed(task.start):
                    continue
                end, horizon = best_value(solver, task.end), INFINITY
                for other in resource:  # whatever starts after a follower's end follows already
                    if (
                        not self.is_free[variable_of(other.start)]
                        and best_value(solver, other.start) >= end
                    ):
                        horizon = min(horizon, max(best_value(solver, other.end), end + 1))
                for other in resource:
                    is_next = end <= best_value(solver, other.start) < horizon
                    is_other = variable_of(other.start) != variable_of(task.end)
                    if is_next and is_other and not self.is_free[variable_of(other.start)]:
                        engine.edges.add(engine, task.end, other.start, switch, 0)
                        engine.edges.add(engine, minus(other.start), minus(task.end), switch, 0)
        return switch

    @entry
    def unchain(self, solver: Solver, switch: Literal) -> None:
        edges = solver.engine.edges
        for edge in edges.sides[side_of(switch)]:
            outgoing = edges.sides[side_of(edge.origin)]
            place = len(outgoing) - 1
            while outgoing[place].condition != switch:
                place -= 1
            outgoing.remove(place, 1)
        edges.sides[side_of(switch)].free()
        solver.engine.require(negate(switch))


@entry
def keep_value(solver: Solver, view: View, value: int) -> None:
    engine, literals = solver.engine, solver.assumptions.literals
    if engine.root_lower(view) <= value <= engine.root_upper(view):
        equality = engine.find_equality(view, value)
        if equality != NONE:
            literals.push(equality)
        else:
            literals.push(at_least(view, value))
            literals.push(at_most(view, value))
