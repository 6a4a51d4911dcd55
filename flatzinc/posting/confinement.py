"""Fits every variable into the engine's range, and knows what that does to a proof."""

from collections.abc import Callable

from flatzinc.constraints.binding import function_named
from flatzinc.constraints.parsed import Parsed
from flatzinc.errors import LazuliError
from flatzinc.posting.bounds import ENDLESS, Bounds
from flatzinc.reader.columns import (
    UNBOUNDED,
    Goal,
    Operand,
    index_of,
    is_variable,
    variable_operand,
)

MOST_PASSES = 50


class Confinement:
    """A variable that stays too wide is cut down to +-widest, or refused.

    If nothing bounds it, a proof within that range is claimed with a warning. If something does,
    solutions are known to be possible beyond the cut, and no proof may rest on it.
    """

    def __init__(self, parsed: Parsed, tick: Callable[[], None]) -> None:
        self.parsed, self.tick = parsed, tick
        self.bounds = parsed.new(Bounds)
        self.confined: list[int] = []
        self.bounded: set[int] = set()  # those of them that do have a bound, beyond the cut
        self.fixed: list[tuple[Operand, int]] = []
        self.widest = 0

    def confine(self, widest: int, fixed: list[tuple[Operand, int]], is_enumerating: bool) -> None:
        bounds, self.widest, self.confined = self.bounds, widest, []
        self.fixed, self.bounded = fixed, set()
        self.start()
        self.narrow()
        variable = -1
        while (variable := bounds.next_wide(variable + 1)) >= 0:
            own = bounds.ranges[variable]
            if bounds.is_empty:
                own.low = own.high = 0
                continue
            has_far_bound = widest < own.high < ENDLESS or widest < -own.low < ENDLESS
            if has_far_bound or self.is_declared(variable) or bounds.is_limited[variable]:
                self.bounded.add(variable)
            if own.low > widest or own.high < -widest or not self.may_cut(variable, is_enumerating):
                raise self.refusal(variable)
            own.low, own.high = max(own.low, -widest), min(own.high, widest)
            self.confined.append(variable)

    def start(self) -> None:
        self.bounds.declare()
        for operand, value in self.fixed:
            self.bounds.limit(operand, value, value)
            self.bounds.is_empty |= not is_variable(operand) and index_of(operand) != value

    def narrow(self) -> None:
        if self.bounds.next_wide(0) < 0:
            return
        for rule, definition in zip(
            self.parsed.rules.by_kind, self.parsed.definitions, strict=True
        ):
            if definition.narrow:
                rule.narrow = function_named(f"posting.ranges.{definition.narrow}")
                rule.can_narrow = True
        for count in range(MOST_PASSES):
            self.tick()
            if not self.bounds.narrow_all(count % 2 == 1) or self.bounds.next_wide(0) < 0:
                return

    def is_declared(self, variable: int) -> bool:
        return self.parsed.model.variables[variable].domain != UNBOUNDED

    def may_cut(self, variable: int, is_enumerating: bool) -> bool:
        model, own = self.parsed.model, self.bounds.ranges[variable]
        if variable not in self.bounded:
            return True
        if self.parsed.is_optimisation and model.objective == variable_operand(variable):
            return (-own.low if model.goal == Goal.MINIMIZE else own.high) <= self.widest
        is_chosen = self.is_declared(variable) and not model.variables[variable].is_introduced
        return not is_chosen and not is_enumerating

    def refusal(self, variable: int) -> LazuliError:
        place = self.parsed.place_of_variable(variable)
        return LazuliError(
            f"{place} can leave the supported range of +-2^38: give it tighter bounds"
        )

    def review(
        self, objective: int | None, solution: list[int] | None, is_solved: bool
    ) -> tuple[bool, str]:
        """Whether a finished search may be called complete, and the warning that goes with it."""
        bounds, model = self.bounds, self.parsed.model
        if not self.confined:
            return True, ""
        self.start()
        if objective is not None and model.goal == Goal.MINIMIZE:
            bounds.limit(model.objective, -ENDLESS, objective - 1)
        elif objective is not None:
            bounds.limit(model.objective, objective + 1, ENDLESS)
        self.narrow()
        cut = [n for n in self.confined if bounds.magnitude(variable_operand(n)) > self.widest]
        if bounds.is_empty or not cut:
            return True, ""
        bounded = [variable for variable in cut if variable in self.bounded]
        if bounded and not is_solved:
            raise self.refusal(bounded[0])
        at_edge = [
            n for n in cut if is_solved and (not solution or 2 * abs(solution[n]) > self.widest)
        ]
        doubts = bounded or at_edge
        place = self.parsed.place_of_variable((doubts or cut)[0])
        outcome = "the search is not complete" if doubts else "the result holds only there"
        return not doubts, f"{place} was searched only within +-{self.widest}, so {outcome}"
