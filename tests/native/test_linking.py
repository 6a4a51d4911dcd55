import platform
import sys

from tests.helpers import EXAMPLES, run

SOLVE = """
import sys
from flatzinc import solve
from solver.native import loader
if "llvm" in sys.argv:
    loader.is_x86_64_linux = lambda: False
*_, ending = solve(sys.argv[1], free_search=True)
print(ending.objective, ending.statistics["failures"], "llvmlite.binding" in sys.modules)
"""


def test_both_linkers_give_one_search_and_ours_needs_no_llvm():
    ours, llvm = (
        run(sys.executable, "-c", SOLVE, EXAMPLES / "kitchen.fzn", linker).stdout.split()
        for linker in ("usual", "llvm")
    )
    assert ours[:2] == llvm[:2]
    assert (llvm[0], llvm[2]) == ("115", "True")
    assert ours[2] == str((sys.platform, platform.machine()) != ("linux", "x86_64"))
