import os
import resource
import signal
import subprocess

import pytest

from solver.options import TABLE, Options
from tests.helpers import (
    EXAMPLES,
    SOLVER,
    environment,
    golomb,
    queens,
    run,
    statistics_in,
    variables,
)

KITCHEN = EXAMPLES / "kitchen.fzn"
STANDARD = "failures nodes propagations restarts nogoods initTime solveTime objective objectiveBound peakMem"


def start(tmp_path, text, *flags, **details):
    (tmp_path / "m.fzn").write_text(text)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(
        [SOLVER, *flags, tmp_path / "m.fzn"], env=environment(), **pipes, **details
    )


def test_only_the_best_is_printed_unless_more_are_asked_for():
    counts = [
        run(SOLVER, *flags, "-", text=golomb(7)).stdout.count("-" * 10)
        for flags in ([], ["-n", 2], ["-i"], ["-a"])
    ]
    assert counts[:2] == [1, 2]
    assert counts[2] == counts[3] > 2


THREE = "var 1..3: x :: output_var; solve satisfy;"


def test_no_limit_on_solutions_gives_them_all():
    output = run(SOLVER, "-n", 0, "-", text=THREE).stdout
    assert (output.count("-" * 10), output.endswith("=" * 10 + "\n")) == (3, True)


@pytest.mark.parametrize("limit", [-1, -502, -(2**40)])
def test_a_time_limit_that_has_run_out_is_no_error(limit):
    done = run(SOLVER, "-s", "-t", limit, "-", text=THREE)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "=====UNKNOWN=====")
    assert statistics_in(done.stdout)["nodes"] == 0


def test_zero_threads_is_one_for_each_core(monkeypatch):
    assert run(SOLVER, "-p", 0, KITCHEN).stdout.endswith("=" * 10 + "\n")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 2, 5}, raising=False)
    assert Options(parallel=0).parallel == 3


@pytest.mark.parametrize("flags", [[], ["-i"]], ids=str)
def test_each_solution_has_its_statistics(flags):
    *solutions, ending = run(SOLVER, "-s", *flags, "-", text=golomb(7)).stdout.split("-" * 10)
    for solution in solutions:
        assert f"x6 = {statistics_in(solution)['objective']:.0f};" in solution
        assert solution.endswith("%%%mzn-stat-end\n")
    assert statistics_in(ending)["failures"] > statistics_in(solutions[-1])["failures"]


STUCK = """import os, signal, threading, time
calls = 0
def suggest(*arguments):
    global calls
    calls += 1
    if calls == 30:
        time.sleep(0.1)
    if calls == 32:
        os.kill(os.getpid(), signal.SIGTERM)
        threading.Event().wait()
    return {}
"""


def test_a_solver_that_is_stuck_ends_with_its_latest_statistics(tmp_path):
    (tmp_path / "stuck.py").write_text(STUCK)
    flags = ["--value-heuristic", "stuck:suggest", "--value-heuristic-when", "always"]
    text = variables(60, "0..9")[1] + "solve satisfy;"
    done = run(SOLVER, "-s", *flags, "-", text=text, cwd=tmp_path, timeout=60)
    assert done.stdout.startswith("=====UNKNOWN=====\n"), done.stderr
    assert statistics_in(done.stdout)["nodes"] >= 29


def test_statistics_and_progress():
    done = run(SOLVER, "-s", "-v", "-f", KITCHEN)
    statistics = statistics_in(done.stdout)
    assert set(STANDARD.split()) <= statistics.keys()
    assert statistics["objective"] == statistics["objectiveBound"] == 115
    heading = ["time", "objective", "bound", "gap", "conflicts"]
    assert heading in [line.split()[:5] for line in done.stderr.splitlines()]


@pytest.mark.parametrize("flags", [[], ["-p", "2"]], ids=str)
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_and_claims_nothing(tmp_path, number, flags):
    process = start(tmp_path, golomb(14), "-s", "-v", *flags)
    while "annotation" not in (line := process.stderr.readline()) and "activity" not in line:
        assert line
    process.stderr.readline()
    process.send_signal(number)
    output = process.communicate(timeout=30)[0]
    assert (process.returncode, output.count("-" * 10), "=====" in output) == (0, 1, False)
    assert "objective" in statistics_in(output)


def test_the_time_limit_also_bounds_loading():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = subprocess.Popen([SOLVER, "-s", "-t", "300", "-"], env=environment(), **pipes)
    output = process.stdout.read()
    process.communicate()
    assert output.startswith("=====UNKNOWN=====\n")
    assert (
        statistics_in(output).keys()
        == statistics_in(run(SOLVER, "-s", "-", text=THREE).stdout).keys()
    )


def test_a_long_propagation_is_interrupted():
    text = """var 0..100000000000: x; var 0..100000000000: y; var 1..2: z;
        constraint int_lin_le([1, -1, 2], [x, y, z], 0); constraint int_lin_le([-1, 1, 2], [x, y, z], 0); solve satisfy;"""
    assert run(
        SOLVER, "-t", 1000, "--presolve", "off", "-", text=text, timeout=30
    ).stdout.startswith("=====UN")


def test_the_memory_limit_keeps_the_best():
    done = run(
        SOLVER,
        "--memory-limit",
        100,
        "--nogood-scheme",
        "none",
        "--minimise",
        "none",
        "--explanations",
        "generic",
        "-",
        text=golomb(16),
    )
    assert (done.returncode, done.stdout.endswith("-" * 10 + "\n")) == (0, True)
    assert "memory limit" in done.stderr


def test_running_out_of_memory_is_reported(tmp_path):
    def confine():
        resource.setrlimit(resource.RLIMIT_DATA, (400 * 2**20,) * 2)

    process = start(
        tmp_path, "array [1..4000000] of var 0..9: a; solve satisfy;", preexec_fn=confine
    )
    output, errors = process.communicate(timeout=60)
    assert (output, "memory" in errors, "Traceback" in errors) == (
        "=====UNKNOWN=====\n",
        True,
        False,
    )


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    process = start(tmp_path, variables(12, "0..9")[1] + "solve satisfy;", "-a")
    process.stdout.readline()
    process.stdout.close()
    assert (process.wait(timeout=30), process.stderr.read()) == (0, "")


@pytest.mark.parametrize(
    "flags",
    [
        ["-p", "-1"],
        ["-t", "soon"],
        ["--learning", "deep"],
        ["--nogood-metrics", "lbd,luck"],
        ["--what"],
    ],
    ids=str,
)
def test_a_bad_option_is_a_usage_error(flags):
    done = run(SOLVER, *flags, "-", text=queens(4))
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)


def test_the_help_has_every_option_under_its_topic():
    text = run(SOLVER, "--help").stdout
    assert all(
        text.index(f"\n{option.topic}:") < text.rindex(f" {option.flag} ".rstrip())
        for option in TABLE
    )
