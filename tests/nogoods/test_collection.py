from solver.core.engine import Outcome
from solver.core.literal import negate
from solver.core.trail import Cause
from solver.native import release, span_of
from solver.options import Options
from solver.strategies.configure import configure_search, new_solver


def test_no_entry_keeps_the_index_of_a_clause_that_was_collected():
    """Nogoods from other threads can bring on two reductions with no decision between them."""
    solver = new_solver(Options())
    configure_search(solver, Options(), None)
    engine, learner = solver.engine, solver.learner
    first, second, third, fourth = (engine.new_boolean() for _ in range(4))
    learner.adopt(engine, span_of([negate(first), second, fourth]), 2)
    learner.adopt(engine, span_of([negate(second), third, fourth]), 2)
    engine.require(first)
    engine.require(negate(fourth))
    assert engine.propagate() == Outcome.FIXPOINT
    assert engine.is_true(third)
    learner.reduce(engine)
    assert len(engine.clauses.arena) == 0
    assert not [made for made in engine.entries if made.cause == Cause.CLAUSE]
    learner.reduce(engine)
    release(solver)
