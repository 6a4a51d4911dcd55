"""A real scheduler and two worker processes, all on loopback."""

import socket
import sys

import distributed
import pytest

from flatzinc import LazuliError, Status, solve
from solver.parallel import cluster as cube_and_conquer
from tests.helpers import EXAMPLES, SOLVER, assert_refused, golomb, queens, run

LOOPBACK = "127.0.0.1"


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(cube_and_conquer, "FIRST_SECONDS", 0.05)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0", "dashboard": False},
        worker_dashboard_address=f"{LOOPBACK}:0",
    ) as made:
        yield made


def busy_workers(cluster):
    return [worker.name for worker in cluster.scheduler.workers.values() if worker.processing]


def solve_and_kill(cluster, text, **options):
    """Kills a worker that is in the middle of a cube, once the search has been split."""
    killed = []

    def kill_once():
        if not killed and len(busy_workers(cluster)) == 2:
            killed.append(cluster.workers[busy_workers(cluster)[0]].process.process)
            killed[0].kill()
        return False

    results = list(
        solve(text=text, cluster=cluster.scheduler_address, should_stop=kill_once, **options)
    )
    assert killed
    return results


def test_the_optimum_survives_a_lost_worker(cluster):
    ending = solve_and_kill(cluster, golomb(9))[-1]
    assert (ending.status, ending.objective) == (Status.OPTIMAL, 44)
    assert ending.statistics["cubes"] > 2


def test_the_count_survives_a_lost_worker(cluster):
    *solutions, ending = solve_and_kill(cluster, queens(11), all_solutions=True)
    assert len({result.text for result in solutions}) == len(solutions) == 2680
    assert ending.status == Status.ALL_SOLUTIONS


def test_stopping_keeps_the_best_and_cancels_the_cubes(cluster):
    found = []
    for result in solve(
        text=golomb(14), cluster=cluster.scheduler_address, should_stop=lambda: len(found) > 2
    ):
        found.append(result)
    assert (found[-1].status, found[-1].objective) == (Status.SATISFIED, found[-2].objective)
    with distributed.Client(cluster, set_as_default=False) as client:
        assert client.submit(abs, -1).result(timeout=30) == 1
    assert not busy_workers(cluster)


def test_a_worker_of_another_version_is_named(cluster):
    with distributed.Client(cluster, set_as_default=False) as client:
        client.run(exec, "import solver.parallel.cubes as c; c.identity = lambda: 'other'", {})
    with pytest.raises(LazuliError, match="another version"):
        list(solve(text=queens(6), cluster=cluster.scheduler_address))


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as silent:  # bound, so that the port is ours, but not listening
        silent.bind((LOOPBACK, 0))
        address = f"tcp://{LOOPBACK}:{silent.getsockname()[1]}"
        assert_refused(
            run(SOLVER, "--cluster", address, EXAMPLES / "kitchen.fzn"), "cannot reach", address
        )


def test_a_local_cluster_starts_and_goes():
    done = run(SOLVER, "--cluster", "local", "-p", 2, EXAMPLES / "kitchen.fzn")
    assert (done.stdout.endswith("dinner = 115;\n----------\n==========\n"), done.stderr) == (
        True,
        "",
    )


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(LazuliError, match=r"lazuli-solver\[cluster\]"):
        list(solve(text=queens(4), cluster="local"))
