"""condition implies sum != value."""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import FALSE, LARGEST_SUM, NONE, Literal, negate
from solver.core.reasons import no_lazy_reason
from solver.native import Struct, Vec, entry
from solver.propagators.problem import Problem, Term
from solver.propagators.terms import merge_terms, sum_range
from solver.propagators.values import encode, equality_in_search, equals, values_of


class NotEqual(Struct):
    terms: Vec[Term]
    value: int
    condition: Literal

    def propagate(self, engine: Engine) -> bool:
        if engine.is_false(self.condition):
            return engine.sleep()
        free, rest = -1, self.value
        for index, term in enumerate(self.terms):
            if engine.is_fixed(term.view):
                rest -= term.coefficient * engine.lower(term.view)
            elif free < 0:
                free = index
            else:
                return True
        if free < 0:
            if rest != 0:
                return engine.sleep()
            self.need_others(engine, free)
            return engine.deduce(negate(self.condition))
        view, coefficient = self.terms[free].view, self.terms[free].coefficient
        value = rest // coefficient
        if rest % coefficient != 0 or not engine.contains(view, value):
            return engine.sleep()
        if not engine.is_true(self.condition):
            return True
        equality = engine.find_equality(view, value)
        if equality == NONE and engine.lower(view) < value < engine.upper(view):
            width = engine.root_upper(view) - engine.root_lower(view)
            if width < engine.thresholds.most_encoded:
                equality = equality_in_search(engine, view, value)
            if equality == NONE:
                return True
        self.need_others(engine, free)
        engine.need(self.condition)
        if equality != NONE:
            return engine.deduce(negate(equality))
        if value == engine.lower(view):
            engine.need_lower(view, value)
            return engine.deduce_lower(view, value + 1)
        engine.need_upper(view, value)
        return engine.deduce_upper(view, value - 1)

    def need_others(self, engine: Engine, free: int) -> None:
        for index, term in enumerate(self.terms):
            if index != free:
                engine.need_value(term.view)


@entry
def post_disequality(problem: Problem, value: int, condition: Literal) -> None:
    """condition implies that the sum being written, which is used up, differs from the value."""
    used, terms = problem.scratch.used, problem.terms
    fixed = merge_terms(problem)
    low, high = sum_range(problem, terms.all())
    if abs(value) <= LARGEST_SUM and low <= value - fixed <= high:
        value -= fixed
        if len(terms) == 0:
            problem.require(negate(condition))
        elif len(terms) == 1:
            problem.implies(condition, negate(term_equals(problem, terms[0], value)))
        elif len(terms) == 2 and has_few_values(problem, terms[0]):
            post_by_values(problem, terms[0], terms[1], value, condition)
        elif len(terms) == 2 and has_few_values(problem, terms[1]):
            post_by_values(problem, terms[1], terms[0], value, condition)
        else:
            post_propagator(problem, value, condition)
    terms.clear()
    problem.scratch.used = used


def has_few_values(problem: Problem, term: Term) -> bool:
    return problem.size(term.view) <= problem.thresholds.most_not_equal_clauses


def term_equals(problem: Problem, term: Term, value: int) -> Literal:
    if value % term.coefficient != 0:
        return FALSE
    return equals(problem, term.view, value // term.coefficient)


def post_by_values(
    problem: Problem, first: Term, second: Term, total: int, condition: Literal
) -> None:
    for value in values_of(problem, first.view):
        clash = term_equals(problem, second, total - first.coefficient * value)
        if clash != FALSE:
            taken = equals(problem, first.view, value)
            problem.clause(negate(condition), negate(taken), negate(clash))


def post_propagator(problem: Problem, value: int, condition: Literal) -> None:
    for term in problem.terms:
        is_narrow = problem.width(term.view) <= problem.thresholds.widest_not_equal_encoded
        if is_narrow and problem.variable_count() < problem.thresholds.most_variables_to_encode:
            encode(problem, term.view)
    box = problem.add_propagator(NotEqual.propagate, no_lazy_reason, Priority.CHEAP)
    state = box.create(NotEqual)
    state.terms.assign(problem.terms.all())
    state.value, state.condition = value, condition
    problem.wake_on_true(condition)
    for term in problem.terms:
        problem.wake_on_bounds(term.view)
