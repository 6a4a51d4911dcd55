"""How a threshold is declared."""

from typing import NamedTuple


class Size(NamedTuple):
    usual: int
    lowest: int  # that is still correct
