"""The sizes at which the solver changes its method. None of them changes an answer.

They are all here so that the fuzzer can lower them, and its small models then reach both sides.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import get_args

from solver.native.layout import fields_of
from solver.thresholds.lp import LpThresholds
from solver.thresholds.size import Size


class Thresholds(LpThresholds):
    def reset(self) -> None:
        """Python only."""
        for name, size in SIZES.items():
            setattr(self, name, _lowered.get(name, size.usual))


SIZES: dict[str, Size] = {
    name: get_args(field.hint)[1] for name, field in fields_of(Thresholds).items()
}
_lowered: dict[str, int] = {}


@contextmanager
def lowered(values: Mapping[str, int]) -> Iterator[None]:
    """For tests: the solvers made meanwhile have these thresholds."""
    _lowered.update(values)
    try:
        yield
    finally:
        _lowered.clear()
