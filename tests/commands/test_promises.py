"""What worked against release 0.1.0 keeps working, and the files that it wrote open whole.

That release wrote everything in tests/samples/release-0.1.0, so nothing there is ever edited.
These tests use only the commands and the names in `flatzinc.__all__`.
"""

import csv
import inspect
import json
import re
import shutil
import sys
import zlib

import pytest

import flatzinc
from flatzinc import LazuliError, Result, Status, solve
from tests.helpers import ROOT, SAMPLES, SOLVER, TOOLS, final, run

RELEASE = SAMPLES / "release-0.1.0"
FLAGS, OUTPUTS, STATISTICS, STORES = (
    json.loads((RELEASE / f"{name}.json").read_text())
    for name in ("flags", "output", "statistics", "stores")
)
CALLS = list(csv.DictReader((RELEASE / "constraints.tsv").read_text().splitlines(), delimiter="\t"))
DOMAINS = {"x": "-1..3", "n": "1..3", "z": "0..2", "b": "bool", "s": "set of 1..2"}  # by initial
SMALL = "var 1..2: x :: output_var; solve maximize x;"


@pytest.mark.parametrize("flag", FLAGS, ids=lambda flag: flag["flag"])
def test_python_takes_each_option_with_its_values(flag):
    """The values of a number are the ends of its range."""
    name = flag["flag"].removeprefix("--").replace("-", "_")
    for value in flag["values"]:
        assert inspect.isgenerator(solve(text=SMALL, **{name: value}))


@pytest.mark.parametrize("spelling", ["long", "short"])
def test_the_command_takes_every_flag(spelling):
    words = []
    for flag in FLAGS:
        words.append(
            f"-{flag['letter']}" if flag["letter"] and spelling == "short" else flag["flag"]
        )
        words += [] if isinstance(flag["default"], bool) else [flag["default"]]
    done = run(SOLVER, *words, "-", text=SMALL)
    assert (done.returncode, "x = 2;\n" in done.stdout) == (0, True), done.stderr


def test_minizinc_is_told_of_every_flag():
    told = json.loads((ROOT / "share/minizinc/solvers/lazuli.msc").read_text())
    assert (told["id"], told["executable"]) == ("org.lazuli.lazuli", "fzn-lazuli")
    kinds = {name: kind.split(":") for name, _, kind, _ in told["extraFlags"]}
    for flag in FLAGS:
        if flag["letter"]:
            assert f"-{flag['letter']}" in told["stdFlags"]
        elif kinds[flag["flag"]][0] == "opt":
            assert set(flag["values"]) <= set(kinds[flag["flag"]])


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("setup", "--undo --no-register"),
        ("doctor", "--help"),
        ("report", "-o, --output"),
        ("store info", "FILE"),
    ],
)
def test_the_tools_keep_their_commands(command, flags):
    assert set(flags.split()) <= set(run(TOOLS, *command.split(), "--help").stdout.split())


@pytest.mark.parametrize("case", OUTPUTS.values(), ids=list(OUTPUTS))
def test_the_output_and_the_exit_are_the_same(case):
    done = run(SOLVER, *case["flags"], "-", text=case["model"])
    assert (done.stdout, done.returncode) == (case["output"], case["exit"])


@pytest.mark.parametrize("case", STATISTICS.values(), ids=list(STATISTICS))
def test_the_output_ends_with_every_statistic(case, tmp_path):
    done = run(SOLVER, "-s", *case["flags"], RELEASE / case["model"], cwd=tmp_path)
    *lines, last = done.stdout.partition("==========\n")[2].splitlines()
    numbers = [re.fullmatch(r"%%%mzn-stat: (\w+)=-?\d+(\.\d+)?", line) for line in lines]
    assert set(case["names"].split()) <= {found[1] for found in numbers if found}
    assert last == "%%%mzn-stat-end"


def test_the_python_names():
    assert {"LazuliError", "Result", "Status", "solve"} <= set(flatzinc.__all__)
    for name in ("UNKNOWN", "SATISFIED", "ALL_SOLUTIONS", "OPTIMAL", "UNSATISFIABLE"):
        assert Status[name].value == name
    with pytest.raises(LazuliError):
        final("solve;")


def test_the_arguments_of_solve(tmp_path):
    path = tmp_path / "m.fzn"
    path.write_text(SMALL)
    calls = [solve(path), solve(path=str(path)), solve(text=SMALL), solve(text=SMALL.encode())]
    assert [list(results)[-1].objective for results in calls] == [2] * 4
    assert final(SMALL, should_stop=lambda: True).status == Status.UNKNOWN


def test_zero_solutions_is_the_default_in_python():
    text = "var 1..3: x :: output_var; solve satisfy;"
    assert final(text, num_solutions=0).statistics["solutions"] == 1
    assert final(text, num_solutions=0, all_solutions=True).statistics["solutions"] == 3


def test_the_fields_of_a_result():
    *_, last, ending = solve(text=SMALL)
    assert isinstance(last, Result)
    assert (last.status, last.is_final) == (Status.SATISFIED, False)
    assert (ending.status, ending.is_final) == (Status.OPTIMAL, True)
    for result in (last, ending):
        assert (result.objective, result.values, result.text) == (2, {"x": 2}, "x = 2;\n")
        assert (result.statistics["objective"], result.core) == (2, None)
    refuted = final(OUTPUTS["core"]["model"])
    assert (refuted.core, refuted.values, refuted.objective) == (["p", "r"], None, None)


@pytest.mark.parametrize("row", CALLS, ids=lambda row: row["constraint"].partition("(")[0])
def test_a_constraint_has_the_same_solutions(row):
    names = dict.fromkeys(re.findall(r"\b[xnzbs]\d\b", row["constraint"]))
    text = "".join(f"var {DOMAINS[name[0]]}: {name} :: output_var;\n" for name in names)
    text += f"constraint {row['constraint']};\nsolve satisfy;\n"
    if row["solutions"] == "-":  # on_restart steers a search, and has no set of solutions
        assert final(text).status == Status.SATISFIED
        return
    *solutions, ending = solve(text=text, all_solutions=True)
    checksum = zlib.crc32("".join(sorted(result.text for result in solutions)).encode())
    assert (ending.status, len(solutions)) == (Status.ALL_SOLUTIONS, int(row["solutions"]))
    assert f"{checksum:08x}" == row["checksum"]


def test_the_predicates_of_lazuli_mzn(minizinc):
    model = """include "lazuli.mzn";
        var 0..9: x; var bool: b; array [1..2, 0..0] of var 0..9: xs; array [3..4] of var bool: bs;
        constraint lazuli_parameter(x, 4) /\\ lazuli_parameter(b, true);
        constraint lazuli_parameter(xs, array2d(1..2, 0..0, [5, 6]));
        constraint lazuli_parameter(bs, array1d(3..4, [false, true]));
        output ["\\(x) \\(b) \\(xs[1, 0]) \\(xs[2, 0]) \\(bs[3]) \\(bs[4])"];"""
    done = run(*minizinc, "-a", "--input-from-stdin", text=model)
    assert done.stdout == "4 true 5 6 false true\n----------\n==========\n", done.stderr


@pytest.mark.parametrize("name", STORES)
def test_a_store_opens_whole_and_is_used(name, tmp_path):
    then, path = STORES[name], shutil.copy(RELEASE / f"{name}.store", tmp_path)
    assert set(then["info"][1:]) <= set(run(TOOLS, "store", "info", path).stdout.splitlines())
    *_, result = solve(RELEASE / f"{name}.fzn", nogood_store=path, **then["options"])
    assert result.objective == then["objective"]
    assert result.statistics["nogoodsLoaded"] == then["loaded"]
    if name != "unbounded-narrowed":  # its nogoods rest on less than the documented range
        assert result.statistics["nogoodsActive"] > then["active"] / 2
    *_, again = solve(RELEASE / f"{name}.fzn", nogood_store=path, **then["options"])
    assert again.objective == then["objective"]


def test_a_profile_gives_its_whole_page(tmp_path):
    done = run(TOOLS, "report", RELEASE / "profile.json", "-o", tmp_path / "page.html")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "page.html").read_text()
    assert "partial-sums.fzn" in page
    assert page.count(' src="data:image/png') >= 4


def cells_of(tables):
    """By the row's first cell and the column's heading."""
    cells = {}
    for table in tables.strip().split("\n\n"):
        headings, _, *rows = (line.strip("| ").split(" | ") for line in table.splitlines())
        for row in rows:
            cells |= {(row[0], name): cell for name, cell in zip(headings, row, strict=True)}
    return cells


def test_benchmark_results_give_the_same_report():
    done = run(sys.executable, "-m", "bench", "report", RELEASE / "results.jsonl", "--details")
    assert cells_of((RELEASE / "results.md").read_text()).items() <= cells_of(done.stdout).items()
