"""What each thread does. A strategy is a named set of options."""

from dataclasses import replace
from typing import Any

from solver.options import Options

_ACTIVITY = {"search_strategy": "activity"}
OPTIMISING: dict[str, dict[str, Any]] = {
    "activity mix": {**_ACTIVITY, "free_search": True},
    "neighbourhoods": {"free_search": True, "lns": "on"},
    "cores": {**_ACTIVITY, "optimiser": "core"},
    "relaxation": {**_ACTIVITY, "free_search": True, "lp": "on"},
    "quick restarts": {**_ACTIVITY, "restart": "dynamic"},
    "annotation": {"search_strategy": "annotation", "restart": "geometric"},
    "lookahead": {**_ACTIVITY, "lookahead": "on"},
    "saved phase": {**_ACTIVITY, "phase": "saved", "nogood_scheme": "tiered"},
    "mix": {"free_search": True, "phase": "default"},
}
SATISFYING: dict[str, dict[str, Any]] = {
    "quick restarts": {**_ACTIVITY, "restart": "dynamic"},
    "annotation": {"search_strategy": "annotation", "restart": "geometric"},
    "slow restarts": {**_ACTIVITY, "restart": "geometric", "phase": "default"},
    "alternate": {"search_strategy": "alternate", "restart_scale": 30},
    "lookahead": {**_ACTIVITY, "lookahead": "on"},
    "tiered": {**_ACTIVITY, "nogood_scheme": "tiered"},
    "standard": {**_ACTIVITY, "restart": "constant", "phase": "default"},
}


def strategy_for(thread: int, options: Options, is_optimising: bool) -> tuple[str, Options]:
    """The first thread does as it was told. Past the end of the list, seeds and scales vary."""
    if thread == 0:
        return "main", options
    table = list((OPTIMISING if is_optimising else SATISFYING).items())
    lap, place = divmod(thread - 1, len(table))
    name, changes = table[place]
    seed = (options.random_seed + thread) % 2**63
    scale = min(options.restart_scale, 10_000) + 37 * lap
    changes = {"random_seed": seed, "restart_scale": scale, **changes}
    changes["lp"] = changes.get("lp", "off") if options.lp == "auto" else options.lp
    return f"{name} {lap + 1}" if lap else name, replace(options, **changes)
