"""Every global of the standard library, in every context, against its meaning in Python."""

import re

import pytest

from tests.end_to_end.drivers import LIBRARY
from tests.end_to_end.standard_library.cases import FAMILIES
from tests.end_to_end.standard_library.known import KNOWN
from tests.end_to_end.standard_library.trials import CONTEXTS, Trial, faults

SHIFTED_FIRST = -2  # so that the index sets are negative in part, and most have 0 in them
BATCH = 128  # trials for each flattening
CASES = [case for family in FAMILIES.values() for case in family]
NEED_FLOATS = {"neural_net", "piecewise_linear"}
INCLUDE = re.compile(r'^include "(\w+.mzn)"', re.M)
DOCUMENTED = re.compile(
    r"@group globals(?:(?!\*/).)*\*/\s*(?:predicate|function[^:]*:) (\w+)", re.S
)

pytestmark = pytest.mark.parametrize("driver", ["installed", "npm"], indirect=True)


def trials_of(cases, driver):
    return [
        Trial(case, context, first)
        for case in cases
        if case.since <= driver.version
        for first in ([1] if case.from_one else [1, SHIFTED_FIRST])
        for context in CONTEXTS
    ]


def public_files(driver):
    read, waiting = set(), {"globals.mzn"}
    while waiting:
        read.add(name := waiting.pop())
        text = driver.standard_file(name)
        yield name, text
        waiting |= {other for other in INCLUDE.findall(text) if "fzn_" not in other} - read


@pytest.mark.parametrize("family", FAMILIES)
def test_solutions_are_exactly_those_of_the_meaning(driver, family):
    trials = [
        trial
        for trial in trials_of(FAMILIES[family], driver)
        if not any(known.covers(trial, driver.version) for known in KNOWN)
    ]
    found = {}
    for start in range(0, len(trials), BATCH):
        found |= faults(driver, trials[start : start + BATCH])
    assert trials
    assert not found, "\n".join(f"{trial}\n    {fault}" for trial, fault in found.items())


def test_each_known_fault_is_still_there(driver):
    trials = trials_of(CASES, driver)
    for known in (known for known in KNOWN if driver.version in known.versions):
        covered = (trial for trial in trials if known.covers(trial, driver.version))
        fault = next(fault for trial in covered for fault in faults(driver, [trial]).values())
        assert ("Error:" not in fault) == known.is_wrong, (known, fault)


def test_each_global_can_be_included_alone(driver):
    """Our files include what they use. The globals are those whose files we replace."""
    ours = {path.name for path in LIBRARY.glob("fzn_*.mzn")}
    for name, text in public_files(driver):
        is_broken = (name, driver.version) == ("arg_min.mzn", (2, 6))  # it needs arg_max.mzn
        if ours.intersection(INCLUDE.findall(text)) and not is_broken:
            assert "solve" in driver.flatten(f'include "{name}";')


def test_every_global_has_a_case(driver):
    documented = {name for _, text in public_files(driver) for name in DOCUMENTED.findall(text)}
    called = {name for case in CASES for name in re.findall(r"(\w+)\(", case.call)}
    assert len(documented) > 100
    assert documented - called == NEED_FLOATS
