import array
import os
import shutil
import subprocess

import pytest

from flatzinc import LazuliError, Status
from solver.nogoods.store_file import load_store, save_store
from tests.helpers import (
    SAMPLES,
    SOLVER,
    TOOLS,
    assert_refused,
    colouring,
    environment,
    final,
    golomb,
    run,
)


@pytest.fixture
def store(tmp_path):
    path = tmp_path / "class.store"
    final(colouring(), nogood_store=path)
    return path


@pytest.mark.parametrize(
    "options", [{}, {"parallel": 2}, {"presolve": "off", "free_search": True}], ids=str
)
def test_a_changed_instance_takes_fewer_conflicts(store, options):
    scratch, reused = final(colouring([70])), final(colouring([70]), nogood_store=store, **options)
    assert (reused.status, reused.objective) == (Status.OPTIMAL, scratch.objective)
    assert 0 < reused.statistics["nogoodsActive"] <= reused.statistics["nogoodsLoaded"]
    assert options or reused.statistics["failures"] < scratch.statistics["failures"] / 2


def test_a_looser_instance_finds_its_better_optimum_and_keeps_the_other_nogoods(store):
    before = load_store(store).nogoods
    assert final(colouring(range(1000)), nogood_store=store).objective == 1
    assert load_store(store).nogoods >= before


def test_another_class_is_refused_and_left_alone(store):
    before = store.read_bytes()
    with pytest.raises(LazuliError, match="another problem class"):
        final(colouring(seed=4), nogood_store=store)
    assert store.read_bytes() == before


@pytest.mark.parametrize("place", [0, 17, 30, 56, 200, -1])
def test_damage_is_refused_and_left_alone(store, place):
    damaged = bytearray(store.read_bytes())
    damaged[place] ^= 1
    store.write_bytes(damaged)
    with pytest.raises(LazuliError, match="untouched"):
        final(colouring(), nogood_store=store)
    assert store.read_bytes() == damaged


@pytest.mark.parametrize("words", [[5, 1, 0], [1, 1, -8], [1, 1, 2**60], [-1, 1], [1]])
def test_content_is_validated_even_with_a_good_checksum(store, words):
    content = load_store(store)
    content.words = array.array("q", words)
    save_store(content, store)
    assert_refused(run(TOOLS, "store", "info", store), "damaged")


def test_a_failure_during_the_save_leaves_the_old_file(store, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    before = store.read_bytes()
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(LazuliError, match="No space"):
        final(colouring([1]), nogood_store=store)
    assert [path.read_bytes() for path in store.parent.iterdir()] == [before]


def test_runs_at_once_leave_a_whole_file(store, tmp_path):
    (tmp_path / "m.fzn").write_text(colouring([2]))
    command = [SOLVER, "--nogood-store", store, tmp_path / "m.fzn"]
    runs = [
        subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment()) for _ in range(4)
    ]
    assert [process.wait() for process in runs] == [0] * 4
    assert load_store(store).runs >= 2


def test_a_time_limit_still_saves(tmp_path):
    done = run(SOLVER, "-t", 3000, "--nogood-store", tmp_path / "s", "-", text=golomb(13))
    assert "==========" not in done.stdout
    assert load_store(tmp_path / "s").solution


def test_version_1_opens_and_is_used(tmp_path):
    path = shutil.copy(SAMPLES / "store-v1.store", tmp_path)
    assert "last solution:   stored" in run(TOOLS, "store", "info", path).stdout
    model = (SAMPLES / "store-v1.fzn").read_text()
    result = final(model, nogood_store=path)
    assert result.objective == final(model).objective
    assert result.statistics["nogoodsActive"] > 10
