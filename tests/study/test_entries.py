"""The entries of `algorithms` and `instances`: what they plan, and the mistakes that are found."""

import datetime
import sys
from pathlib import Path

import pytest
from plans import checked_plan, recorded, searches
from processes import run as run_process

import bdmst
from bdmst.study.planning.grids import searches_of
from bdmst.study.running import runner
from bdmst.study.storing.runs import stored_tree

ONE_ROW = {"instances": ["estein20-1"], "bounds": [4], "runs": 2}
ROOTED = {"path": "estein20-1", "roots": [3, 7], "max_degree": 3}
FUNCTION = {"name": "mine", "function": "mine.py:search"}
PROGRAM = {"name": "theirs", "command": "./solver {instance} {tree}"}
SCRIPT = {"name": "script", "command": "sh script.sh {tree}", "files": ["data.txt"]}


@pytest.fixture(autouse=True)
def study_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text("def search(task): ...\ndef two(instance, k): ...\n")
    Path("broken.py").write_text("import no_such_module\n")
    Path("data.txt").write_text("1")
    for name, text in (("solver", "#!/bin/sh\n"), ("script.sh", "true\n")):
        Path(name).write_text(text)
        Path(name).chmod(0o755)


def grid_of(*algorithms, **changes):
    return searches(**ONE_ROW | {"algorithms": list(algorithms)} | changes)


def weights_of(search):
    runner.run([search])
    return [stored_tree(search, run).weight for run in recorded(search)]


def test_a_variant_gives_the_runs_of_its_algorithm_with_those_parameters():
    variant = {"name": "EANR, t = 2", "algorithm": "eanr", "parameters": {"tournament": 2}}
    plain, changed = grid_of("eanr", variant, parameters={"eanr": {"patience": 50}})
    for search, more in ((plain, {}), (changed, {"tournament": 2})):
        parameters = {"patience": 50} | more
        direct = bdmst.solve("estein20-1", 4, algorithm="eanr", runs=2, parameters=parameters)
        assert weights_of(search) == [run.weight for run in direct.runs]
    assert weights_of(plain) != weights_of(changed)


def test_an_entrys_time_limit_overrides_the_grids():
    entries = "anneal", {"algorithm": "eanr", "time_limit": 5}, FUNCTION
    assert [search.entry.time_limit for search in grid_of(*entries, time_limit=2)] == [2, 5, 2]
    assert [search.entry.time_limit for search in grid_of(*entries)] == [None, 5, 600]


def test_an_instances_own_bounds_choose_its_searches_and_leave_their_saved_runs():
    # Snakemake hands over the numbers of --config as text.
    instances = [{"path": "estein20-1", "bounds": ["4", 6]}, "estein20-2", "estein20-1"]
    own = grid_of("eanr", instances=instances)
    labels = ["estein20-1/k4/eanr", "estein20-1/k6/eanr", "estein20-2/k4/eanr"]
    assert [search.label for search in own] == labels
    assert own[0].key == grid_of("eanr")[0].key


def test_the_first_run_of_a_process_spends_none_of_its_time_on_imports():
    script = (
        f"import sys; sys.path.append({str(Path(__file__).parents[1])!r}); from plans import *\n"
        "from bdmst.study.running.compute import runs_of\n"
        "own = searches(instances=['estein20-1'], algorithms=['anneal'], time_limit=0.02)\n"
        "run = runs_of(own[0])\n"
        "before = set(sys.modules); run(1); print(*set(sys.modules) - before)"
    )
    done = run_process([sys.executable, "-c", script])
    assert (done.returncode, done.stdout.split()) == (0, [])


def test_with_roots_the_bounds_are_hops():
    [search] = grid_of({"algorithm": "anneal", "parameters": {"effort": 0.1}}, instances=[ROOTED])
    direct = bdmst.solve(
        "estein20-1", roots=[3, 7], hops=4, max_degree=3, runs=2, parameters={"effort": 0.1}
    )
    assert weights_of(search) == [run.weight for run in direct.runs]
    assert search.source.name == "estein20-1 (max_degree 3, roots 3 7)"


def test_an_algorithm_that_takes_only_k_is_left_out_of_a_rooted_instance_with_a_note():
    with pytest.warns(UserWarning) as notes:
        study = checked_plan(
            instances=["estein20-1", ROOTED], bounds=[4], algorithms=["eanr", PROGRAM]
        )
    assert [search.entry.name for search in searches_of(study, "main")] == [
        "eanr",
        "theirs",
        "theirs",
    ]
    said = " ".join(str(note.message) for note in notes)
    assert "eanr takes only k" in said and "no {roots}" in said and "no {max_degree}" in said


def test_an_instances_columns_may_be_a_mapping():
    Path("sites.csv").write_text("a,b,c\n9,0,0\n7,3,4\n")
    [search] = grid_of("anneal", instances=[{"path": "sites.csv", "columns": {"x": "b", "y": 3}}])
    assert weights_of(search) == [5, 5]


@pytest.mark.parametrize(
    ("file", "affected"),
    [("mine.py", "mine"), ("solver", "theirs"), ("script.sh", "script"), ("data.txt", "script")],
)
def test_editing_a_file_changes_the_runs_of_its_own_entry_only(file, affected):
    def folders():
        return {j.entry.name: j.key for j in grid_of("eanr", FUNCTION, PROGRAM, SCRIPT)}

    before, text = folders(), Path(file).read_text()
    Path(file).write_text(text + "\n")
    assert [name for name, folder in folders().items() if folder != before[name]] == [affected]
    Path(file).write_text(text)
    assert folders() == before


def test_any_name_gets_a_safe_path_of_its_own():
    names = ["../up", "a b", "A B", "$(x) `y`", "007", "é" * 300]
    own = grid_of(*({"name": name, "algorithm": "eanr"} for name in names))
    assert [search.entry.name for search in own] == names
    assert len({search.record_path.name.lower() for search in own}) == len(names)
    assert {search.record_path.parent for search in own} == {
        Path("results/jobs/main/estein20-1/k4")
    }


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"function": "mine.py:search"}, "needs a name"),
        ({"name": "x"}, "x: it needs exactly one of"),
        (FUNCTION | {"command": "./solver {tree}"}, "exactly one of"),
        (FUNCTION | {"name": "anneal"}, "a built-in algorithm has that name"),
        ({"algorithm": "eanr", "time_limit": 1}, "two entries are named 'eanr'"),
        ({"name": "x", "algorithm": "enar"}, "x: unknown algorithm 'enar'"),
        ({"name": "x", "algorithm": "eanr", "parameters": {"turnament": 2}}, "'tournament'"),
        ({"name": "x", "algorithm": "eanr", "files": []}, "only to a function or a command"),
        ({"name": "x", "comand": "./solver"}, "did you mean 'command'"),
        (FUNCTION | {"time_limit": 0}, "algorithms.time_limit: 0 is less"),
        (FUNCTION | {"parameters": {"day": datetime.date(2008, 7, 12)}}, "parameters must be"),
        (FUNCTION | {"function": "mine.py"}, "must look like my_search.py:search"),
        (FUNCTION | {"function": "min.py:search"}, "cannot read min.py"),
        (FUNCTION | {"function": "mine.py:serch"}, "mine.py has no function 'serch'"),
        (FUNCTION | {"function": "mine.py:two"}, "two must take one argument"),
        (FUNCTION | {"function": "broken.py:search"}, "No module named 'no_such_module'"),
        (PROGRAM | {"command": "./solvr {tree}"}, "there is no program './solvr'"),
        (PROGRAM | {"command": "solver {tree}"}, r"write \./solver"),
        (PROGRAM | {"command": "./mine.py {tree}"}, "make it executable"),
        (PROGRAM | {"command": "./script.sh {tree}"}, "needs a first line such as #!"),
        (PROGRAM | {"command": "sh scrip.sh {tree}"}, "cannot read scrip.sh"),
        (PROGRAM | {"command": "./solver {instance}"}, "needs {tree}"),
        (PROGRAM | {"command": "./solver {sede} {tree}"}, "did you mean 'seed'"),
        (PROGRAM | {"command": "./solver {instance} >{tree}"}, "without a shell, so > needs"),
        (PROGRAM | {"command": "./solver '{tree}"}, "No closing quotation"),
        (PROGRAM | {"parameters": {"depth": 2}}, "has no {depth}"),
        (PROGRAM | {"parameters": {"seed": 2}}, "'seed' needs another name"),
        (PROGRAM | {"files": ["data/*.txt"]}, "no file matches"),
        (PROGRAM | {"instance_format": "tsp"}, "'tsp' is not one of"),
    ],
)
def test_a_mistake_in_an_entry_is_found_before_any_run(entry, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        checked_plan(**ONE_ROW, algorithms=["eanr", entry])


@pytest.mark.parametrize(
    ("instance", "algorithm", "cause"),
    [
        (ROOTED | {"roots": ["Paris"]}, "anneal", "estein20-1 .*: the root 'Paris' is not a node"),
        (ROOTED | {"max_degree": 1}, FUNCTION, "holds at most 4 of the 20 nodes"),
        (ROOTED, "eanr", "eanr takes only k, but every instance has roots"),
        ("links.csv", PROGRAM | {"instance_format": "points"}, "has only weights"),
    ],
)
def test_limits_or_formats_that_do_not_fit_the_instance_are_found_too(instance, algorithm, cause):
    Path("links.csv").write_text("from,to,cost\na,b,1\nb,c,2\n")
    with pytest.raises(bdmst.InputError, match=cause):
        checked_plan(instances=[instance], bounds=[4], algorithms=[algorithm])
