import os
import shutil
import sys
from pathlib import Path

from tests.helpers import run

NAMES = """from solver.native import build, cache
print(*map(cache.file_name, build.units_in("solver", "flatzinc")))"""


def copy_units(folder):
    """Only those of this checkout, out of a cache that other installations may share."""
    for name in run(sys.executable, "-c", NAMES).stdout.split():
        shutil.copy(Path(os.environ["LAZULI_CACHE"], "compiled", name), folder)
