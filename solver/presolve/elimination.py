"""Removes the variables that are defined and unused, and substitutes those that sums define."""

from solver.core.arithmetic import saturating_product
from solver.core.literal import LARGEST_SUM
from solver.model.constraint import Constraint, Kind
from solver.model.evaluation import can_be_tested
from solver.model.model import Model
from solver.model.reference import Reference, reference_to
from solver.model.row import least_of
from solver.native import Struct, Vec, entry, i32
from solver.presolve.functions import covers_its_range
from solver.presolve.state import Presolver, Reduction

LONGEST_SUBSTITUTED = 3  # terms of an equation. A longer one's variable is worth learning about.


class Eliminator(Struct):
    uses: Vec[i32]  # by root: in how many places it is
    is_dirty: Vec[bool]  # by root: it has gained uses that the occurrences do not show

    @entry
    def eliminate_all(self, presolver: Presolver) -> None:
        """Backwards, as a definition mostly comes before its uses."""
        model, count = presolver.model, len(presolver.model.constraints)
        presolver.index_occurrences()
        self.uses.resize(len(model.variables))
        self.is_dirty.reset(len(model.variables), False)
        for root in range(len(model.variables)):
            self.uses[root] = len(presolver.occurrences.of(root))
        for number in range(count - 1, -1, -1):
            constraint = model.constraints[number]
            presolver.work += 1 + constraint.size
            if model.is_infeasible:
                return
            if constraint.is_reified:
                is_unused = self.is_singleton(model, constraint.condition)
                if is_unused and is_total(presolver, constraint):
                    self.drop_definition(presolver, model.root_of(constraint.condition), constraint)
            elif constraint.is_function():
                result = model.result_of(constraint)
                if self.is_singleton(model, result) and covers_its_range(model, constraint):
                    self.drop_definition(presolver, model.root_of(result), constraint)
            elif constraint.kind == Kind.EQUATION and constraint.is_unconditional():
                self.eliminate_from_equation(presolver, number)

    def may_eliminate(self, model: Model, root: int) -> bool:
        return model.is_live(root) and not model.variables[root].is_kept and not self.is_dirty[root]

    def is_singleton(self, model: Model, reference: Reference) -> bool:
        root = model.root_of(reference)
        return self.uses[root] == 1 and self.may_eliminate(model, root)

    def drop_definition(self, presolver: Presolver, root: int, definition: Constraint) -> None:
        model = presolver.model
        for operand in model.operands_of(definition):
            self.uses[model.root_of(operand)] -= 1
        presolver.postsolve.record(model, root, definition)
        model.remove(definition)
        presolver.counts[Reduction.DEFINED_VARIABLES] += 1

    def eliminate_from_equation(self, presolver: Presolver, number: int) -> None:
        model, row = presolver.model, presolver.row
        equation = model.constraints[number]
        if not row.read(model, equation) or not row.fits(model) or abs(row.bound) > LARGEST_SUM:
            return
        row.write(model, equation)
        low, high = row.activity(model)
        for summand in row.summands:
            root = summand.variable
            is_candidate = abs(summand.coefficient) == 1 and self.may_eliminate(model, root)
            if not is_candidate or model.has_gaps(reference_to(root)):
                continue
            least, most = least_of(model, summand, 1), -least_of(model, summand, -1)
            rest_low, rest_high = low - least, high - most
            # The rest must lie between these for the variable to be in its domain.
            needed_low, needed_high = row.bound - most, row.bound - least
            is_free = needed_low <= rest_low and rest_high <= needed_high
            is_one_sided = needed_low <= rest_low or rest_high <= needed_high
            if self.uses[root] == 1 and is_free:
                self.drop_definition(presolver, root, equation)
                return
            if self.uses[root] == 1 and is_one_sided and presolver.may_rewrite_sums:
                is_upper = rest_high > needed_high
                self.drop_slack(
                    presolver, root, equation, needed_high if is_upper else needed_low, is_upper
                )
                return
            if is_free and self.should_substitute(presolver, root, number):
                self.substitute(presolver, root, number)
                return

    def drop_slack(
        self, presolver: Presolver, root: int, equation: Constraint, bound: int, is_upper: bool
    ) -> None:
        """The equation, which is in the row, becomes an inequality on its other terms."""
        model, row = presolver.model, presolver.row
        presolver.postsolve.record(model, root, equation)
        for index, summand in enumerate(row.summands):
            if summand.variable == root:
                row.summands.remove(index, 1)
                break
        row.bound = bound
        if not is_upper:
            row.negate()
        equation.size = 0  # so that it is written elsewhere, and postsolve's copy stays whole
        row.write(model, equation)
        presolver.revise(equation, Kind.INEQUALITY)
        presolver.counts[Reduction.DEFINED_VARIABLES] += 1

    def should_substitute(self, presolver: Presolver, root: int, number: int) -> bool:
        """All its uses must be terms of sums, which must not get longer in all, or overflow."""
        model, size = presolver.model, len(presolver.row.summands)
        is_affine = size == 2
        is_used_once = self.uses[root] == 2 and size <= LONGEST_SUBSTITUTED
        if not presolver.may_rewrite_sums or not (is_affine or is_used_once):
            return False
        for user in presolver.occurrences.of(root):
            constraint = model.constraints[user]
            presolver.work += 1 + constraint.size
            if user == number or constraint.kind == Kind.REMOVED:
                continue
            is_term = constraint.is_sum() and model.root_of(constraint.condition) != root
            is_short = constraint.size <= 2  # a bound or a difference, which is cheaper than a sum
            if not is_term or is_short or constraint.size > model.thresholds.longest_rewritten:
                return False
            if not combine(presolver, constraint, root, model.constraints[number]):
                return False
        return True

    def substitute(self, presolver: Presolver, root: int, number: int) -> None:
        model = presolver.model
        equation = model.constraints[number]
        for user in presolver.occurrences.of(root):
            constraint = model.constraints[user]
            if user != number and constraint.kind != Kind.REMOVED:
                combine(presolver, constraint, root, equation)
                presolver.other_row.write(model, constraint)
                constraint.source = model.sources.joined(constraint.source, equation.source)
                presolver.revise(constraint, constraint.kind)
        for operand in model.operands_of(equation):
            self.is_dirty[model.root_of(operand)] = True
        self.drop_definition(presolver, root, equation)


def combine(presolver: Presolver, user: Constraint, root: int, equation: Constraint) -> bool:
    """Make the other row the user, less the multiple of the equation that cancels the root."""
    model, combined = presolver.model, presolver.other_row
    if not combined.read(model, user):
        return False
    factor = -combined.coefficient_of(root) * presolver.row.coefficient_of(root)
    combined.start(model, user.parameter)
    combined.add_terms(model, 1, user)
    combined.add_terms(model, factor, equation)
    combined.add_constant(-saturating_product(factor, equation.parameter))
    return combined.finish() and combined.fits(model)


def is_total(presolver: Presolver, constraint: Constraint) -> bool:
    """Whether postsolve can tell if it holds, for any values that its variables may have."""
    model, row = presolver.model, presolver.row
    if constraint.is_sum():
        if not row.read(model, constraint) or not row.fits(model):
            return False
        row.write(model, constraint)
    return can_be_tested(constraint)
