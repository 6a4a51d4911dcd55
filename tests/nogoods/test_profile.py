import json

import pytest

from flatzinc import solve
from flatzinc.report.analysis import moments
from solver.nogoods.profile import MOST_SAMPLES
from solver.nogoods.profile_file import load_profile
from tests.helpers import SAMPLES, TOOLS, assert_refused, golomb, knapsack, run


def test_a_profile_is_bounded_and_finds_active_nogoods_useful(tmp_path):
    *_, result = solve(text=golomb(9), nogood_profile=tmp_path / "p", nogood_limit=300, lp="off")
    profile = load_profile(tmp_path / "p")
    assert profile["propagations"] > MOST_SAMPLES > len(profile["weights"]["proof"])
    assert 0 < profile["proof_size"] < profile["conflicts"] <= result.statistics["failures"]
    assert len(profile["reductions"]) == result.statistics["reductions"]
    weights = profile["weights"]
    assert sum(weights["conflicts"]) >= sum(weights["proof"]) > sum(weights["useful-proof"]) > 0
    assert moments(profile, "activity", "proof").better_half > 0.5


def test_the_page_is_self_contained_and_keeps_a_name_as_text(tmp_path):
    model = tmp_path / "<script>.fzn"
    model.write_text(knapsack(26)[0])
    list(solve(model, nogood_profile=tmp_path / "p", nogood_limit=100))
    assert run(TOOLS, "report", tmp_path / "p").returncode == 0
    page = (tmp_path / "p.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert page.count(" src=") == page.count(' src="data:image/png') == 4


def test_a_run_with_no_conflict_has_a_page(tmp_path):
    list(solve(text="solve satisfy;", nogood_profile=tmp_path / "p"))
    run(TOOLS, "report", tmp_path / "p", "-o", tmp_path / "page.html")
    assert "Too few nogoods" in (tmp_path / "page.html").read_text()


def test_version_1_opens(tmp_path):
    assert (
        run(TOOLS, "report", SAMPLES / "profile-v1.json", "-o", tmp_path / "page.html").returncode
        == 0
    )
    assert "Correlations" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(
    ("change", "words"), [({"version": 2}, "newer"), ({"weights": 3}, "damaged")]
)
def test_a_bad_profile_is_refused(tmp_path, change, words):
    (tmp_path / "p").write_text(
        json.dumps(json.loads((SAMPLES / "profile-v1.json").read_text()) | change)
    )
    assert_refused(run(TOOLS, "report", tmp_path / "p"), words)
