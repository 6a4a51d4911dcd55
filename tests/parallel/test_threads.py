import threading

import pytest

from flatzinc import Status, solve
from solver.options import Options
from solver.parallel.strategies import strategy_for
from solver.strategies import driver
from tests.helpers import final, golomb


@pytest.mark.parametrize("threads", [2, 4, 9])
def test_solutions_improve_strictly_up_to_the_optimum(threads):
    *solutions, ending = solve(text=golomb(8), parallel=threads, free_search=True, self_check=True)
    objectives = [result.objective for result in solutions]
    assert objectives == sorted(set(objectives), reverse=True)
    assert (ending.status, ending.objective) == (Status.OPTIMAL, 34)


def test_two_threads_search_at_once(monkeypatch):
    """One thread sees the other's work grow, while that one is inside a single compiled call.

    If a call held the GIL, or the threads took turns, it would see only the work between calls.
    """
    search, inside, overlaps = driver.search, {}, threading.Event()

    def watched(solver, *limits):
        own = threading.get_ident()
        inside[own] = call = solver, solver.engine.work
        try:
            return search(solver, *limits)
        finally:
            for other, (their_solver, _) in inside.copy().items():
                if other != own:
                    sightings.append((inside.get(other), their_solver.engine.work))
            del inside[own]
            if any(
                seen is call and call[1] < work < solver.engine.work for seen, work in sightings
            ):
                overlaps.set()

    sightings = []
    monkeypatch.setattr(driver, "search", watched)
    final(golomb(11), parallel=2, should_stop=overlaps.is_set, time_limit=60_000)
    assert overlaps.is_set()


def test_a_time_limit_stops_every_thread():
    *_, ending = solve(text=golomb(14), parallel=3, time_limit=1500)
    assert ending.status == Status.SATISFIED


def test_every_thread_has_a_strategy_of_its_own():
    assert len({strategy_for(thread, Options(), True)[0] for thread in range(20)}) == 20
