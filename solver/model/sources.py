"""Which constraints of the user's model a constraint came from.

Source 0 is none. Those from 1 are the user's constraints, and each later one joins two others.
"""

from solver.native import Struct, Vec, i32


class Join(Struct):
    first: i32
    second: i32


class Sources(Struct):
    originals: int
    joins: Vec[Join]

    def joined(self, first: int, second: int) -> int:
        if first == second or first == 0 or second == 0:
            return max(first, second)
        join = self.joins.add()
        join.first, join.second = first, second
        return self.originals + len(self.joins)

    def originals_of(self, source: int) -> list[int]:
        """Python only. Ascending."""
        seen, pending = {0}, [source]
        while pending:
            source = pending.pop()
            if source not in seen and source > self.originals:
                join = self.joins[source - self.originals - 1]
                pending += [join.first, join.second]
            seen.add(source)
        return sorted(source for source in seen if 0 < source <= self.originals)
