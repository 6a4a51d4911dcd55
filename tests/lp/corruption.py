"""Faults on purpose: garbage in the simplex, which must not matter, and a wrong row, which must."""

import math

from solver.core.arithmetic import Random
from solver.core.engine import Engine
from solver.lp.propagator import Relaxation
from solver.native import Struct, at, entry
from solver.nogoods.learner import Learner


class Vandal(Struct):
    propagator: int
    random: Random

    def observe(self, engine: Engine, learner: Learner, moment: int) -> None:
        box = engine.agenda.propagators[self.propagator].state
        simplex = at(Relaxation, box.address).programme.simplex
        for numbers in (simplex.state.duals, simplex.state.reduced, simplex.state.value):
            if len(numbers) and self.random.below(2):
                place = self.random.below(len(numbers))
                numbers[place] = self.garbage(numbers[place])

    def garbage(self, number: float) -> float:
        kind = self.random.below(8)
        if kind < 4:
            return (math.nan, math.inf, -1e300, 1e-300)[kind]
        return number + (self.random.below(2001) - 1000) / 100 if kind < 7 else -1e9 * number


@entry
def attach_vandal(learner: Learner, propagator: int, seed: int) -> None:
    observer = learner.observers.add()
    observer.observe = Vandal.observe
    vandal = observer.state.create(Vandal)
    vandal.propagator = propagator
    vandal.random.seed(seed)
