import pytest

from flatzinc import Status, solve
from solver.options import Options
from solver.parallel.strategies import strategy_for
from tests.helpers import golomb


@pytest.mark.parametrize("threads", [2, 4, 9])
def test_solutions_improve_strictly_up_to_the_optimum(threads):
    *solutions, ending = solve(text=golomb(8), parallel=threads, free_search=True, self_check=True)
    objectives = [result.objective for result in solutions]
    assert objectives == sorted(set(objectives), reverse=True)
    assert (ending.status, ending.objective) == (Status.OPTIMAL, 34)


def test_a_time_limit_stops_every_thread():
    *_, ending = solve(text=golomb(14), parallel=3, time_limit=1500)
    assert ending.status == Status.SATISFIED


def test_every_thread_has_a_strategy_of_its_own():
    assert len({strategy_for(thread, Options(), True)[0] for thread in range(20)}) == 20
