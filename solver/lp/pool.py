"""All the rows and cuts of a relaxation, of which the simplex holds only those that matter.

Fill `columns`, with the same columns as the simplex, and `add` the model's rows. After a solve:

1. `age` the rows of the LP, and `read_point`.
2. Perhaps run separators, which add their cuts here.
3. `retire` the rows that stayed slack, and `feed` the most violated ones. If any were fed, solve.

Row `i` of the simplex is `rows[in_lp[i]]`. Read duals before the third step, which changes both.
A row keeps its number, but a cut that is of no use is forgotten and its number used again.
"""

import math
from enum import IntEnum

from solver.core.arithmetic import mix
from solver.core.sorting import sort_indices
from solver.core.tables import Table
from solver.lp.rows import LARGEST_SUM, Columns, Row
from solver.lp.simplex import Simplex
from solver.native import Struct, Vec, entry

REFUSED = -1
LEAST_VIOLATION = 1e-6  # of a model's row, as a distance
LEAST_EFFICACY = 1e-4  # of a cut, likewise
MOST_PARALLEL = 0.9  # the cosine between two rows that are fed together
CANDIDATES_PER_PLACE = 4  # no more are tested for that
CUT_PATIENCE = 20  # feeds that pass over a cut before it is forgotten
KEY_GRAIN = 1e9


def descending_key(number: float) -> int:
    """A key for `sort_indices` that puts larger numbers first."""
    return -int(max(-KEY_GRAIN, min(KEY_GRAIN, number)) * KEY_GRAIN)


class Kind(IntEnum):
    FORGOTTEN = 0
    MODEL = 1
    CUT = 2
    ASIDE = 3  # is kept as given, and never fed: an objective's definition


class Standing(Struct):
    kind: Kind
    is_in_lp: bool
    idle: int  # solves with a basic slack while in the LP; feeds passed over while outside it
    activity: float
    revision: int  # of the pool, when the row was last changed


class Pool(Struct):
    columns: Columns
    rows: Vec[Row]
    standings: Vec[Standing]
    in_lp: Vec[int]
    work: int
    revisions: int

    by_digest: Table  # one more than a row's number; entries outlive forgotten cuts
    vacant: Vec[int]
    normal: Row
    candidates: Vec[int]
    keys: Vec[int]
    order: Vec[int]
    dense: Vec[float]  # by column; zero between uses
    values: Vec[float]
    doomed: Vec[bool]

    @entry
    def add(self, given: Row, kind: Kind) -> int:
        """Its number, or REFUSED if it is too large or says nothing new. `given` is not kept."""
        given.measure(self.columns)
        if given.magnitude >= LARGEST_SUM:
            return REFUSED
        if kind == Kind.ASIDE:
            return self.store(given, kind)
        row = self.normal
        digest = self.normalise(given)
        twin = self.by_digest.get(digest) - 1
        if twin >= 0 and self.has_same_terms(twin, row):
            old, standing = self.rows[twin], self.standings[twin]
            if kind == Kind.MODEL:
                standing.kind = kind
            if row.low <= old.low and row.high >= old.high:
                return REFUSED
            row.low, row.high = max(row.low, old.low), min(row.high, old.high)
            if row.low > row.high:  # a simplex cannot hold that in one row
                self.normalise(given)
            elif not standing.is_in_lp:
                old.low, old.high = row.low, row.high
                old.measure(self.columns)
                self.revisions += 1
                standing.revision = self.revisions
                return twin
        if row.low > row.high:
            high, row.high = row.high, LARGEST_SUM
            self.store(row, kind)
            row.low, row.high = -LARGEST_SUM, high
        number = self.store(row, kind)
        self.by_digest.put(digest, number + 1)
        return number

    def normalise(self, given: Row) -> int:
        """Sort the terms into `normal`, with no common factor and the first positive; hash them."""
        row = self.normal
        self.order.resize(given.size())
        sort_indices(self.order.all(), given.columns.all())
        row.clear()
        sign = 0
        for place in self.order:
            if given.coefficients[place] != 0:
                if sign == 0:
                    sign = 1 if given.coefficients[place] > 0 else -1
                row.push(given.columns[place], sign * given.coefficients[place])
        low = given.low if given.has_low() else -LARGEST_SUM
        high = given.high if given.has_high() else LARGEST_SUM
        row.low, row.high = (low, high) if sign >= 0 else (-high, -low)
        row.divide_by_gcd()
        digest = 0
        for place, column in enumerate(row.columns):
            digest = mix(mix(digest, column), row.coefficients[place])
        self.work += 20 * row.size()
        return digest

    def has_same_terms(self, number: int, row: Row) -> bool:
        old, kind = self.rows[number], self.standings[number].kind
        if kind == Kind.FORGOTTEN or kind == Kind.ASIDE or old.size() != row.size():
            return False
        for place, column in enumerate(row.columns):
            if column != old.columns[place] or row.coefficients[place] != old.coefficients[place]:
                return False
        return True

    def store(self, given: Row, kind: Kind) -> int:
        if len(self.vacant) == 0:
            self.vacant.push(len(self.rows))
            self.rows.add()
            self.standings.add()
        number = self.vacant.pop()
        row, standing = self.rows[number], self.standings[number]
        row.columns.assign(given.columns.all())
        row.coefficients.assign(given.coefficients.all())
        row.low, row.high = given.low, given.high
        row.measure(self.columns)
        self.revisions += 1
        standing.kind, standing.idle, standing.revision = kind, 0, self.revisions
        standing.activity = row.activity(self.columns.point.all())
        return number

    @entry
    def read_point(self, lp: Simplex) -> None:
        lp.write_values(self.columns.point)
        self.evaluate()

    @entry
    def evaluate(self) -> None:
        """Take up a new `columns.point`, moved within the root bounds whatever it held."""
        columns, point = self.columns, self.columns.point.all()
        for column in range(len(point)):
            low, high = float(columns.low[column]), float(columns.high[column])
            point[column] = min(high, max(low, point[column]))
        for number, row in enumerate(self.rows):
            self.standings[number].activity = row.activity(point)
            self.work += row.size() + 2
        self.work += len(point) // 2

    def slack(self, number: int) -> float:
        """To the nearer side; negative if the row is violated."""
        row, activity = self.rows[number], self.standings[number].activity
        above_low = activity - row.low if row.has_low() else math.inf
        return min(above_low, row.high - activity if row.has_high() else math.inf)

    def is_source(self, number: int) -> bool:
        """Whether separators should derive cuts from the row."""
        return self.standings[number].kind == Kind.MODEL or self.standings[number].is_in_lp

    @entry
    def feed(self, lp: Simplex, most: int) -> int:
        """Add violated rows, farthest first, but none nearly parallel to another of them."""
        self.find_violated()
        self.order.resize(len(self.keys))
        sort_indices(self.order.all(), self.keys.all())
        first = len(self.in_lp)
        for rank, place in enumerate(self.order):
            if len(self.in_lp) - first >= most or rank // CANDIDATES_PER_PLACE >= most:
                break
            if not self.is_nearly_parallel(self.rows[self.candidates[place]], first):
                self.enter(lp, self.candidates[place])
        return len(self.in_lp) - first

    def find_violated(self) -> None:
        self.candidates.clear()
        self.keys.clear()
        for number, standing in enumerate(self.standings):
            is_cut = standing.kind == Kind.CUT
            if standing.is_in_lp or not (is_cut or standing.kind == Kind.MODEL):
                continue
            standing.idle += 1
            efficacy = -self.slack(number) / self.rows[number].norm
            if efficacy > (LEAST_EFFICACY if is_cut else LEAST_VIOLATION):
                self.candidates.push(number)
                self.keys.push(descending_key(efficacy))
            elif is_cut and standing.idle > CUT_PATIENCE:
                standing.kind = Kind.FORGOTTEN
                self.rows[number].clear()
                self.vacant.push(number)
        self.work += 2 * len(self.standings) + 20 * len(self.keys)

    def is_nearly_parallel(self, row: Row, first: int) -> bool:
        """To a row of the LP from `first` on."""
        self.dense.resize(self.columns.count())
        for place, column in enumerate(row.columns):
            self.dense[column] = float(row.coefficients[place])
        found = False
        for place in range(first, len(self.in_lp)):
            other = self.rows[self.in_lp[place]]
            self.work += other.size()
            if abs(other.activity(self.dense.all())) > MOST_PARALLEL * row.norm * other.norm:
                found = True
                break
        for column in row.columns:
            self.dense[column] = 0.0
        return found

    @entry
    def enter(self, lp: Simplex, number: int) -> None:
        """Add a row to the LP, violated or not."""
        row, standing = self.rows[number], self.standings[number]
        if standing.is_in_lp:
            return
        self.values.clear()
        for coefficient in row.coefficients:
            self.values.push(float(coefficient))
        low = float(row.low) if row.has_low() else -math.inf
        high = float(row.high) if row.has_high() else math.inf
        lp.add_row(row.columns.all(), self.values.all(), low, high)
        self.in_lp.push(number)
        standing.is_in_lp, standing.idle = True, 0

    @entry
    def age(self, lp: Simplex) -> None:
        for place, number in enumerate(self.in_lp):
            standing = self.standings[number]
            standing.idle = standing.idle + 1 if lp.is_slack(place) else 0
        self.work += len(self.in_lp)

    @entry
    def retire(self, lp: Simplex, patience: int) -> int:
        """Take out the rows that were slack at the last `patience` calls of `age`; count them.

        That costs a refactorisation, so it is best done when rows are fed anyway.
        """
        self.doomed.clear()
        for number in self.in_lp:
            self.doomed.push(self.standings[number].idle >= patience)
        lp.delete_rows(self.doomed.all())
        kept = 0
        for place, number in enumerate(self.in_lp):
            if self.doomed[place]:
                self.standings[number].is_in_lp, self.standings[number].idle = False, 0
            else:
                self.in_lp[kept] = number
                kept += 1
        self.in_lp.truncate(kept)
        self.work += 2 * len(self.doomed)
        return len(self.doomed) - kept
