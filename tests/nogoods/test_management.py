import pytest

from flatzinc import Status
from solver.native import release
from solver.options import METRIC_NAMES, Options
from solver.strategies.configure import configure_search, new_solver
from tests.helpers import final, golomb

# Row by row, LBD gets worse and size gets better.
LBDS, SIZES = [2, 3, 4, 5, 6, 7, 8, 9], [19, 18, 17, 16, 15, 14, 13, 12]


@pytest.mark.parametrize(
    ("scheme", "metrics", "kept"),
    [
        ("single", "lbd", [0, 1, 2, 3]),
        ("single", "size", [4, 5, 6, 7]),
        ("either", "lbd,size", [0, 1, 6, 7]),
        ("both", "lbd,size", [2, 3, 4, 5]),
        ("opposite", "lbd", [4, 5, 6, 7]),
    ],
)
def test_what_each_scheme_keeps(scheme, metrics, kept):
    options = Options(nogood_scheme=scheme, nogood_metrics=metrics)
    solver = new_solver(options)
    configure_search(solver, options, None)
    database = solver.learner.database
    for lbd, size in zip(LBDS, SIZES, strict=True):
        database.add(0, size, lbd)
    solver.learner.reducer.choose(solver.engine, database)
    assert [row for row, nogood in enumerate(database.nogoods) if not nogood.is_doomed] == kept
    release(solver)


@pytest.mark.parametrize("metric", METRIC_NAMES)
def test_each_metric_survives_many_reductions(metric):
    result = final(
        golomb(8), nogood_scheme="single", nogood_metrics=metric, nogood_limit=40, nogood_cap=60
    )
    assert (result.status, result.objective) == (Status.OPTIMAL, 34)
    assert result.statistics["reductions"] > 10
    assert result.statistics["nogoodsKept"] < 100


def test_stronger_learning_visits_fewer_nodes():
    kinds = ("uip", "standard", "none")
    results = [final(golomb(7), learning=kind) for kind in kinds]
    assert {result.objective for result in results} == {25}
    nodes = [result.statistics["nodes"] for result in results]
    assert nodes == sorted(nodes)
    assert results[-1].statistics["nogoods"] == 0


def test_generic_explanations_and_no_minimisation_give_longer_nogoods():
    usual, *others = (
        final(golomb(7), **o).statistics
        for o in ({}, {"explanations": "generic", "minimise": "none"}, {"minimise": "none"})
    )
    assert all(other["meanNogoodLength"] > usual["meanNogoodLength"] for other in others)
