"""Which separators run in a round of cuts."""

from solver.lp.cuts.clique import CliqueCuts
from solver.lp.cuts.cover import CoverCuts
from solver.lp.cuts.draft import Draft
from solver.lp.cuts.gomory import GomoryCuts
from solver.lp.cuts.mir import MirCuts
from solver.lp.cuts.zero_half import ZeroHalfCuts
from solver.lp.pool import Kind
from solver.lp.programme import Programme
from solver.native import Struct, entry

WORK_PER_SEPARATOR = 1_000_000


class Separators(Struct):
    cliques: CliqueCuts
    covers: CoverCuts
    mir: MirCuts
    zero_half: ZeroHalfCuts
    gomory: GomoryCuts
    draft: Draft  # for implied bounds

    def start(self, programme: Programme) -> None:
        pool = programme.pool
        for number, row in enumerate(pool.rows):
            if pool.standings[number].kind == Kind.MODEL:
                self.cliques.add_conflicts_of(row, pool.columns)
                pool.work += 20 * row.size()

    @entry
    def cut_subtours(self, programme: Programme) -> int:
        found = 0
        for circuit in programme.circuits:
            found += circuit.separate(programme.pool, WORK_PER_SEPARATOR)
        return found

    @entry
    def cut(self, programme: Programme, is_at_root: bool) -> int:
        """The dense families need a point that rests on the root's bounds to be of use."""
        pool = programme.pool
        found = self.cliques.separate(pool, WORK_PER_SEPARATOR)
        found += self.covers.separate(pool, WORK_PER_SEPARATOR)
        for resource in programme.resources:
            found += resource.separate(pool, WORK_PER_SEPARATOR // len(programme.resources))
        found += self.mir.separate(pool, WORK_PER_SEPARATOR)
        if is_at_root:
            found += self.zero_half.separate(pool, WORK_PER_SEPARATOR)
            found += self.gomory.separate(pool, programme.simplex, WORK_PER_SEPARATOR)
        return found
