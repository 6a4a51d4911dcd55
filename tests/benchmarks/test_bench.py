import shutil
import sys
from dataclasses import replace

import pytest

from bench import driver, results, scores
from bench.manifest import Instance
from bench.results import Run
from bench.runner import contradiction
from bench.studies import nowak_versions
from tests.helpers import SAMPLES, assert_refused, run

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


@pytest.fixture
def checked(minizinc, tmp_path):
    """Checks x against a model that has since been given another constraint."""

    def check(solution, constraint="true"):
        model = tmp_path / "m.mzn"
        model.write_text("var 1..3: x; constraint x != 2;")
        instance = Instance("m", (str(model),))
        flat = driver.flatten(instance, "lazuli")
        model.write_text(f"{model.read_text()} constraint {constraint};")
        return driver.check(instance, flat, solution)

    return check


def test_a_solution_is_held_against_the_model(checked):
    assert (checked("x = 1;\n"), checked("x = 2;\n")) == ("passed", "refuted")


def test_a_check_that_fails_is_no_pass(checked):
    assert checked("x = 1;\n", "undeclared").startswith("error: ")
    assert checked("x = = 1;\n").startswith("error: ")


def test_a_check_that_times_out_is_no_pass(checked, monkeypatch):
    monkeypatch.setattr(driver, "CHECK_MILLISECONDS", 300)
    pigeons = (
        "let { array [1..30] of var 1..29: p } in forall (i, j in 1..30 where i < j) (p[i] != p[j])"
    )
    assert checked("x = 1;\n", pigeons) == "timed out"


def test_reach_counts_the_best_known_values_that_were_found():
    runs = [made("feasible", 10, (1, 5)), made("optimal", 1, (1, 4)), made("feasible", 10, (1, 6))]
    column = {str(n): replace(each, best="5") for n, each in enumerate(runs)}
    column |= {"refuted": replace(made("unsat", 1), best="unsat"), "open": runs[0]}
    column |= {"most": replace(runs[2], best="5", goal="maximize")}
    column |= {"wrong": replace(runs[0], best="5", fault="the solution breaks the model")}
    assert scores.reach(column) == (4, 6)


def test_nowak_has_21_versions():
    assert len(set(nowak_versions().values())) == 21


def test_version_1_opens():
    runs = results.load(SAMPLES / "results-v1.jsonl")
    assert [(each.entrant, each.is_finished) for each in runs] == [
        ("lazuli -f", True),
        ("lazuli", True),
    ]


def test_version_1_is_resumed_as_version_2(tmp_path):
    path = shutil.copy(SAMPLES / "results-v1.jsonl", tmp_path / "r")
    before, new = results.start(path), replace(made("sat", 1), check="passed")
    results.append(path, new)
    assert results.load(path) == [*before, new]
    assert path.read_text().startswith('{"format": "lazuli-bench", "version": 2}\n')


def test_version_2_reports_its_reach_and_what_is_unchecked():
    report = run(*BENCH, "report", SAMPLES / "results-v2.jsonl").stdout
    assert report.startswith("| entrant | reached | finished | faults | unchecked |")
    assert "| lazuli -f | 1/1 | 1/1 | 0 | 0 |" in report
    assert "| lazuli | 1/1 | 1/1 | 0 | 1 |" in report


def test_a_report_takes_the_best_known_values_from_a_manifest(tmp_path):
    (tmp_path / "m.tsv").write_text("name\tmodel\tbest\njobshop/4-0\tm.mzn\t317\n")
    done = run(*BENCH, "report", SAMPLES / "results-v1.jsonl", "--manifest", tmp_path / "m.tsv")
    assert "| lazuli -f | 0/1 | 1/1 |" in done.stdout


def test_another_file_is_not_overwritten(tmp_path):
    (tmp_path / "notes").write_text("mine")
    assert_refused(
        run(*BENCH, "study", "golfers", "--out", tmp_path / "notes"),
        "not a file of benchmark results",
    )
    assert (tmp_path / "notes").read_text() == "mine"


@pytest.mark.parametrize("where", [[], ["--cluster", "local"]], ids=["here", "cluster"])
def test_generate_run_resume_and_plot(minizinc, tmp_path, where):
    run(*BENCH, "generate", tmp_path / "models", "jobshop", 4, 5)
    shutil.move(tmp_path / "models/manifest.tsv", tmp_path)
    command = [
        *BENCH,
        "run",
        tmp_path / "manifest.tsv",
        "lazuli -f",
        "gecode",
        "--out",
        tmp_path / "r",
        "--root",
        tmp_path / "models",
        *where,
    ]
    first, again = run(*command, "--only", "/4"), run(*command)
    assert "| lazuli -f | 0/0 | 1/1 | 0 | 0 |" in first.stdout, first.stderr
    assert (again.stderr.count("jobshop/"), len(results.load(tmp_path / "r"))) == (2, 4)
    assert (
        "jobshop/5-0"
        in run(*BENCH, "report", tmp_path / "r", "--details", "--plot", tmp_path / "p.png").stdout
    )
    assert (tmp_path / "p.png").stat().st_size > 10_000
