"""Saved runs and records: what is reused, what is merged, and what damage does."""

import json
import shutil
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import pytest
from plans import plan, recorded, searches

from bdmst import InputError, __version__
from bdmst.algorithms import node_depth
from bdmst.study.planning.grids import searches_of
from bdmst.study.planning.names import digest
from bdmst.study.planning.plan import PLAN_FILE, Plan
from bdmst.study.planning.sources import forget_loaded
from bdmst.study.running.runner import run
from bdmst.study.storing import records, saved
from bdmst.study.storing.saved import SAVED, SavedRuns

ONE = {"instances": ["estein10-1"], "bounds": [4], "algorithms": ["eanr"], "runs": 4}
FORMAT_1 = Path(__file__).with_name("format-1.json")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def search_of(**changes):
    [search] = searches(**ONE | changes)
    return search


def finished(**changes):
    run([search := search_of(**changes)])
    return search


def test_the_number_of_files_does_not_grow_with_the_runs():
    finished(runs=300, parameters={"eanr": {"patience": 1}})
    assert sum(path.is_file() for path in Path().rglob("*")) == 2


def test_a_record_is_plain_json_with_the_fields_of_format_1():
    record, old = (json.loads(path.read_text()) for path in (finished().record_path, FORMAT_1))
    assert set(old) <= set(record) and set(old["runs"][0]) <= set(record["runs"][0])
    figures = [[run[name] for name in records.FIGURES] for run in record["runs"]]
    assert (record["format_version"], record["checksum"]) == (1, digest(figures))


def test_changing_the_number_of_runs_computes_only_the_new_ones(capsys):
    before = recorded(finished())
    assert recorded(finished(runs=2)) == before[:2]
    assert recorded(finished(runs=6))[:4] == before
    assert "\n2 runs to compute" in capsys.readouterr().err


@pytest.mark.parametrize("change", ["content", "parameters", "seed", "version"])
def test_saved_runs_are_not_reused_after_a_change(write, monkeypatch, change):
    instances = [str(write("0 0\n1 0\n0 2\n3 3\n"))]
    finished(instances=instances)
    assert SavedRuns(search_of(instances=instances)).missing() == []
    if change == "content":
        write("0 0\n1 0\n0 2\n3 4\n")
    if change == "version":
        monkeypatch.setattr(node_depth, "EANR", replace(node_depth.EANR, version=99))
    changes = {"parameters": {"parameters": {"eanr": {"tournament": 2}}}, "seed": {"seed": 2}}
    search = search_of(instances=instances, **changes.get(change, {}))
    assert SavedRuns(search).missing() == [1, 2, 3, 4] and not records.current_header(search)


def test_runs_on_a_file_that_changed_since_the_plan_are_not_saved(write):
    Path("results").mkdir()
    PLAN_FILE.write_text(plan(**ONE | {"instances": [str(write("0 0\n1 0\n0 2\n"))]}).to_json())
    write("0 0\n1 0\n0 3\n")
    forget_loaded()
    with pytest.raises(InputError, match=r"input\.txt changed while the study was running"):
        run(own := searches_of(Plan.read(), "main"))
    assert list(SavedRuns(own[0])) == []


def test_copying_one_store_into_another_merges_them_and_changes_no_finished_run():
    Path("theirs").mkdir()
    with chdir("theirs"):
        theirs = recorded(finished(runs=6))
        finished(bounds=[5])
    ours = recorded(finished())
    shutil.copytree("theirs" / SAVED, SAVED, dirs_exist_ok=True)
    assert SavedRuns(search_of(bounds=[5])).missing() == []
    assert recorded(finished(runs=6)) == [*ours, *theirs[4:]] != theirs


@pytest.mark.parametrize("field", [b'"weight":', b'"seconds":'])
def test_a_damaged_saved_run_is_named_and_computed_again(capsys, field):
    before = recorded(search := finished())
    search.record_path.unlink()
    [path] = SAVED.rglob("*.jsonl")
    path.write_bytes(path.read_bytes().replace(field, field + b"1", 1))
    after = recorded(finished())
    assert f"{path} has a damaged line" in capsys.readouterr().err
    assert after[1:] == before[1:] and after[0]["parents"] == before[0]["parents"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:200],
        lambda text: text[: text.rindex("\n]") + 1],
        lambda text: text.replace('"seconds":0', '"seconds":9', 1),
        lambda text: json.dumps(json.loads(text), indent=1),
    ],
)
def test_a_damaged_record_reaches_no_table_and_is_made_again_from_the_saved_runs(damage):
    before = recorded(search := finished())
    search.record_path.write_text(damage(search.record_path.read_text()))
    with pytest.raises(InputError, match=r"eanr\.json is truncated or damaged; run the study"):
        list(records.recorded_runs([search]))
    assert not search.record_path.exists() and recorded(finished()) == before


def test_a_record_from_a_later_release_is_left_alone():
    search = finished()
    search.record_path.write_text(json.dumps({"format_version": 99}))
    with pytest.raises(InputError, match="format version 99; upgrade"):
        list(records.recorded_runs([search]))
    assert json.loads(search.record_path.read_text()) == {"format_version": 99}


def test_format_1_still_opens_and_its_run_is_still_reproduced():
    [stored], [new] = records.read_runs(FORMAT_1), recorded(finished(runs=1))
    assert all(stored[name] == new[name] for name in ("weight", "evaluations", "parents"))


def test_a_record_of_format_1_is_reused_even_without_its_saved_runs():
    search = search_of(runs=1)
    search.record_path.parent.mkdir(parents=True)
    shutil.copy(FORMAT_1, search.record_path)
    assert records.current_header(search) and SavedRuns(search_of()).missing() == [2, 3, 4]
    saved.keep_recorded_runs(search_of(seed=2))
    finished(seed=2)
    assert recorded(finished(runs=1)) == list(records.read_runs(FORMAT_1))


def test_each_run_keeps_its_own_seed_versions_and_processor():
    old = json.loads(FORMAT_1.read_text())
    (folder := SAVED / search_of().key).mkdir(parents=True)
    shutil.copy(FORMAT_1, folder / "run-1.json")
    first, second, third = recorded(search := finished(runs=3))
    assert first["bdmst_version"] == old["bdmst_version"] != second["bdmst_version"] == __version__
    assert (
        second["processor"]
        and second["run_seed"] == search.seeded().seed_of(2) != third["run_seed"]
    )
