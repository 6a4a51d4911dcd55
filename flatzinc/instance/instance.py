"""Builds the solver for a parsed model, and reads checked solutions back out of it."""

import threading
from collections.abc import Callable

from flatzinc.checks.checker import Checker
from flatzinc.constraints.parsed import Parsed
from flatzinc.errors import LazuliError
from flatzinc.instance.output import Layout
from flatzinc.posting.builder import Builder
from flatzinc.posting.confinement import Confinement
from flatzinc.posting.extension_policy import rank_variables, suits_partial_sums
from flatzinc.posting.variables import make_booleans, make_integers, merge_aliases
from flatzinc.reader.call import Stage
from flatzinc.reader.columns import Goal, Operand, index_of, is_variable
from solver.core.domains import Role
from solver.core.engine import Outcome
from solver.core.literal import (
    FALSE,
    LARGEST,
    ZERO,
    View,
    is_mirrored,
    minus,
    offset_of,
    variable_of,
)
from solver.native import move_bytes, release, span_of
from solver.options import Options
from solver.propagators.settings import Extension
from solver.search.probing import probe_booleans
from solver.search.state import Solver
from solver.strategies.configure import new_solver

WIDEST_RANGES = (LARGEST, 2**31, 2**22)  # for unbounded variables, in turn, until no sum overflows
AUTOMATIC_WIDTH = 3  # of partial sums: fewer sums to propagate, for few more conflicts
PROBING_SLICE = 1_000_000
PROBING_SLICES = 4


class Instance:
    def __init__(self, parsed: Parsed, options: Options, tick: Callable[[], None]) -> None:
        self.parsed, self.options, self.tick = parsed, options, tick
        self.layout = Layout(parsed)
        self.builder, self.checker = parsed.new(Builder), parsed.new(Checker)
        self.confinement = Confinement(parsed, tick)
        self.solver = Solver()
        self.parameters = [
            (x, index_of(value)) for _, ((x,), (value,)) in parsed.calls_of("lazuli_parameter")
        ]
        wants_several = (
            options.num_solutions > 1 if options.num_solutions else options.all_solutions
        )
        self.is_enumerating = wants_several and not parsed.is_optimisation
        self._shown = span_of(self.layout.operands)
        self.lock = threading.Lock()  # for the builder and the checker, which threads share

    def build(self, branching: list[Operand]) -> None:
        builder, fixed = self.builder, [] if self.options.nogood_store else self.parameters
        for widest in WIDEST_RANGES:
            self.confinement.confine(widest, fixed, self.is_enumerating)
            self.solver = new_solver(self.options)
            builder.model, builder.rules = self.parsed.model, self.parsed.rules
            builder.problem = self.solver.engine
            try:
                return self._post(branching)
            except OverflowError as error:
                if not self.confinement.confined or widest == WIDEST_RANGES[-1]:
                    raise self._refusal(error) from None
            except ValueError as error:
                raise self._refusal(error) from None
            release(self.solver)
            release(builder)

    def _refusal(self, error: Exception) -> LazuliError:
        source = self.solver.engine.source
        place = self.parsed.place_of_constraint(source - 1) if source else self.parsed.origin.name
        return LazuliError(f"{place}: {error}")

    def _post(self, branching: list[Operand]) -> None:
        builder, engine, model = self.builder, self.solver.engine, self.parsed.model
        if self.confinement.bounds.is_empty:
            engine.require(FALSE)
        merge_aliases(builder, self.confinement.bounds.ranges)
        make_integers(builder)
        self.tick()
        for operand, value in self.parameters if self.options.nogood_store else ():
            self._mark_parameter(builder.view_of(operand), value)
        make_booleans(builder)
        if self.parsed.is_optimisation:
            objective = builder.view_of(model.objective) if is_variable(model.objective) else ZERO
            self.solver.objective = objective if model.goal == Goal.MINIMIZE else minus(objective)
            builder.objective = variable_of(objective)
        rank_variables(builder, span_of(branching))
        if engine.settings.linear_extension == Extension.AUTO:
            is_suited = suits_partial_sums(builder)
            engine.settings.linear_extension = Extension.SEQUENTIAL if is_suited else Extension.OFF
            engine.settings.extension_width = max(engine.settings.extension_width, AUTOMATIC_WIDTH)
        for stage in (Stage.BOUNDS, Stage.VALUES, Stage.LAST):
            start = 0
            while start < len(model.constraints):
                self.tick()
                start = builder.post_stage(stage, start)
            self.propagate()
        engine.source = 0
        if engine.settings.presolve:
            self._probe()

    def _mark_parameter(self, view: View, value: int) -> None:
        engine = self.solver.engine
        if not engine.is_fixed(view):
            own = min(max(value, engine.lower(view)), engine.upper(view)) - offset_of(view)
            engine.variables[variable_of(view)].role = Role.PARAMETER
            engine.phases[variable_of(view)] = -own if is_mirrored(view) else own

    def propagate(self) -> None:
        while self.solver.engine.propagate() == Outcome.PAUSED:
            self.tick()

    def _probe(self) -> None:
        engine, variable = self.solver.engine, 0
        phases = self.solver.default_values
        phases.assign(engine.phases.all())  # probes move them
        for _ in range(PROBING_SLICES):
            self.tick()
            variable = probe_booleans(engine, variable, PROBING_SLICE)
        self.propagate()
        move_bytes(engine.phases.data, phases.data, len(phases) * engine.phases.width)

    def objective_of(self, minimised: int) -> int:
        model = self.parsed.model
        if not is_variable(model.objective):
            return index_of(model.objective)
        return minimised if model.goal == Goal.MINIMIZE else -minimised

    def capture(self, solver: Solver) -> list[int]:
        """Check the solution that a solver holds, and pick out the output variables."""
        checker = self.checker
        with self.lock:
            self.builder.read_solution(solver.engine, checker.assignment)
            if (variable := checker.find_stray_variable()) >= 0:
                raise AssertionError(
                    f"a solution leaves the domain of {self.parsed.place_of_variable(variable)}"
                )
            if (number := checker.find_broken_constraint()) >= 0:
                raise AssertionError(f"a solution breaks {self.parsed.place_of_constraint(number)}")
            checker.pick(self._shown)
            return checker.picked.to_list()

    def close(self) -> None:
        release(self.solver)
