"""What each variable of the model is in the engine, and the loop that posts the constraints."""

from flatzinc.posting.sums import Sum
from flatzinc.reader.call import Call, Control, Stage
from flatzinc.reader.columns import Operand, index_of, is_variable
from solver.core.literal import (
    FALSE,
    LARGEST,
    NO_VIEW,
    NONE,
    TRUE,
    Literal,
    View,
    constant,
    minus,
    negate,
    plus,
    variable_of,
)
from solver.core.tables import Table
from solver.native import Ref, Span, Struct, Vec, entry, i8, i32
from solver.propagators.problem import Problem

WORK_PER_SLICE = 50_000  # operands, literals and variables, between looks at the clock


class Binding(Struct):
    """A variable is sign * root + offset. A root has a view, or is a literal, or both."""

    root: i32
    sign: i8
    offset: int
    low: int  # of a root
    high: int
    view: View
    literal: Literal  # that a root of two values has the higher one


class Builder(Call):
    problem: Ref[Problem]
    bindings: Vec[Binding]  # by variable
    is_absorbed: Vec[bool]  # by constraint: the bindings already say what it does
    equations: Table  # from an engine variable to one more than the sum that defines it
    objective: int  # the engine variable
    sum: Sum
    gathered: Vec[int]  # for a list whose length is not known in advance
    witnesses: Vec[Literal]
    condition: Literal  # under which the constraint is being posted
    is_negated: bool  # its negation is being posted

    @entry
    def view_of(self, operand: Operand) -> View:
        if not is_variable(operand):
            return self.shifted_view(constant(0), index_of(operand))
        binding = self.bindings[index_of(operand)]
        root = self.bindings[binding.root]
        if root.view == NO_VIEW and root.literal == NONE:
            root.view = self.problem.new_variable(root.low, root.high)
        elif root.view == NO_VIEW:
            root.view = plus(self.problem.as_integer(root.literal), root.low)
        return plus(root.view if binding.sign > 0 else minus(root.view), binding.offset)

    def shifted_view(self, view: View, offset: int) -> View:
        low, high = self.problem.lower(view), self.problem.upper(view)
        if abs(offset) > LARGEST or low + offset < -LARGEST - 1 or high + offset > LARGEST + 1:
            raise OverflowError("a value is outside the supported range of +-2^38")
        return plus(view, offset)

    @entry
    def at_least(self, operand: Operand, value: int) -> Literal:
        """ "operand >= value", without making a view for a variable that is a literal."""
        if not is_variable(operand):
            return TRUE if index_of(operand) >= value else FALSE
        binding = self.bindings[index_of(operand)]
        root = self.bindings[binding.root]
        if root.literal == NONE:
            return self.problem.geq(self.view_of(operand), value)
        if binding.sign > 0:
            low, higher = root.low + binding.offset, root.literal
        else:
            low, higher = binding.offset - root.high, negate(root.literal)
        return TRUE if value <= low else higher if value == low + 1 else FALSE

    @entry
    def variable_behind(self, operand: Operand) -> int:
        """The engine variable that an operand is about; 0 for a constant."""
        if not is_variable(operand):
            return 0
        root = self.bindings[self.bindings[index_of(operand)].root]
        own = variable_of(root.view if root.literal == NONE else root.literal)
        return self.problem.variables[own].parent

    def literal_of(self, operand: Operand) -> Literal:
        return self.at_least(operand, 1)

    def view(self, place: int) -> View:
        return self.view_of(self.operand(place))

    def literal(self, place: int) -> Literal:
        return self.literal_of(self.operand(place))

    def views(self, place: int) -> Span[View]:
        return self.views_of(self.operands(place), 0)

    def indices(self, place: int, first: int) -> Span[View]:
        """Views that count from zero where the model counts from `first`."""
        return self.views_of(self.operands(place), first)

    def index(self, place: int, first: int) -> View:
        return self.indices(place, first)[0]

    @entry
    def views_of(self, operands: Span[Operand], origin: int) -> Span[View]:
        views = self.scratch.take_views(len(operands))
        for index, operand in enumerate(operands):
            views[index] = self.shifted_view(self.view_of(operand), -origin)
        return views

    @entry
    def literals_of(self, operands: Span[Operand]) -> Span[Literal]:
        literals = self.scratch.take_literals(len(operands))
        for index, operand in enumerate(operands):
            literals[index] = self.literal_of(operand)
        return literals

    def literals(self, place: int) -> Span[Literal]:
        return self.literals_of(self.operands(place))

    @entry
    def post_stage(self, stage: Stage, start: int) -> int:
        """Post a slice of one stage's constraints. Returns where to go on from."""
        problem, work, count = self.problem, 0, len(self.model.constraints)
        for number in range(start, count):
            if problem.failed:
                return count
            if work > WORK_PER_SLICE:
                return number
            kind = self.model.constraints[number].kind
            if self.rules.by_kind[kind].stage == stage and not self.is_absorbed[number]:
                size = len(problem.clauses.arena) + len(problem.bounds)
                self.post(number)
                work += 4 + len(problem.clauses.arena) + len(problem.bounds) - size
                work += len(self.operands(0))
        return count

    def post(self, number: int) -> None:
        self.enter(number)
        self.problem.source, self.problem.scratch.used = number + 1, 0
        control = self.rule.control
        self.condition = TRUE if control == Control.ABSENT else self.literal(self.arity)
        self.is_negated = False
        self.rule.post(self)
        if control == Control.EQUIVALENT and not self.problem.failed:
            self.condition, self.is_negated = negate(self.condition), True
            self.rule.post(self)

    @entry
    def read_solution(self, problem: Problem, assignment: Vec[int]) -> None:
        """The problem may be a copy of the one that was built."""
        assignment.resize(len(self.bindings))
        for number, binding in enumerate(self.bindings):
            root = self.bindings[binding.root]
            if root.literal == NONE:
                value = problem.lower(root.view)
            else:
                value = root.low + problem.is_true(root.literal)
            assignment[number] = binding.sign * value + binding.offset
