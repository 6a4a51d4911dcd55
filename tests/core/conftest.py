import pytest

from solver.native import release
from solver.options import Options
from solver.strategies.configure import new_solver


@pytest.fixture
def solver():
    made = new_solver(Options())
    yield made
    release(made)
