"""What this process may use of its machine, and what it does use."""

import os
import sys

MEGABYTE = 2**20


def usable_cores() -> int:
    """Those that `taskset`, a container or a batch system leaves to this process."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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
