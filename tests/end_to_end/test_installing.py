"""Installs a copy of the project in each way, and uses it from outside the checkout."""

import shutil
import sys
import tomllib

import pytest

from tests.helpers import EXAMPLES, ROOT, run
from tests.native.units import copy_units

UV = [sys.executable, "-m", "uv", "--quiet"]
SHIPPED = ["solver", "flatzinc", "mznlib", "share", "pyproject.toml", "README.md", "LICENSE"]


def succeed(*command, **details):
    done = run(*command, **{"PYTHONPATH": "", "timeout": 600} | details)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name in SHIPPED:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        succeed("git", *command, cwd=folder)
    succeed(*UV, "build", "--python", sys.executable, cwd=folder)
    (wheel,), (sdist,) = folder.glob("dist/*.whl"), folder.glob("dist/*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{folder.as_uri()}"}


def oldest_dependencies():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    return [requirement.partition(",")[0].replace(">=", "==") for requirement in needed]


def install(installer, source, folder):
    """Returns the folder of the commands."""
    if installer == "uv tool":
        places = {"UV_TOOL_DIR": folder / "tools", "UV_TOOL_BIN_DIR": folder / "bin"}
        succeed(*UV, "tool", "install", "--python", sys.executable, source, **places)
    else:
        succeed(sys.executable, "-m", "venv", folder)
        pins = oldest_dependencies() if installer == "oldest" else []
        succeed(folder / "bin/python", "-m", "pip", "install", "--no-compile", source, *pins)
    return folder / "bin"


@pytest.mark.xdist_group("installing")
@pytest.mark.parametrize(
    ("installer", "kind"),
    [
        ("pip", "git"),
        ("pip", "sdist"),
        ("oldest", "wheel"),
        *(("uv tool", kind) for kind in ("wheel", "sdist", "git")),
    ],
)
def test_install_set_up_solve_and_undo(minizinc, sources, installer, kind, tmp_path):
    commands, home = install(installer, sources[kind], tmp_path / "installed"), tmp_path / "home"
    cache = home / "cache"
    (cache / "compiled").mkdir(parents=True, mode=0o700)
    if installer != "oldest":  # the same code has the same units, which saves compiling them
        copy_units(cache / "compiled")
    user = {
        "HOME": home,
        "LAZULI_CACHE": cache,
        "MZN_SOLVER_PATH": "",
        "PYTHONPATH": "",
        "cwd": home,
    }
    registration = home / ".minizinc/solvers/lazuli.msc"
    registration.parent.mkdir(parents=True)
    registration.write_text('{"id": "org.lazuli.lazuli", "name": "Lazuli", "version": "0.0.1"}')
    assert "lazuli setup" in run(commands / "lazuli", "doctor", **user).stdout
    succeed(commands / "lazuli", "setup", **user)
    assert str(ROOT) not in registration.read_text()
    assert succeed(commands / "lazuli", "doctor", **user).count("ok  ") == 3
    solved = succeed(*minizinc, "-f", EXAMPLES / "jobshop.mzn", EXAMPLES / "jobshop.dzn", **user)
    assert solved.endswith("==========\n")
    assert "syntax error" in run(commands / "fzn-lazuli", "-", text="solve;", **user).stderr
    succeed(commands / "lazuli", "setup", "--undo", **user)
    assert (registration.exists(), list(cache.iterdir())) == (False, [])
