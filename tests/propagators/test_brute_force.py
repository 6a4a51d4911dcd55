"""Each family against enumeration. On models this small the self-check knows every solution, so
it shows that each explanation follows from the constraint."""

from random import Random

import pytest

from tests.fuzz.campaigns import solvable
from tests.fuzz.generate import FAMILIES, FORMS, single_constraint
from tests.fuzz.judge import fault

SETTINGS = {
    "fzn_all_different_int": [{"all_different": level} for level in ("value", "bounds", "domain")],
    "lazuli_table": [{"table": form} for form in ("clauses", "propagator")],
    "int_eq": [{"linear_extension": form} for form in ("off", "sequential", "totalizer")],
    "fzn_cumulative": [
        {"cumulative": "time-decomposition"},
        {"cumulative": "task-decomposition"},
        *({"cumulative_explanation": style} for style in ("pointwise", "big-step", "naive")),
        {"cumulative_literals": "on"},
    ],
}
CASES = [(family, options) for family in FAMILIES for options in SETTINGS.get(family, [{}])]


def check(forms, options, seeds):
    for seed in seeds:
        model, expected = solvable(
            Random(seed),
            lambda random: single_constraint(random, forms),
            lambda m: m.solutions(3000),
        )
        assert fault(model, expected, self_check=True, **options) == "", model.text()


@pytest.mark.parametrize(("family", "options"), CASES, ids=str)
def test_solutions_and_explanations(family, options):
    check(FAMILIES[family], options, range(40))


def test_every_name_in_the_table():
    for number, form in enumerate(FORMS):
        check([form], {}, range(3 * number, 3 * number + 3))
