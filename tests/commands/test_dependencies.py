import ast
import re
import sys
import tomllib

from tests.helpers import ROOT


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.partition(".")[0]


def test_every_imported_package_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    requirements = " ".join([*project["dependencies"], *extras["plot"], *extras["cluster"]])
    known = {*re.findall(r"\w+", requirements), *sys.stdlib_module_names, "solver", "flatzinc"}
    sources = [*ROOT.glob("solver/**/*.py"), *ROOT.glob("flatzinc/**/*.py")]
    assert {package for path in sources for package in imported_packages(path)} - known == set()
