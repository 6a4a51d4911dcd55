"""What each variable of the model is in the engine, and the loop that posts the constraints."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

from solver.core.literal import (
    FALSE,
    LARGEST,
    NO_VIEW,
    NONE,
    TRUE,
    ZERO,
    Literal,
    View,
    minus,
    negate,
    plus,
    variable_of,
)
from solver.core.tables import Scratch
from solver.model.constraint import Constraint
from solver.model.model import Model
from solver.model.reference import Reference
from solver.model.row import Row
from solver.native import Ref, Span, Struct, Vec, entry
from solver.propagators.problem import Problem

WORK_PER_SLICE = 50_000  # operands, literals and variables, between looks at the clock


class Stage(IntEnum):
    """Bounds are propagated after each stage, so that the next makes fewer literals."""

    BOUNDS = 0
    VALUES = 1  # makes literals for single values
    LAST = 2  # uses those literals if they exist


class Binding(Struct):
    """A root has a view, or is a literal, or both."""

    view: View
    literal: Literal  # that a root of two values has the higher one


class Poster(Struct):
    post: Callable[[Any, Any], None]  # (loader, constraint)
    stage: Stage


class Loader(Struct):
    model: Ref[Model]
    problem: Ref[Problem]
    bindings: Vec[Binding]  # by variable
    posters: Vec[Poster]  # by kind
    is_absorbed: Vec[bool]  # by constraint: the bindings already say what it does
    scratch: Scratch
    row: Row
    number: int  # of the constraint being posted
    condition: Literal  # under which it is being posted
    is_negated: bool  # its negation is being posted

    @entry
    def view(self, reference: Reference) -> View:
        number, sign, offset = self.model.resolve(reference)
        root, binding = self.model.variables[number], self.bindings[number]
        assert not root.is_eliminated
        if root.low == root.high:
            return self.shifted(ZERO, sign * root.low + offset)
        if binding.view == NO_VIEW and binding.literal == NONE:
            binding.view = self.problem.new_variable(root.low, root.high)
        elif binding.view == NO_VIEW:
            binding.view = plus(self.problem.as_integer(binding.literal), root.low)
        return self.shifted(binding.view if sign > 0 else minus(binding.view), offset)

    def shifted(self, view: View, offset: int) -> View:
        low, high = self.problem.lower(view), self.problem.upper(view)
        if abs(offset) > LARGEST + 1 or low + offset < -LARGEST - 1 or high + offset > LARGEST + 1:
            raise OverflowError("a value is outside the supported range of +-2^38")
        return plus(view, offset)

    @entry
    def reaches(self, reference: Reference, value: int) -> Literal:
        """The literal "reference >= value". It makes no view for a root that is a literal."""
        number, sign, _ = self.model.resolve(reference)
        if value <= self.model.low(reference):
            return TRUE
        if value > self.model.high(reference):
            return FALSE
        higher = self.bindings[number].literal
        if higher == NONE:
            return self.problem.geq(self.view(reference), value)
        return higher if sign > 0 else negate(higher)

    def literal(self, reference: Reference) -> Literal:
        return self.reaches(reference, 1)

    @entry
    def views(self, references: Span[Reference]) -> Span[View]:
        views = self.scratch.take_views(len(references))
        for index, reference in enumerate(references):
            views[index] = self.view(reference)
        return views

    @entry
    def literals(self, references: Span[Reference]) -> Span[Literal]:
        literals = self.scratch.take_literals(len(references))
        for index, reference in enumerate(references):
            literals[index] = self.literal(reference)
        return literals

    def operand_views(self, constraint: Constraint) -> Span[View]:
        return self.views(self.model.operands_of(constraint))

    def operand_literals(self, constraint: Constraint) -> Span[Literal]:
        return self.literals(self.model.operands_of(constraint))

    def column_views(self, constraint: Constraint, column: int, columns: int) -> Span[View]:
        return self.views(self.model.column_of(constraint, column, columns))

    def variable_behind(self, problem: Problem, reference: Reference) -> int:
        """The engine variable that a reference is about; 0 if it is constant or eliminated.

        Like `read_solution`, it reads only the given problem, which may be a thread's copy.
        """
        binding = self.bindings[self.model.root_of(reference)]
        own = variable_of(binding.view) if binding.literal == NONE else variable_of(binding.literal)
        return problem.variables[own].parent

    @entry
    def post_stage(self, stage: Stage, start: int) -> int:
        """Post a slice of one stage's constraints. Returns where to go on from."""
        problem, work, count = self.problem, 0, len(self.model.constraints)
        for number in range(start, count):
            if problem.failed:
                return count
            if work > WORK_PER_SLICE:
                return number
            constraint = self.model.constraints[number]
            if not self.is_absorbed[number] and self.stage_of(constraint) == stage:
                size = len(problem.clauses.arena) + len(problem.bounds)
                self.number = number
                self.post(constraint)
                growth = len(problem.clauses.arena) + len(problem.bounds) - size
                work += 1 + constraint.size + growth
        return count

    def stage_of(self, constraint: Constraint) -> Stage:
        if constraint.is_sum() and not constraint.is_unconditional():
            return Stage.LAST
        return self.posters[constraint.kind].stage

    def post(self, constraint: Constraint) -> None:
        poster = self.posters[constraint.kind]
        self.problem.source = constraint.source
        self.scratch.used = self.problem.scratch.used = 0
        self.condition, self.is_negated = self.literal(constraint.condition), False
        poster.post(self, constraint)
        may_be_false = constraint.is_reified and not self.problem.is_true(self.condition)
        if may_be_false and not self.problem.failed:
            self.condition, self.is_negated = negate(self.condition), True
            poster.post(self, constraint)

    @entry
    def read_solution(self, problem: Problem, values: Vec[int]) -> None:
        """A value for each root that is not eliminated."""
        values.resize(len(self.bindings))
        for number, binding in enumerate(self.bindings):
            values[number] = self.model.variables[number].low
            if binding.literal != NONE:
                values[number] += problem.is_true(binding.literal)
            elif binding.view != NO_VIEW:
                values[number] = problem.lower(binding.view)
