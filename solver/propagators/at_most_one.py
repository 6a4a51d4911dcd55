"""At most one of some literals is true."""

from solver.core.agenda import Priority
from solver.core.engine import Engine
from solver.core.literal import Literal, negate
from solver.core.reasons import no_lazy_reason
from solver.core.trail import Cause
from solver.native import Span, Struct, Vec, entry
from solver.propagators.problem import Problem


class AtMostOne(Struct):
    """Acts as the binary clauses would, in linear space."""

    literals: Vec[Literal]
    source: int

    def propagate(self, engine: Engine) -> bool:
        for chosen, literal in enumerate(self.literals):
            if engine.is_true(literal):
                return self.exclude_others(engine, chosen)
        return True

    def exclude_others(self, engine: Engine, chosen: int) -> bool:
        premise = self.literals[chosen]
        for index, other in enumerate(self.literals):
            if index == chosen:
                continue
            if not engine.imply(negate(other), Cause.BINARY, self.source, premise):
                return False
        return True


@entry
def post_at_most_one(problem: Problem, literals: Span[Literal]) -> None:
    if len(literals) <= problem.thresholds.most_pairwise:
        for index, literal in enumerate(literals):
            for other in literals.part(0, index):
                problem.implies(literal, negate(other))
        return
    box = problem.add_propagator(AtMostOne.propagate, no_lazy_reason, Priority.CHEAP)
    state = box.create(AtMostOne)
    state.literals.assign(literals)
    state.source = problem.source
    for literal in literals:
        problem.wake_on_true(literal)
