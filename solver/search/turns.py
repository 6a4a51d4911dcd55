"""Whose turn it is after a restart: the model's annotation, or activity search."""

from solver.native import Struct

MEMORY = 2000  # conflicts
MOST_FAVOUR = 5.0


class Record(Struct):
    conflicts: int
    lbd: float  # the recent mean


class Turns(Struct):
    is_adaptive: bool  # otherwise they strictly alternate
    is_activity: bool
    annotation: Record
    activity: Record
    lead: float  # of the annotation, in weighted work
    work: int  # of this turn
    last_conflict: int  # when it was, in work

    def note_conflict(self, lbd: int, now: int, is_in_turn: bool) -> None:
        if is_in_turn:
            record = self.activity if self.is_activity else self.annotation
            record.conflicts += 1
            record.lbd += (lbd - record.lbd) / min(record.conflicts, MEMORY)
            self.work += now - self.last_conflict
        self.last_conflict = now

    def advance(self) -> None:
        """The side whose nogoods have the lower LBD gets more of the work."""
        ratio = (self.activity.lbd + 1) / (self.annotation.lbd + 1)
        favour = max(1 / MOST_FAVOUR, min(ratio * ratio * ratio, MOST_FAVOUR))
        self.lead += -self.work if self.is_activity else self.work / favour
        self.is_activity = self.lead > 0 if self.is_adaptive else not self.is_activity
        self.work = 0
