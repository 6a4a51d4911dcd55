"""Measures the metrics of a new nogood that are not free by-products of the analysis."""

import math

from solver.core.analysis import Analysis
from solver.core.domains import Role
from solver.core.engine import Engine
from solver.core.literal import is_mirrored, side_of, variable_of, view_of
from solver.core.reasons import source_of
from solver.core.trail import Cause
from solver.native import Struct, Vec, entry, i32
from solver.nogoods.database import Database, Metric, Nogood


class Meter(Struct):
    """Holds the measurements of the nogood being learnt until it has a place in the database."""

    variables: int
    space: float
    constraints: int
    sources: Vec[i32]
    touched: Vec[i32]
    excluded: Vec[int]  # by variable: one more than the values that the nogood's literals exclude
    source_stamps: Vec[int]
    stamp: int

    @entry
    def measure(self, engine: Engine, analysis: Analysis, database: Database) -> None:
        if database.tracks(Metric.VARIABLES) or database.tracks(Metric.SPACE):
            self.measure_space(engine, analysis)
        if database.tracks(Metric.CONSTRAINTS) or database.tracks(Metric.RECURSIVE_CONSTRAINTS):
            self.measure_derivation(engine, analysis, database)

    def record(self, nogood: Nogood) -> None:
        nogood.variables, nogood.space = self.variables, self.space
        nogood.constraints = self.constraints
        nogood.sources.assign(self.sources.all())

    def measure_space(self, engine: Engine, analysis: Analysis) -> None:
        """A literal for a single value counts towards its integer variable."""
        self.excluded.resize(engine.variable_count())
        for member in analysis.nogood:
            variable = engine.variables[variable_of(member.literal)]
            lost = member.literal - engine.sides[side_of(member.literal)].root
            if variable.role == Role.EQUALITY and not is_mirrored(member.literal):
                lost = root_size(engine, variable.parent) - 1
            if self.excluded[variable.parent] == 0:
                self.touched.push(variable.parent)
                lost += 1
            self.excluded[variable.parent] += lost
        self.variables, self.space = len(self.touched), 0.0
        for number in self.touched:
            size = root_size(engine, number)
            self.space += math.log2(max(size - self.excluded[number] + 1, 1) / size)
            self.excluded[number] = 0
        self.touched.clear()

    def measure_derivation(self, engine: Engine, analysis: Analysis, database: Database) -> None:
        self.stamp += 1
        self.sources.clear()
        self.constraints = 0
        for step in analysis.steps:
            made = analysis.entry_of(engine, step)
            row = engine.clauses.header(made.index).nogood if made.cause == Cause.CLAUSE else -1
            if row >= 0:
                self.constraints += 1
                self.touched.push(row)
            else:
                self.constraints += self.include(source_of(engine, made))
        if database.tracks(Metric.RECURSIVE_CONSTRAINTS):
            for row in self.touched:
                for source in database.nogoods[row].sources:
                    self.include(source)
        else:
            self.sources.clear()
        self.touched.clear()

    def include(self, source: int) -> bool:
        """Whether the source is a constraint, and new to this derivation."""
        if len(self.source_stamps) <= source:
            self.source_stamps.resize(2 * source + 1)
        if source == 0 or self.source_stamps[source] == self.stamp:
            return False
        self.source_stamps[source] = self.stamp
        self.sources.push(source)
        return True


def root_size(engine: Engine, variable: int) -> int:
    return engine.root_upper(view_of(variable)) - engine.root_lower(view_of(variable)) + 1
