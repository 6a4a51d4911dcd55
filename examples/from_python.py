"""Lazuli's own Python call, which needs no MiniZinc."""

from pathlib import Path

import flatzinc

for result in flatzinc.solve(Path(__file__).with_name("kitchen.fzn"), free_search=True):
    print(result.status.name, result.objective, result.values)
print(result.statistics["failures"], "conflicts")
