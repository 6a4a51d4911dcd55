"""How one entry's bound depends on other bounds, as the search for slow cycles needs it."""

from solver.core.literal import Literal
from solver.native import Struct, Vec


class Input(Struct):
    bound: Literal  # as it was when the entry was made
    weight: int  # in a sum
    margin: int  # in a minimum: how far it was above the entry's bound


class Rule(Struct):
    """Measure the entry's side from its new bound, and each input from the bound that it had:

        a sum       weight * side >= the sum of weight * input, less the rounding
        a minimum   side >= the least of input + margin

    Whoever fills in a rule adds to the premises all else that it rests on.
    """

    inputs: Vec[Input]
    weight: int
    rounding: int  # from zero up to, but not including, the weight
    is_minimum: bool

    def start(self) -> None:
        """A sum with a weight of one, until it is told otherwise."""
        self.inputs.clear()
        self.weight, self.rounding, self.is_minimum = 1, 0, False

    def add_term(self, bound: Literal, weight: int) -> None:
        term = self.inputs.add()
        term.bound, term.weight = bound, weight

    def add_candidate(self, bound: Literal, margin: int) -> None:
        candidate = self.inputs.add()
        candidate.bound, candidate.margin = bound, margin
        self.is_minimum = True
