import os

import pytest

from flatzinc.commands.registration import configuration, library_folder
from tests.helpers import EXAMPLES, SOLVER, run


@pytest.mark.parametrize("name", ["Zo\xeb M\xfcller", "\u89e3\U0001f600"], ids=ascii)
def test_minizinc_starts_a_solver_under_any_path(minizinc, tmp_path, name):
    folder = tmp_path / name
    folder.mkdir()
    (folder / "fzn-lazuli").symlink_to(SOLVER)
    (folder / "mznlib").symlink_to(library_folder())
    text = configuration(str(folder / "fzn-lazuli"), str(folder / "mznlib"))
    (folder / "lazuli.msc").write_bytes(os.fsencode(text))
    done = run(
        *minizinc, EXAMPLES / "rucksack.mzn", EXAMPLES / "rucksack.dzn", MZN_SOLVER_PATH=folder
    )
    assert done.stdout.endswith("==========\n"), done.stderr
