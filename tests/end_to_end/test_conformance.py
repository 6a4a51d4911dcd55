"""Tiny models with known answers, each aimed at one kind of fault. See their first lines."""

import re
from pathlib import Path

import pytest

from tests.helpers import SOLVER, run

CASES = sorted(Path(__file__).with_name("conformance").iterdir())


@pytest.mark.parametrize("flags", [[], ["-f"]], ids=["plain", "free"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, flags, request):
    text = case.read_text(errors="replace")
    kind, expected = re.search(r"% expect: (\w+) (.*\S)", text).groups()
    command = [SOLVER]
    if case.suffix == ".mzn":
        command = [*request.getfixturevalue("minizinc"), "--output-mode", "dzn", "--non-unique"]
    done = run(*command, *flags, *["-a"] * (kind == "count"), case, timeout=60)
    message = done.stderr.replace(str(case), "")
    *solutions, ending = re.sub(r"^%.*\n", "", done.stdout, flags=re.M).split("-" * 10 + "\n")
    if kind == "error" or ("% beyond: range" in text and done.returncode):
        assert (done.returncode > 0, solutions, "Traceback" in message) == (True, [], False)
        assert (expected if kind == "error" else "range") in message
    elif kind == "count":
        assert len(set(solutions)) == len(solutions) == int(expected)
        assert ending == ("==========\n" if solutions else "=====UNSATISFIABLE=====\n")
    elif kind == "optimum":
        assert f"obj = {expected};" in solutions[-1]
        assert ending == "==========\n"
    else:
        assert all(f"{pair.replace('=', ' = ')};" in solutions[0] for pair in expected.split())
    assert "Warning" not in message
