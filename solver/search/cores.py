"""Stratified core-guided search (OLL) over the terms of the objective.

Each heavy term is assumed to sit at its lower bound. A core shows that some of them cannot, which
raises the objective's bound, and their sum becomes a term in their place. At all times,
objective >= constant + the sum of the terms.
"""

from solver.core.literal import INFINITY, LARGEST, TRUE, Literal, at_most, minus, negate
from solver.native import Span, Struct, Vec, entry
from solver.propagators.linear import post_inequality
from solver.propagators.problem import Term
from solver.search.state import Solver


class Cores(Struct):
    terms: Vec[Term]
    constant: int
    stratum: int  # terms with a smaller coefficient are not assumed yet
    assumed: Vec[int]  # the term behind each trial assumption

    @entry
    def start(self, solver: Solver, constant: int) -> None:
        self.terms.assign(solver.objective_terms.all())
        self.constant, self.stratum = constant, INFINITY
        self.descend(solver)

    @entry
    def descend(self, solver: Solver) -> bool:
        """Let in the next lighter terms. Returns False if there are none."""
        heaviest = 0
        for term in self.terms:
            if term.coefficient < self.stratum and not solver.engine.is_fixed(term.view):
                heaviest = max(heaviest, term.coefficient)
        self.stratum = max(heaviest * 2 // 3, 1)
        return heaviest > 0

    @entry
    def bound(self, solver: Solver) -> int:
        """At the root: the objective's lower bound, with which the terms are also capped."""
        engine, total = solver.engine, self.constant
        for term in self.terms:
            total += term.coefficient * engine.lower(term.view)
        gap = engine.upper(solver.objective) - total
        engine.require(engine.geq(solver.objective, total))
        for term in self.terms:
            if term.coefficient > 0 and gap >= 0:
                cap = engine.lower(term.view) + gap // term.coefficient
                engine.require(engine.leq(term.view, cap))
        return total

    @entry
    def assume(self, solver: Solver) -> None:
        """Newest first: left to the last, they would fail by the objective, in one huge core."""
        engine = solver.engine
        self.assumed.clear()
        for index in range(len(self.terms) - 1, -1, -1):
            term = self.terms[index]
            if term.coefficient >= self.stratum and not engine.is_fixed(term.view):
                self.assumed.push(index)
                solver.assumptions.literals.push(at_most(term.view, engine.lower(term.view)))

    @entry
    def relax(self, solver: Solver, places: Span[int], thresholds: Span[Literal]) -> None:
        """At the root: take in a core, given as trial assumptions and the bounds needed of them.

        Each threshold is a literal "term <= value"; they cannot all hold.
        """
        engine, weight, low, high, step = solver.engine, INFINITY, 0, 0, INFINITY
        engine.scratch.used = 0
        for index, place in enumerate(places):
            term = self.terms[self.assumed[place]]
            engine.draft.push(negate(thresholds[index]))
            weight = min(weight, term.coefficient)
            low, high = low + engine.lower(term.view), high + engine.upper(term.view)
            step = min(step, minus(term.view) - thresholds[index] + 1 - engine.lower(term.view))
        engine.post_draft()
        if len(places) == 1 or step <= 0 or low + step > high or max(-low, high) > LARGEST:
            return
        total = engine.new_variable(low + step, high)
        for sign in (1, -1):
            for place in places:
                engine.add_term(sign, self.terms[self.assumed[place]].view)
            engine.add_term(-sign, total)
            post_inequality(engine, 0, TRUE)
        for place in places:
            self.terms[self.assumed[place]].coefficient -= weight
        term = self.terms.add()
        term.coefficient, term.view = weight, total
