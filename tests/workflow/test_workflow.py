"""Real, small runs of the whole workflow."""

import os
import signal
import subprocess

import pandas as pd
import psutil
import pytest
from processes import run, runs_without_times, study, study_command, wait_until

import bdmst
from bdmst.study.storing.records import read_runs

AWKWARD = '=it\'s a "$HOME" `x` {y} <b>_&.csv'
SMALL = {"instances": ["estein50-3"], "bounds": [5], "runs": 2, "ranks": "auto"}


@pytest.mark.whole_study
def test_a_study_in_an_awkward_folder_runs_once_and_repairs_itself(tmp_path):
    folder = tmp_path / 'it\'s a "$HOME" (1)'
    folder.mkdir()
    (folder / AWKWARD).write_text("x,y\n0,0\n1,0\n0,2\n3,3\n5,1\n6,6\n7,2\n")
    settings = SMALL | {"instances": ["estein50-3", AWKWARD]}
    printed = study(folder, settings)
    assert printed.count("\n") < 30 and "results/table2.md" in printed and "rule " not in printed
    results, runs = folder / "results", runs_without_times(folder)
    direct = bdmst.solve("estein50-3", 5, algorithm="eanr", runs=2)
    assert runs["weight"][:2].round(9).tolist() == [round(r.weight, 9) for r in direct.runs]
    assert runs["instance"].iloc[-1] == "'" + AWKWARD
    assert "&lt;b&gt;" in (results / "summary.html").read_text()
    assert len(pd.read_csv(results / "table2.csv")) == 1
    for name in ("figure9.png", "figure8.pdf", "table1.tex", "claims.md"):
        assert (results / name).stat().st_size > 500
    assert "Nothing to be done" in study(folder, settings | {"ranks": 1})

    record = results / "jobs/main/estein50-3/k5/eanr.json"
    record.write_text(record.read_text()[:100])
    assert "k5/eanr.json is truncated" in study(folder, settings, "-n")
    assert record.exists()
    (results / "runs.csv").unlink()  # or else the target would be up to date without the record
    study(folder, settings, "aggregate")
    assert len(read_runs(record)) == 2
    assert runs_without_times(folder).equals(runs)


@pytest.mark.whole_study
def test_snakemake_can_be_killed_and_run_again(tmp_path):
    parameters = {"patience": 5_000_000}
    settings = SMALL | {"algorithms": ["eanr"], "runs": 10, "parameters": {"eanr": parameters}}
    command = study_command(tmp_path, settings, "aggregate")
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as snakemake:
        wait_until(lambda: list(tmp_path.glob("results/saved/**/run-*.json")))
        root = psutil.Process(snakemake.pid)
        for process in [root, *root.children(recursive=True)]:
            process.kill()
    assert "the last study here was killed" in study(tmp_path, settings, "aggregate")
    direct = bdmst.solve("estein50-3", 5, algorithm="eanr", runs=10, parameters=parameters)
    assert runs_without_times(tmp_path)["evaluations"].tolist() == [
        r.evaluations for r in direct.runs
    ]
    [log] = tmp_path.glob("logs/batches/*.log")
    assert " runs saved" in log.read_text() and ": 0 runs saved" not in log.read_text()


def test_ctrl_c_ends_the_study_without_a_traceback(tmp_path):
    settings = SMALL | {"runs": 200, "parameters": {"eanr": {"patience": 5_000_000}}}
    command = study_command(tmp_path, settings, "aggregate")
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=allow_ctrl_c, **options) as process:
        wait_until(lambda: list(tmp_path.glob("results/saved/**/eanr/*/run-2.json")))
        os.killpg(process.pid, signal.SIGINT)
        printed = process.communicate(timeout=60)[1]
    assert "stopped unfinished" in printed and "Traceback" not in printed
    assert process.returncode != 0


def allow_ctrl_c():
    """Restore the signal, which a test run in the background inherits as ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_a_failure_is_shown_in_full_and_snakemakes_output_on_request(tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/saved").write_text("in the way")
    done = run(study_command(tmp_path, SMALL, "aggregate"), tmp_path)
    assert done.returncode == 1 and "Not a directory: 'results/saved/" in done.stderr
    assert "stopped unfinished" in done.stderr
    (tmp_path / "results/saved").unlink()
    assert "rule search:" in study(tmp_path, SMALL, "aggregate", "--show-snakemake")


def test_a_bad_setting_stops_the_study_with_one_message(tmp_path):
    done = run(study_command(tmp_path, {"algorithms": ["enar"]}), tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "unknown algorithm 'enar'" in done.stderr
