"""The engine as constraints are posted to it. Posting happens at the root."""

from solver.core.clauses import PERMANENT
from solver.core.engine import Engine
from solver.core.literal import (
    FALSE,
    NO_VIEW,
    TRUE,
    Literal,
    View,
    at_least,
    bare,
    constant,
    minus,
    negate,
    plus,
    side_of,
    threshold_of,
)
from solver.core.tables import Scratch, Table
from solver.core.trail import Cause
from solver.native import Span, Struct, Vec, entry, i32
from solver.propagators.settings import Settings


class Term(Struct):
    coefficient: int
    view: View
    reach: int  # in a propagator: the most that this term or any later one can grow


class PartialSum(Struct):
    """A variable that equals the sum of its terms."""

    view: View
    terms: Vec[Term]
    covered: int  # terms of the original sum, through nested partial sums


class Inequality(Struct):
    """The terms, whose coefficients are positive, add up to at most the bound."""

    terms: Vec[Term]
    bound: int


class Ordering(Struct):
    """The Boolean that says which of two tasks comes first."""

    first_start: View
    first_end: View
    second_start: View
    second_end: View
    literal: Literal


class Task(Struct):
    start: View
    end: View
    duration: View
    demand: View
    present: Literal

    def mirror(self) -> None:
        """Let time run backwards."""
        self.start, self.end = minus(self.end), minus(self.start)


class Problem(Engine):
    settings: Settings
    scratch: Scratch
    draft: Vec[Literal]  # the clause being written
    short: Vec[Literal]
    places: Vec[i32]  # by side: one more than where the clause being posted has it
    terms: Vec[Term]  # the sum being written
    spare_terms: Vec[Term]
    integers: Table  # from a literal to its 0..1 view
    sums_posted: Table  # from a hash of the terms to one more than the propagator
    partial_sums: Vec[PartialSum]
    partial_sum_by_hash: Table  # these three give one more than the index
    partial_sum_by_variable: Table
    ordering_by_variables: Table
    orderings: Vec[Ordering]
    tasks: Vec[Task]  # of the constraint being posted
    resources: Vec[Vec[Task]]  # the tasks of each cumulative, for the neighbourhoods
    search_ranks: Table  # from a variable to one more than its place in the search annotation
    shift_literals: int
    records_sums: bool  # for the self-check, which learns from them what a new integer means
    recorded_sums: Vec[Inequality]

    def geq(self, view: View, value: int) -> Literal:
        """The literal "view >= value", for any value at all."""
        if value <= self.lower(view):
            return TRUE
        return FALSE if value > self.upper(view) else at_least(view, value)

    def leq(self, view: View, value: int) -> Literal:
        return self.geq(minus(view), -value)

    def width(self, view: View) -> int:
        return self.upper(view) - self.lower(view)

    @entry
    def require(self, literal: Literal) -> None:
        assert self.level == 0
        self.imply(literal, Cause.DECISION, 0, 0)

    @entry
    def require_between(self, view: View, low: int, high: int) -> None:
        self.require(self.geq(view, low))
        self.require(self.leq(view, high))

    @entry
    def post_clause(self, literals: Span[Literal]) -> None:
        """The literals are overwritten."""
        size = self.simplify(literals)
        if size == 0:
            self.require(FALSE)
        elif size == 1:
            self.require(literals[0])
        elif size == 2:
            self.clauses.attach_binary(self, literals[0], literals[1], self.source)
        elif size > 2:
            self.clauses.attach(self, literals.part(0, size), PERMANENT, self.source)

    def simplify(self, literals: Span[Literal]) -> int:
        """Move the weakest open literal of each side to the front: how many, or -1 if it holds."""
        if len(self.places) < len(self.bounds):
            self.places.resize(2 * len(self.bounds))
        size, holds = 0, False
        for literal in literals:
            place, opposite = self.places[side_of(literal)], self.places[side_of(literal) ^ 1]
            is_tautology = opposite > 0 and negate(literal) >= literals[opposite - 1]
            if is_tautology or self.is_true(literal):
                holds = True
            elif place > 0:
                literals[place - 1] = min(literals[place - 1], literal)
            elif not self.is_false(literal):
                literals[size] = literal
                size += 1
                self.places[side_of(literal)] = size
        for literal in literals.part(0, size):
            self.places[side_of(literal)] = 0
        return -1 if holds else size

    def post_draft(self) -> None:
        self.post_clause(self.draft.all())
        self.draft.clear()

    @entry
    def clause(self, first: Literal, second: Literal, third: Literal) -> None:
        self.short.resize(3)
        self.short[0], self.short[1], self.short[2] = first, second, third
        self.post_clause(self.short.all())

    def implies(self, premise: Literal, conclusion: Literal) -> None:
        self.clause(negate(premise), conclusion, FALSE)

    def equate(self, first: Literal, second: Literal) -> None:
        self.implies(first, second)
        self.implies(second, first)

    @entry
    def as_integer(self, literal: Literal) -> View:
        """A view that is 1 when the literal is true, and 0 otherwise."""
        if not self.is_open(literal):
            return constant(int(self.is_true(literal)))
        if self.width(bare(literal)) == 1:
            return plus(bare(literal), 1 - threshold_of(literal))
        opposite = View(self.integers.get(negate(literal)))
        if opposite != NO_VIEW:
            return plus(minus(opposite), 1)
        view = View(self.integers.get(literal))
        if view == NO_VIEW:
            view = self.new_variable(0, 1)
            self.integers.put(literal, view)
            self.equate(literal, at_least(view, 1))
        return view

    def add_term(self, coefficient: int, view: View) -> None:
        term = self.terms.add()
        term.coefficient, term.view = coefficient, view
