"""Describes the tasks of a cumulative or disjunctive to its cuts, and writes its energy row."""

from solver.core.literal import INFINITY, TRUE
from solver.lp.cuts.energy import LARGEST_FACTOR, Affine, EnergyCuts
from solver.lp.relaxation.writer import Writer
from solver.model.constraint import Constraint, Kind
from solver.model.reference import ALWAYS, Reference
from solver.native import Vec, entry

MOST_TASKS = 1 << 16  # so that their energies can be added up


@entry
def write_resource(writer: Writer, constraint: Constraint, resources: Vec[EnergyCuts]) -> None:
    """Leaving a task out only weakens the rows, so awkward ones are."""
    model, is_cumulative = writer.model, constraint.kind == Kind.CUMULATIVE
    width = 4 if is_cumulative else 3
    starts, durations = model.column_of(constraint, 0, width), model.column_of(constraint, 1, width)
    presences = model.column_of(constraint, 2, width)
    capacity = model.operands_of(constraint)[constraint.size - 1] if is_cumulative else ALWAYS
    if not 1 < len(starts) < MOST_TASKS or not is_modest(writer, capacity, 0):
        return
    cuts, begin, end = resources.add(), INFINITY, -INFINITY
    pin(writer, cuts.capacity, capacity)
    writer.start()
    for task, start in enumerate(starts):
        duration, presence = durations[task], presences[task]
        demand = model.column_of(constraint, 3, width)[task] if is_cumulative else ALWAYS
        is_usable = is_modest(writer, duration, 0) and is_modest(writer, demand, 0)
        if not is_usable or not is_modest(writer, start, -LARGEST_FACTOR):
            continue
        job = cuts.jobs.add()
        pin(writer, job.start, start)
        pin(writer, job.duration, duration)
        pin(writer, job.demand, demand)
        pin(writer, job.presence, presence)
        begin = min(begin, writer.low(start))
        end = max(end, writer.high(start) + writer.high(duration))
        add_energy(writer, duration, demand, presence)
    if begin < end:
        writer.add(begin - end, capacity)
        writer.at_most(0, TRUE)


def is_modest(writer: Writer, reference: Reference, lowest: int) -> bool:
    return lowest <= writer.low(reference) and writer.high(reference) <= LARGEST_FACTOR


def pin(writer: Writer, affine: Affine, reference: Reference) -> None:
    affine.column, affine.sign, affine.offset = writer.resolve(reference)
    writer.unknowns[affine.column].is_pinned = True
    writer.unknowns[affine.column].uses += writer.engine.thresholds.most_lp_substitutions + 1


def add_energy(writer: Writer, duration: Reference, demand: Reference, presence: Reference) -> None:
    """A lower bound on it."""
    shortest, lightest = writer.low(duration), writer.low(demand)
    if writer.low(presence) == 0:
        writer.add(shortest * lightest, presence)
        return
    writer.add(lightest, duration)
    writer.add(shortest, demand)
    writer.add_constant(-shortest, lightest)
