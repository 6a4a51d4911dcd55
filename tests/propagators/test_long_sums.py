import re
import sys
from random import Random

from flatzinc import Status
from solver.native.compiler.unit import assembly_of
from solver.thresholds import lowered
from tests.helpers import final, listed, run, variables


def test_the_scan_of_a_long_sum_is_vectorised_unless_that_is_switched_off():
    script = (
        f"from {assembly_of.__module__} import *; print(assembly_of('solver.propagators.linear'))"
    )
    usual, scalar = (
        run(sys.executable, "-c", script, LAZULI_MODE=mode).stdout
        for mode in ("compiled", "scalar")
    )
    comparison = re.compile(r"pmaxsq|pcmpgtq|cmgt\s+v")
    assert comparison.search(usual)
    assert not comparison.search(scalar)


def test_blocks_prune_what_a_plain_scan_does():
    random, (names, text) = Random(0), variables(150, "0..2")
    for _ in range(2):
        weights = [random.randint(20, 90) for _ in names]
        text += f"constraint int_lin_eq({weights}, {listed(names)}, {sum(weights[:4])});"
    text += f"solve :: int_search({listed(names)}, input_order, indomain_max, complete) satisfy;"
    blocked = final(text, linear_extension="off", learning="none", num_solutions=3)
    with lowered({"most_terms_unblocked": 1000}):
        plain = final(text, linear_extension="off", learning="none", num_solutions=3)
    assert blocked.status == plain.status == Status.SATISFIED
    assert blocked.statistics["nodes"] == plain.statistics["nodes"] > 500
