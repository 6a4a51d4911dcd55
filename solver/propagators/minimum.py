"""The target is at least the lowest of some candidates: half of a minimum, or of an element."""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import (
    FALSE,
    INFINITY,
    NO_VIEW,
    TRUE,
    Literal,
    View,
    at_least,
    minus,
    negate,
)
from solver.core.rules import Rule
from solver.core.trail import Entry, Trail
from solver.native import Span, Struct, Vec, entry
from solver.propagators.difference import post_leq
from solver.propagators.problem import Problem

TARGET = -1  # as an entry's index, where others name a candidate
CONDITION = -2


class Candidate(Struct):
    view: View
    guard: Literal  # "selector = value": the candidate counts unless this is false
    value: int


class Lowest(Struct):
    target: View
    candidates: Vec[Candidate]
    selector: View  # NO_VIEW for a minimum
    condition: Literal
    support: int  # a candidate that was last seen to reach down to the target
    spare: int  # another that was last seen to be viable

    def propagate(self, engine: Engine) -> bool:
        floor, ceiling = engine.lower(self.target), engine.upper(self.target)
        support = self.candidates[self.support]
        is_supported = engine.lower(support.view) <= floor and not engine.is_false(support.guard)
        if is_supported and not self.may_limit_support(engine, ceiling):
            return True
        lowest, viable = INFINITY, 0
        for index, candidate in enumerate(self.candidates):
            low = engine.lower(candidate.view)
            if low <= ceiling and not engine.is_false(candidate.guard):
                viable += 1
                if low < lowest:
                    lowest, self.support, self.spare = low, index, self.support
                else:
                    self.spare = index
        if viable == 0:
            return engine.imply(negate(self.condition), engine.running, CONDITION, ceiling)
        if not engine.is_true(self.condition):
            return True
        engine.raise_lower(self.target, lowest, TARGET, 0)
        if viable > 1 or self.selector != NO_VIEW:
            return True
        only = self.candidates[self.support].view
        return engine.raise_lower(minus(only), -ceiling, self.support, ceiling)

    def may_limit_support(self, engine: Engine, ceiling: int) -> bool:
        """Whether it could be the only viable candidate, and have values above the target's."""
        if self.selector != NO_VIEW or engine.upper(self.candidates[self.support].view) <= ceiling:
            return False
        spare = self.candidates[self.spare]
        is_viable = engine.lower(spare.view) <= ceiling and not engine.is_false(spare.guard)
        return self.spare == self.support or not is_viable

    def explain(self, trail: Trail, made: Entry, needed: Literal, position: int) -> None:
        if made.index != CONDITION:
            trail.need(self.condition)
        if made.index == TARGET:
            self.need_all_from(trail, needed - self.target, TARGET, position)
        else:
            trail.need_upper(self.target, made.payload)
            self.need_all_from(trail, made.payload + 1, made.index, position)

    def describe(self, trail: Trail, made: Entry, position: int, rule: Rule) -> None:
        if made.index == TARGET:
            trail.need(self.condition)
            lowest = made.literal - self.target
            for candidate in self.candidates:
                if trail.was_true(negate(candidate.guard), position):
                    trail.need(negate(candidate.guard))
                else:
                    low = trail.lower_before(candidate.view, position)
                    rule.add_candidate(at_least(candidate.view, low), low - lowest)
        elif made.index != CONDITION:
            self.explain(trail, made, made.literal, position)
            rule.add_term(at_least(minus(self.target), -made.payload), 1)

    def need_all_from(self, trail: Trail, value: int, spared: int, position: int) -> None:
        """Why no candidate, but the spared one, offers anything below the value."""
        first, last = -INFINITY, INFINITY
        if self.selector != NO_VIEW:
            first = trail.lower_before(self.selector, position)
            last = trail.upper_before(self.selector, position)
        below, above = -INFINITY, INFINITY  # the nearest candidates that those bounds rule out
        for index, candidate in enumerate(self.candidates):
            if index == spared or trail.root_lower(candidate.view) >= value:
                continue
            if candidate.value < first:
                below = candidate.value
            elif candidate.value > last:
                above = min(above, candidate.value)
            elif trail.lower_before(candidate.view, position) >= value:
                trail.need_lower(candidate.view, value)
            else:
                trail.need(negate(candidate.guard))
        if below > -INFINITY:
            trail.need_lower(self.selector, below + 1)
        if above < INFINITY:
            trail.need_upper(self.selector, above - 1)


@entry
def add_lowest(engine: Engine, target: View, selector: View, condition: Literal) -> Lowest:
    """Candidates follow at once, in ascending order of value. It may be called during search."""
    box = engine.add_propagator(Lowest.propagate, Lowest.explain, Priority.CHEAP)
    engine.describe_with(Lowest.describe)
    lowest = box.create(Lowest)
    lowest.target, lowest.selector, lowest.condition = target, selector, condition
    engine.wake_on_true(condition)
    engine.wake_on_upper(target)
    if selector != NO_VIEW:
        engine.wake_on_bounds(selector)
    return lowest


def add_candidate(engine: Engine, lowest: Lowest, view: View, guard: Literal, value: int) -> None:
    candidate = lowest.candidates.add()
    candidate.view, candidate.guard, candidate.value = view, guard, value
    engine.wake_on_lower(view)
    if guard != TRUE:
        engine.wake_on_true(negate(guard))


@entry
def post_minimum(problem: Problem, result: View, views: Span[View]) -> None:
    for view in views:
        post_leq(problem, result, view, TRUE)
    if len(views) == 0:
        problem.require(FALSE)
        return
    if problem.width(result) <= 1:
        for value in range(problem.lower(result), problem.upper(result) + 1):
            for view in views:
                problem.draft.push(problem.leq(view, value))
            problem.draft.push(problem.geq(result, value + 1))
            problem.post_draft()
        return
    lowest = add_lowest(problem, result, NO_VIEW, TRUE)
    for view in views:
        add_candidate(problem, lowest, view, TRUE, 0)


@entry
def post_maximum(problem: Problem, result: View, views: Span[View]) -> None:
    mirrored = problem.scratch.take_views(len(views))
    for index, view in enumerate(views):
        mirrored[index] = minus(view)
    post_minimum(problem, minus(result), mirrored)
