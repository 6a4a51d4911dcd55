"""Collects the nogoods that are worth passing to the other threads."""

from solver.core.engine import Engine
from solver.core.literal import Literal, variable_of
from solver.native import Struct, Vec, entry
from solver.nogoods.learner import Learner, Moment
from solver.nogoods.stream import append

HIGHEST_LBD = 6
LONGEST = 40


class Outbox(Struct):
    stream: Vec[int]
    root_bounds: Vec[Literal]  # by side, of the variables that mean the same in every copy

    def observe(self, engine: Engine, learner: Learner, moment: int) -> None:
        if (
            moment == Moment.STORED
            and learner.lbd <= HIGHEST_LBD
            and len(learner.clause) <= LONGEST
        ):
            for literal in learner.clause:
                if 2 * variable_of(literal) >= len(self.root_bounds):
                    return
            append(self.stream, learner.clause.all(), learner.lbd)


@entry
def attach_outbox(engine: Engine, learner: Learner) -> None:
    """Before the solver is copied."""
    observer = learner.observers.add()
    observer.observe = Outbox.observe
    observer.state.create(Outbox).root_bounds.assign(engine.bounds.all())
