"""Which of the three ways of running the engine this process uses."""

import os
from enum import Enum


class Mode(Enum):
    COMPILED = "compiled"
    CHECKED = "checked"  # compiled, with bounds checks, overflow checks and assertions
    INTERPRETED = "interpreted"
    SCALAR = "scalar"  # compiled without vectorisation, to measure what SIMD gives


def _chosen() -> Mode:
    name = os.environ.get("LAZULI_MODE") or "compiled"
    names = [mode.value for mode in Mode]
    if name not in names:
        raise SystemExit(f"LAZULI_MODE is {name!r}; it must be one of {', '.join(names)}")
    return Mode(name)


MODE = _chosen()
