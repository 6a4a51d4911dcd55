"""The statistics that every run reports, however early it ends."""

from collections.abc import Callable, Mapping

from flatzinc.running.limits import Limits

Watch = Callable[[Mapping[str, int | float]], None]
"""Is given the statistics as the search goes on, for a thread that may not read the solver."""

WATCH_INTERVAL = 0.01  # seconds, so that gathering them costs under 1% of the search
BEFORE_THE_SEARCH: Mapping[str, int | float] = {
    "nodes": 0,
    "failures": 0,
    "restarts": 0,
    "propagations": 0,
    "peakDepth": 0,
    "variables": 0,
    "propagators": 0,
    "nogoods": 0,
    "nogoodsKept": 0,
    "reductions": 0,
    "partialSums": 0,
    "cumulativeLiterals": 0,
    "meanNogoodLength": 0.0,
    "meanLbd": 0.0,
    "solutions": 0,
}


def resources_used(limits: Limits, init_time: float | None) -> dict[str, int | float]:
    """Up to now. There is no `init_time` while the model is being loaded."""
    elapsed = limits.elapsed()
    loading = elapsed if init_time is None else init_time
    return {"initTime": loading, "solveTime": elapsed - loading, "peakMem": limits.memory()[1]}
