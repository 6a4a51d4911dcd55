"""condition implies sum <= bound. The agenda keeps the slack up to date."""

from solver.core.agenda import Priority
from solver.core.arithmetic import clamp, divide_up
from solver.core.domains import Role
from solver.core.engine import Engine
from solver.core.literal import (
    LARGEST,
    LARGEST_SUM,
    TRUE,
    Literal,
    at_least,
    at_most,
    minus,
    negate,
    plus,
    variable_of,
)
from solver.core.rules import Rule
from solver.core.trail import Entry, Trail
from solver.native import Span, Struct, Vec, at, entry
from solver.propagators.at_most_one import post_at_most_one
from solver.propagators.difference import post_leq
from solver.propagators.problem import Problem, Term
from solver.propagators.terms import (
    divide_terms,
    hash_terms,
    make_coefficients_positive,
    merge_terms,
    same_terms,
    sort_terms,
    sum_range,
)

CONDITION = -1  # as an entry's index: the condition was falsified, not a term bounded
BLOCK = 64  # terms whose growths are compared at once: a few vector registers
WORK_OF_BLOCK = BLOCK // 4


class Linear(Struct):
    terms: Vec[Term]  # coefficients positive, widest first, parameters last
    bound: int
    condition: Literal

    def propagate(self, engine: Engine) -> bool:
        slack = engine.agenda.propagators[engine.running].slack
        if slack < 0 or not engine.is_true(self.condition):
            return self.check_condition(engine, slack)
        reach = 0
        for index, term in enumerate(self.terms):
            if term.reach <= slack:
                reach = max(reach, term.reach)
                break
            reach = max(reach, self.limit_term(engine, index, slack))
        engine.agenda.set_reach(engine.running, reach)
        return True

    def check_condition(self, engine: Engine, slack: int) -> bool:
        """When no term can be pruned: the sum is too large already, or is not enforced."""
        if engine.is_false(self.condition):
            return engine.sleep()
        if slack < 0:
            return engine.imply(negate(self.condition), engine.running, CONDITION, slack)
        engine.agenda.set_reach(engine.running, 0)
        return True

    def limit_term(self, engine: Engine, index: int, slack: int) -> int:
        """Let the term grow by no more than the slack. Returns by how much it still can."""
        term = self.terms[index]
        low = engine.lower(term.view)
        growth = term.coefficient * (engine.upper(term.view) - low)
        if growth <= slack:
            return growth
        steps = slack // term.coefficient if slack >= term.coefficient else 0
        engine.assign(at_most(term.view, low + steps), engine.running, index, slack)
        return term.coefficient * steps

    def explain(self, engine: Engine, made: Entry, needed: Literal, position: int) -> None:
        """The sum would overshoot its bound; the excess buys weaker premises, narrowest first."""
        excess = -made.payload - 1
        if made.index != CONDITION:
            term = self.terms[made.index]
            too_high = minus(term.view) - needed + 1
            excess += term.coefficient * (too_high - engine.lower_before(term.view, position))
            engine.need(self.condition)
        for index in range(len(self.terms) - 1, -1, -1):
            term = self.terms[index]
            root = engine.root_lower(term.view)
            if engine.lower(term.view) == root or index == made.index:
                continue
            low = engine.lower_before(term.view, position)
            rise = term.coefficient * (low - root)
            if rise <= excess:
                excess -= rise
                continue
            steps = excess // term.coefficient if excess >= term.coefficient else 0
            excess -= steps * term.coefficient
            engine.need_lower(term.view, low - steps)

    def describe(self, trail: Trail, made: Entry, position: int, rule: Rule) -> None:
        if made.index == CONDITION:
            return
        trail.need(self.condition)
        rule.weight = self.terms[made.index].coefficient
        rule.rounding = made.payload % rule.weight
        for index, term in enumerate(self.terms):
            if index != made.index:
                low = trail.lower_before(term.view, position)
                rule.add_term(at_least(term.view, low), term.coefficient)


class Change(Struct):
    index: int
    growth: int  # before it


class LongLinear(Linear):
    """Keeps, side by side, how much each term could grow when it was last looked at.

    The scan for terms to prune is then a maximum over consecutive words, which gets SIMD, and it
    reads the bounds of a fixed term only once in each branch of the search.
    """

    growths: Vec[int]
    changes: Vec[Change]  # the agenda's cursor says how many of them the search has not undone

    def propagate_in_blocks(self, engine: Engine) -> bool:
        propagator = engine.agenda.propagators[engine.running]
        slack, reach = propagator.slack, 0
        if slack < 0 or not engine.is_true(self.condition):
            return self.check_condition(engine, slack)
        while len(self.changes) > propagator.cursor:
            undone = self.changes.pop()
            self.growths[undone.index] = undone.growth
        for start in range(0, len(self.terms), BLOCK):
            block = self.growths.part(start, BLOCK)
            widest = largest(block)
            engine.work += WORK_OF_BLOCK
            if widest > slack:
                self.limit_block(engine, start, slack)
                widest = largest(block)
            reach = max(reach, widest)
            if start + BLOCK < len(self.terms) and self.terms[start + BLOCK].reach <= reach:
                break
        engine.agenda.set_reach(engine.running, reach)
        propagator.cursor = len(self.changes)
        return True

    def limit_block(self, engine: Engine, start: int, slack: int) -> None:
        engine.work += BLOCK
        for index in range(start, start + BLOCK):
            if self.growths[index] > slack:
                if engine.level > 0:
                    change = self.changes.add()
                    change.index, change.growth = index, self.growths[index]
                self.growths[index] = self.limit_term(engine, index, slack)


def largest(numbers: Span[int]) -> int:
    most = 0
    for index in range(len(numbers)):
        most = max(most, numbers[index])
    return most


@entry
def post_inequality(problem: Problem, bound: int, condition: Literal) -> None:
    """condition implies that the sum being written, which is used up, is at most the bound."""
    used = problem.scratch.used
    bound = clamp(bound, -2 * LARGEST_SUM, 2 * LARGEST_SUM) - merge_terms(problem)
    bound //= divide_terms(problem)
    make_coefficients_positive(problem)
    if problem.records_sums and condition == TRUE:
        recorded = problem.recorded_sums.add()
        recorded.terms.assign(problem.terms.all())
        recorded.bound = bound
    low, high = sum_range(problem, problem.terms.all())
    if low > bound:
        problem.require(negate(condition))
    elif high > bound and not problem.is_false(condition):
        if problem.settings.presolve:
            bound = tighten_coefficients(problem, bound, high - bound)
        if not post_special_form(problem, bound, condition):
            post_propagator(problem, bound, condition)
    problem.terms.clear()
    problem.scratch.used = used


def tighten_coefficients(problem: Problem, bound: int, overshoot: int) -> int:
    """One step down by any term can do no more than cancel the whole possible overshoot."""
    for term in problem.terms:
        if term.coefficient > overshoot:
            bound -= (term.coefficient - overshoot) * problem.upper(term.view)
            term.coefficient = overshoot
    return bound // divide_terms(problem)


def post_special_form(problem: Problem, bound: int, condition: Literal) -> bool:
    """Bounds, differences, clauses and at-most-ones need no propagator of their own."""
    terms = problem.terms
    first, last = terms[0], terms.last()
    if len(terms) == 1:
        problem.implies(condition, problem.leq(first.view, bound // first.coefficient))
    elif len(terms) == 2 and problem.width(first.view) == 1:
        post_by_cases(problem, first, last, bound, condition)
    elif len(terms) == 2 and problem.width(last.view) == 1:
        post_by_cases(problem, last, first, bound, condition)
    elif len(terms) == 2 and first.coefficient == last.coefficient == 1 and abs(bound) < LARGEST:
        post_leq(problem, first.view, plus(minus(last.view), bound), condition)
    else:
        return post_cardinality(problem, bound, condition)
    return True


def post_by_cases(
    problem: Problem, switch: Term, other: Term, bound: int, condition: Literal
) -> None:
    for value in range(problem.lower(switch.view), problem.upper(switch.view) + 1):
        limit = problem.leq(other.view, (bound - switch.coefficient * value) // other.coefficient)
        problem.clause(negate(condition), problem.leq(switch.view, value - 1), limit)


def post_cardinality(problem: Problem, bound: int, condition: Literal) -> bool:
    low, high = sum_range(problem, problem.terms.all())
    smallest = heaviest = problem.terms[0].coefficient
    widest = 0
    for term in problem.terms:
        smallest, heaviest = min(smallest, term.coefficient), max(heaviest, term.coefficient)
        widest = max(widest, problem.width(term.view))
    is_clause = high - smallest <= bound
    only_one = widest == 1 and heaviest <= bound - low < 2 * smallest and problem.is_true(condition)
    if not is_clause and not only_one:
        return False
    for term in problem.terms:
        at_top = problem.geq(term.view, problem.upper(term.view))
        problem.draft.push(negate(at_top) if is_clause else at_top)
    if is_clause:
        problem.draft.push(negate(condition))
        problem.post_draft()
    else:
        post_at_most_one(problem, problem.draft.all())
        problem.draft.clear()
    return True


def post_propagator(problem: Problem, bound: int, condition: Literal) -> None:
    """Parameters go last: they need no pruning, and explanations weaken the last terms first."""
    keys = problem.scratch.take(len(problem.terms))
    for index, term in enumerate(problem.terms):
        is_parameter = problem.variables[variable_of(term.view)].role == Role.PARAMETER
        term.reach = 0 if is_parameter else term.coefficient * problem.width(term.view)
        keys[index] = -term.reach
    sort_terms(problem, keys)
    if problem.settings.presolve and is_duplicate(problem, bound, condition):
        return
    if len(problem.terms) > problem.thresholds.most_terms_unblocked:
        add_long_linear(problem)
    else:
        problem.add_propagator(Linear.propagate, Linear.explain, Priority.LINEAR).create(Linear)
    number = problem.newest_propagator()
    linear = linear_of(problem, number)
    problem.describe_with(Linear.describe)
    linear.terms.assign(problem.terms.all())
    linear.bound, linear.condition = bound, condition
    low, _ = sum_range(problem, problem.terms.all())
    problem.agenda.propagators[number].slack = bound - low
    problem.wake_on_true(condition)
    for term in problem.terms:
        problem.agenda.subscribe(term.view, number, term.coefficient)


def add_long_linear(problem: Problem) -> None:
    box = problem.add_propagator(LongLinear.propagate_in_blocks, Linear.explain, Priority.LINEAR)
    problem.agenda.propagators.last().counts_work = True
    growths = box.create(LongLinear).growths
    growths.resize(divide_up(len(problem.terms), BLOCK) * BLOCK)
    for index, term in enumerate(problem.terms):
        growths[index] = term.reach


def linear_of(problem: Problem, propagator: int) -> Linear:
    return at(Linear, problem.agenda.propagators[propagator].state.address)


def is_duplicate(problem: Problem, bound: int, condition: Literal) -> bool:
    """Whether an earlier sum implies this one. If not, this one must be the next propagator."""
    key = hash_terms(problem.terms.all()) ^ condition
    known = problem.sums_posted.get(key)
    if known:
        earlier = linear_of(problem, known - 1)
        implies_it = earlier.condition == condition and earlier.bound <= bound
        if implies_it and same_terms(earlier.terms.all(), problem.terms.all()):
            return True
    problem.sums_posted.put(key, len(problem.agenda.propagators) + 1)
    return False
