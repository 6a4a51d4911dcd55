"""Writes results in FlatZinc's output format."""

import os
import sys
import threading

from flatzinc.result import Result, Status

ENDINGS = {
    Status.UNKNOWN: "=====UNKNOWN=====\n",
    Status.SATISFIED: "",
    Status.ALL_SOLUTIONS: "==========\n",
    Status.OPTIMAL: "==========\n",
    Status.UNSATISFIABLE: "=====UNSATISFIABLE=====\n",
}


class Printer:
    """Two threads may use it. The first final result ends the output."""

    def __init__(self, shows_improvements: bool, shows_statistics: bool) -> None:
        self.shows_improvements, self.shows_statistics = shows_improvements, shows_statistics
        self.latest = Result(Status.UNKNOWN, {"solutions": 0})
        self.is_held = False  # the latest solution is yet to be printed
        self.has_ended = False
        self.lock = threading.Lock()

    def show(self, result: Result) -> None:
        with self.lock:
            if self.has_ended:
                return
            if result.is_final:
                self._end(result)
                return
            self.latest = result
            self.is_held = result.objective is not None and not self.shows_improvements
            if not self.is_held:
                _write(f"{result.text}----------\n")

    def cut_short(self) -> None:
        """End with what is known, while the solver is still busy or has failed."""
        with self.lock:
            if not self.has_ended:
                self._end(self.latest)

    def _end(self, result: Result) -> None:
        self.has_ended = True
        text = f"{result.text}----------\n" if self.is_held else ""
        if result.core is not None:
            text += f"%%%mzn-core: [{', '.join(result.core)}]\n"
        text += ENDINGS[result.status]
        if self.shows_statistics:
            for name, value in result.statistics.items():
                text += (
                    f"%%%mzn-stat: {name}={f'{value:.4f}' if isinstance(value, float) else value}\n"
                )
            text += "%%%mzn-stat-end\n"
        _write(text)


def _write(text: str) -> None:
    pending = memoryview(text.encode())
    while pending:
        pending = pending[os.write(sys.stdout.fileno(), pending) :]
