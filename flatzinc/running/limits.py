"""When a run must stop: its time, its memory, or a request from outside."""

import os
import sys
import time
from collections.abc import Callable

MEGABYTE = 2**20
MEMORY_INTERVAL = 0.005  # seconds between readings


class Stopped(Exception):
    """The message, if there is one, is a warning for the user."""


def memory_use() -> tuple[float, float]:
    """The megabytes that the process holds, and the most that it has held."""
    try:
        with open("/proc/self/status", "rb") as file:  # getrusage would include the parent's peak
            status = file.read()
        now, peak = (
            int(status.partition(key)[2].split(None, 1)[0]) for key in (b"VmRSS:", b"VmHWM:")
        )
        return now / 1024, peak / 1024
    except (OSError, IndexError):
        if os.name != "posix":
            return 0.0, 0.0
    import resource

    unit = MEGABYTE if sys.platform == "darwin" else 1024
    most = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    return most, most


class Limits:
    def __init__(
        self, milliseconds: int, megabytes: int, is_asked: Callable[[], bool] | None
    ) -> None:
        self.start = time.monotonic()
        self.deadline = self.start + milliseconds / 1000 if milliseconds else float("inf")
        self.megabytes, self.is_asked = megabytes, is_asked
        self._memory, self._read_at = (0.0, 0.0), 0.0

    def elapsed(self) -> float:
        return time.monotonic() - self.start

    def memory(self) -> tuple[float, float]:
        if time.monotonic() > self._read_at + MEMORY_INTERVAL:
            self._memory, self._read_at = memory_use(), time.monotonic()
        return self._memory

    def check(self) -> None:
        if self.megabytes and self.memory()[0] > self.megabytes:
            raise Stopped(f"stopped at the memory limit of {self.megabytes} MB")
        if time.monotonic() > self.deadline or (self.is_asked is not None and self.is_asked()):
            raise Stopped
