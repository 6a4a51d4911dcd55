"""Kienhuis's cumulative literal: "this task starts after the earliest end among those tasks".

When true it acts through `Lowest` (his GEQMin); when false, through an edge to each end (LTMin).
"""

from solver.core.arithmetic import mix
from solver.core.domains import Role
from solver.core.literal import NO_VIEW, NONE, TRUE, Literal, minus, negate, plus, variable_of
from solver.core.tables import Table
from solver.native import Span, Struct, Vec
from solver.propagators.minimum import add_candidate, add_lowest
from solver.propagators.problem import Problem, Task
from solver.propagators.settings import CumulativeLiterals


class Shift(Struct):
    subject: int  # twice the task, plus the direction of time
    blockers: Vec[int]
    literal: Literal

    def is_about(self, subject: int, blockers: Span[int]) -> bool:
        if self.subject != subject or len(self.blockers) != len(blockers):
            return False
        for place, blocker in enumerate(blockers):
            if self.blockers[place] != blocker:
                return False
        return True


class Shifts(Struct):
    is_on: bool
    made: Vec[Shift]
    by_hash: Table

    def literal(
        self, problem: Problem, tasks: Span[Task], direction: int, index: int, blockers: Span[int]
    ) -> Literal:
        """The literal, made in mid-search if need be; NONE once there are too many."""
        key = subject = 2 * index + direction
        for blocker in blockers:
            key = mix(key, blocker)
        known = self.by_hash.get(key)
        if known:
            shift = self.made[known - 1]
            return shift.literal if shift.is_about(subject, blockers) else NONE
        if problem.shift_literals == problem.thresholds.most_shift_literals or len(blockers) == 0:
            return NONE
        shift = self.made.add()
        shift.subject, shift.literal = subject, define(problem, tasks, index, blockers)
        shift.blockers.assign(blockers)
        self.by_hash.put(key, len(self.made))
        return shift.literal


def define(problem: Problem, tasks: Span[Task], index: int, blockers: Span[int]) -> Literal:
    literal, start = problem.new_boolean(), tasks[index].start
    problem.shift_literals += 1
    problem.source = problem.agenda.propagators[problem.running].source
    variable = problem.variables[variable_of(literal)]
    variable.role = Role.SHIFT
    variable.weight = problem.settings.cumulative_literals != CumulativeLiterals.NO_BRANCHING
    lowest = add_lowest(problem, start, NO_VIEW, literal)
    for blocker in blockers:
        end, inside = tasks[blocker].end, plus(start, 1)
        add_candidate(problem, lowest, end, TRUE, 0)
        problem.edges.add(problem, inside, end, negate(literal), problem.source)
        problem.edges.add(problem, minus(end), minus(inside), negate(literal), problem.source)
    return literal
