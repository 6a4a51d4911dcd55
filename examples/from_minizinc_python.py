"""Lazuli through MiniZinc Python (`pip install minizinc`), with each solution and statistics."""

from pathlib import Path

import minizinc

folder = Path(__file__).parent
model = minizinc.Model([folder / "jobshop.mzn", folder / "jobshop.dzn"])
instance = minizinc.Instance(minizinc.Solver.lookup("lazuli"), model)
result = instance.solve(free_search=True, intermediate_solutions=True, lns="on")

print("makespans:", [solution.makespan for solution in result.solution])
print(result.status, "after", result.statistics["failures"], "conflicts")
