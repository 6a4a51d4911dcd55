import sys

import pytest

from bench import driver, results, scores
from bench.manifest import Instance
from bench.results import Run
from bench.runner import contradiction
from bench.studies import nowak_versions
from tests.helpers import EXAMPLES, SAMPLES, assert_refused, run

BENCH = [sys.executable, "-m", "bench"]


def made(status, seconds, *trace):
    return Run("i", "e", 10.0, "minimize", status, seconds, trace=list(trace))


@pytest.mark.parametrize(
    ("ours", "theirs", "points"),
    [
        (made("optimal", 1, (1, 5)), made("optimal", 3, (1, 5)), 0.75),
        (made("optimal", 9, (1, 5)), made("feasible", 10, (1, 5)), 1),
        (made("feasible", 10, (1, 6)), made("feasible", 10, (9, 5)), 0),
        (made("feasible", 10.2, (1, 5)), made("feasible", 10, (9, 5)), 0.5),
        (made("unknown", 10), made("unknown", 10), 0),
    ],
)
def test_points(ours, theirs, points):
    assert scores.points(ours, theirs) == points


def test_time_ratio_par2_and_primal_integral():
    assert scores.time_ratio({"i": made("optimal", 1)}, {"i": made("optimal", 3)}) == pytest.approx(
        0.5
    )
    assert scores.par2({"i": made("optimal", 2), "j": made("unknown", 10)}) == 11
    assert (
        scores.primal_integral({"i": made("feasible", 10, (2, 20), (6, 10))}, {"i": 10})
        == 2 + 4 * 0.5
    )


@pytest.mark.parametrize(
    "answer", [made("optimal", 1, (1, 8)), made("feasible", 1, (1, 6)), made("unsat", 1)]
)
def test_an_answer_that_contradicts_the_manifest_is_a_fault(answer):
    assert contradiction(answer, Instance("i", (), "7", True))


def test_a_solution_that_breaks_the_model_is_noticed(minizinc):
    instance = Instance("j", (str(EXAMPLES / "jobshop.mzn"), str(EXAMPLES / "jobshop.dzn")))
    wrong = f"makespan = 500;\nstart = array2d(1..6, 1..6, {[0] * 36});\n"
    assert driver.refutes(instance, driver.flatten(instance, "lazuli"), wrong)


def test_nowak_has_21_versions():
    assert len(set(nowak_versions().values())) == 21


def test_version_1_opens():
    runs = results.load(SAMPLES / "results-v1.jsonl")
    assert [(each.entrant, each.is_finished) for each in runs] == [
        ("lazuli -f", True),
        ("lazuli", True),
    ]


def test_another_file_is_not_overwritten(tmp_path):
    (tmp_path / "notes").write_text("mine")
    assert_refused(
        run(*BENCH, "study", "golfers", "--out", tmp_path / "notes"),
        "not a file of benchmark results",
    )
    assert (tmp_path / "notes").read_text() == "mine"


@pytest.mark.parametrize("where", [[], ["--cluster", "local"]], ids=["here", "cluster"])
def test_generate_run_resume_and_plot(minizinc, tmp_path, where):
    run(*BENCH, "generate", tmp_path, "jobshop", 4, 5)
    command = [
        *BENCH,
        "run",
        tmp_path / "manifest.tsv",
        "lazuli -f",
        "gecode",
        "--out",
        tmp_path / "r",
        *where,
    ]
    first, again = run(*command, "--only", "/4"), run(*command)
    assert "| lazuli -f | 1/1 | 0 |" in first.stdout, first.stderr
    assert (again.stderr.count("jobshop/"), len(results.load(tmp_path / "r"))) == (2, 4)
    assert (
        "jobshop/5-0"
        in run(*BENCH, "report", tmp_path / "r", "--details", "--plot", tmp_path / "p.png").stdout
    )
    assert (tmp_path / "p.png").stat().st_size > 10_000
