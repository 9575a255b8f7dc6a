"""Which edits make a user's runs stale, and which disturbances make a run be repeated."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from launches import launch_command
from plans import plan, recorded, searches
from processes import run, wait_until

from bdmst import InputError
from bdmst.study.external.process import stop_supervisor
from bdmst.study.launching.reuse import Reuse
from bdmst.study.planning.names import digest
from bdmst.study.running import disturbances, runner
from bdmst.study.storing import records
from bdmst.study.storing.saved import SAVED, SavedRuns

ONE = {"instances": ["estein10-1"], "bounds": [4], "runs": 2, "time_limit": 60}
STAR = "return [(HUB, node) for node in range(task.instance.n) if node != HUB]"
FUNCTION = {"name": "own", "function": "algo/mine.py:search"}
# It notes each call, and gives the star around node 0.
SCRIPT = "#!/bin/sh\necho >> calls\n{}\nseq 9 | sed 's/^/0 /' > $1\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    disturbances._outputs_of.cache_clear()


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
        Path(name).chmod(0o755)


def search_of(entry, **changes):
    [search] = searches(**ONE | changes, algorithms=[entry])
    return search


def finished(entry, **changes):
    runner.run([search := search_of(entry, **changes)])
    return recorded(search)


def program(body="", words="", **more):
    write({"solver": SCRIPT.format(body)})
    return {"name": "own", "command": f"./solver {{tree}} {words}", **more}


def calls():
    return len(Path("calls").read_text())


@pytest.mark.parametrize(
    ("head", "inside", "module"),
    [
        ("from moves import HUB", "pass", "algo/moves.py"),
        ("", "from moves import HUB", "algo/moves.py"),
        ("from between import HUB", "pass", "algo/moves.py"),
        ("from .moves import HUB", "pass", "algo/moves.py"),
        ("", "from lib.deep.moves import HUB", "lib/deep/moves.py"),
        ("import sys; sys.path.append('lib')", "from moves import HUB", "lib/moves.py"),
        ("HUB = __import__('mov' + 'es').HUB", "pass", "algo/moves.py"),
        ("", "from moves import HUB", "../on-the-path/moves.py"),
    ],
)
def test_an_edit_of_an_imported_module_counts_and_so_does_undoing_it(
    monkeypatch, head, inside, module
):
    Path("study").mkdir()
    monkeypatch.setenv("PYTHONPATH", str(Path("on-the-path").absolute()))
    monkeypatch.chdir("study")
    code = f"{head}\ndef search(task):\n    {inside}\n    {STAR}"
    write({"algo/mine.py": code, module: "HUB = 0", "algo/between.py": "from moves import *"})
    first = finished(FUNCTION)
    write({module: "HUB = 3"})  # of the same size and within a second, which Python's cache misses
    assert finished(FUNCTION)[0]["parents"].count(3) == 8
    write({module: "HUB = 0", "algo/unused.py": ""})
    assert finished(FUNCTION) == first


def test_an_edit_of_a_module_that_an_encoding_imports_counts(monkeypatch):
    example = Path(__file__).parents[2] / "examples/encodings/two_levels.py"
    write({"own/levels.py": f"{example.read_text()}\nimport _helper", "own/_helper.py": "A = 1"})
    monkeypatch.setenv("BDMST_ENCODINGS", "own")
    monkeypatch.setattr(sys, "path", list(sys.path))
    entry = {"algorithm": "ea-levels", "parameters": {"evaluations": 10}}
    finished(entry)
    assert SavedRuns(search_of(entry)).missing() == []
    command = launch_command(plan(**ONE, algorithms=[entry]), 1)
    write({"own/_helper.py": "A = 2"})
    assert "_helper.py changed while the study was running" in run(command).stderr
    assert SavedRuns(search_of(entry)).missing() == [1, 2]


@pytest.mark.parametrize(
    ("words", "more"),
    [
        ("--settings=data/a.cfg", {}),
        ("-fdata/a.cfg", {}),
        ("b.cfg,data/a.cfg", {}),
        ("'cat data/a.cfg'", {}),
        ("{tuning}", {"parameters": {"tuning": "data/a.cfg"}}),
        ("{tuning}", {"parameters": {"tuning": {"files": ["data/a.cfg"]}}}),
        ("", {"files": ["data"]}),
        ("", {"files": ["**/*.cfg"]}),
    ],
)
def test_a_file_that_a_word_or_a_parameter_names_counts(words, more):
    write({"data/a.cfg": "1"})
    finished(entry := program(words=words, **more))
    write({"data/a.cfg": "1"})
    finished(entry)
    assert calls() == 2
    write({"data/a.cfg": "2"})
    finished(entry)
    assert calls() == 4


@pytest.mark.parametrize("exists", [False, True])
def test_a_file_that_the_program_writes_is_no_input(exists):
    write({"run.log": "earlier"} if exists else {})
    first = finished(entry := program("echo $$ >> run.log", "--log=run.log"))
    assert calls() == 2 + exists  # a second write tells it from an edit
    assert finished(entry, runs=3)[:2] == first and finished(entry) == first
    for text in (Path("run.log").read_text(), "edited"):
        write({"run.log": text})
        (reuse := Reuse()).work_of(search_of(entry))
        assert "run.log was written while own ran" in next(reuse.notes(is_forced=False))


@pytest.mark.parametrize(
    "words", ["tools/solver.py", "-m tools.solver", "--script=tools/solver.py"]
)
def test_the_modules_of_a_python_program_count(words):
    write({"tools/solver.py": "from tools import moves", "tools/moves.py": ""})
    entry = search_of(program(words=words)).entry
    assert {*entry.files, *entry.other_files} == {"./solver", "tools/solver.py", "tools/moves.py"}


def test_a_standard_stream_is_no_input_even_if_it_goes_to_a_file(capfd):
    entry = search_of(program(words="--log=/dev/stderr /dev/stderr")).entry
    assert (list(entry.files), entry.other_files) == (["./solver"], {})


@pytest.mark.parametrize("edited", ["algo/mine.py", "algo/moves.py"])
def test_no_run_is_saved_under_code_that_did_not_make_it(edited):
    code = f"""
import os
from moves import HUB
def search(task):
    if not os.path.exists("done"):
        open("done", "w"), open({edited!r}, "a").write("\\nHUB = 3")
    {STAR}
"""
    files = {"algo/mine.py": code, "algo/moves.py": "HUB = 0"}
    write(files)
    entry = FUNCTION | {"function": str(Path("algo/mine.py").absolute()) + ":search"}
    with pytest.raises(InputError, match=f"{edited} changed while the study was running"):
        finished(entry)
    write(files)
    assert [each["parents"].count(0) for each in finished(entry)] == [9, 9]


def test_a_run_that_is_killed_from_outside_once_is_repeated(monkeypatch):
    monkeypatch.setattr("bdmst.study.external.runs.SECONDS_FOR_A_CANCELLED_JOB_TO_END", 0)
    [only] = finished(program("[ -e killed ] || { touch killed; kill -9 $$; }"), runs=1)
    assert (only["outcome"], calls()) == ("feasible", 2)
    [only] = finished(program("kill -9 $$"), runs=1)
    assert (only["outcome"], calls()) == ("failed", 4)


def test_a_run_during_which_the_job_was_suspended_is_repeated():
    settings = ONE | {"runs": 1, "time_limit": 1, "algorithms": [program("sleep 0.2; sleep 0.2")]}
    with subprocess.Popen(launch_command(plan(**settings), 1)) as launch:
        wait_until(Path("calls").exists)
        family = [root := psutil.Process(launch.pid), *root.children(recursive=True)]
        for number, seconds in ((signal.SIGSTOP, 1.5), (signal.SIGCONT, 0)):
            for process in family:
                process.send_signal(number)
            time.sleep(seconds)
    [only] = recorded(searches(**settings)[0])
    assert (only["outcome"], only["stop_reason"], calls()) == ("feasible", "completed", 2)


def test_a_run_of_format_1_is_reused_unless_a_module_is_newer_than_it():
    write(
        {
            "algo/mine.py": f"from moves import HUB\ndef search(task): {STAR}",
            "algo/moves.py": "HUB = 0",
        }
    )
    os.utime("algo/moves.py", (1e9, 1e9))
    [only], search = finished(FUNCTION, runs=1), search_of(FUNCTION, runs=1)
    stop_supervisor()
    [journal] = SAVED.rglob("*.jsonl")
    old = {name: only[name] for name in only if name not in ("inputs", "outputs", "processor")}
    checksum = digest([[only[name] for name in records.FIGURES]])
    record = records.header_of(search) | records.VERSIONS | {"runs": [old], "checksum": checksum}
    for path in (journal.with_name("run-1.json"), search.record_path):
        path.write_text(json.dumps(record))
    journal.unlink()
    assert SavedRuns(search_of(FUNCTION, runs=1)).missing() == []
    write({"algo/moves.py": "HUB = 3"})
    assert SavedRuns(search_of(FUNCTION, runs=1)).missing() == [1]
