"""The options that decide how constraints are posted. Members are named as the options' values."""

from enum import IntEnum

from solver.native import Struct


class AllDifferent(IntEnum):
    AUTO = 0
    VALUE = 1
    BOUNDS = 2
    DOMAIN = 3


class TableForm(IntEnum):
    AUTO = 0
    CLAUSES = 1
    PROPAGATOR = 2


class Extension(IntEnum):
    AUTO = 0
    OFF = 1
    SEQUENTIAL = 2
    TOTALIZER = 3


class ExtensionOrder(IntEnum):
    SEARCH = 0
    INPUT = 1
    RANDOM = 2
    WEIGHT = 3


class CumulativeForm(IntEnum):
    TIMETABLE = 0
    TIME_DECOMPOSITION = 1
    TASK_DECOMPOSITION = 2


class CumulativeExplanation(IntEnum):
    POINTWISE = 0
    BIG_STEP = 1
    NAIVE = 2


class CumulativeLiterals(IntEnum):
    OFF = 0
    ON = 1
    NO_BRANCHING = 2


class Settings(Struct):
    presolve: bool
    all_different: AllDifferent
    table: TableForm
    linear_extension: Extension
    extension_order: ExtensionOrder
    extension_width: int
    extension_activity: bool
    cumulative: CumulativeForm
    cumulative_explanation: CumulativeExplanation
    cumulative_literals: CumulativeLiterals
    seed: int
