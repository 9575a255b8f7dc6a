"""Real, small runs of the whole workflow."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from processes import (
    kill_family,
    run,
    runs_without_times,
    saved_lines,
    study,
    study_command,
    wait_until,
)

import bdmst
from bdmst.study.launching.command import workflow_folder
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
    study(folder, settings, "aggregate")
    assert len(list(read_runs(record))) == 2
    assert runs_without_times(folder).equals(runs)


@pytest.mark.whole_study
def test_snakemake_can_be_killed_and_run_again(tmp_path):
    parameters = {"patience": 5_000_000}
    settings = SMALL | {"algorithms": ["eanr"], "runs": 10, "parameters": {"eanr": parameters}}
    command = study_command(tmp_path, settings, "aggregate")
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as snakemake:
        wait_until(lambda: saved_lines(tmp_path))
        kill_family(snakemake)
    left = 10 - len(saved_lines(tmp_path))
    assert "the last study here was killed" in study(tmp_path, settings, "aggregate")
    direct = bdmst.solve("estein50-3", 5, algorithm="eanr", runs=10, parameters=parameters)
    assert runs_without_times(tmp_path)["evaluations"].tolist() == [
        r.evaluations for r in direct.runs
    ]
    [log] = tmp_path.glob("logs/batches/*.log")
    assert left < 10 and log.read_text().startswith(f"{left} runs to compute")


@pytest.mark.whole_study
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_or_sigterm_ends_the_study_without_a_traceback(tmp_path, number):
    settings = SMALL | {"runs": 200, "parameters": {"eanr": {"patience": 5_000_000}}}
    command = study_command(tmp_path, settings, "aggregate")
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=allow_ctrl_c, **options) as process:
        wait_until(lambda: saved_lines(tmp_path))
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        printed = process.communicate(timeout=60)[1]
    assert "stopped unfinished" in printed and "Traceback" not in printed
    assert process.returncode != 0


def allow_ctrl_c():
    """Restore the signal, which a test run in the background inherits as ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.whole_study
def test_a_failure_is_shown_in_full_and_snakemakes_output_on_request(tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/saved").write_text("in the way")
    done = run(study_command(tmp_path, SMALL, "aggregate"), tmp_path)
    assert done.returncode == 1 and "Not a directory: 'results/saved/" in done.stderr
    assert "stopped unfinished" in done.stderr
    (tmp_path / "results/saved").unlink()
    assert "rule batch:" in study(tmp_path, SMALL, "aggregate", "--show-snakemake")


def test_a_bad_setting_stops_the_study_with_one_message(tmp_path):
    done = run(study_command(tmp_path, {"algorithms": ["enar"]}), tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "unknown algorithm 'enar'" in done.stderr


def test_a_dry_run_sums_up_the_papers_study_and_writes_nothing(tmp_path):
    lines = study(tmp_path, {}, "compare", "-n").splitlines()
    assert lines[0] == "Grid main: 25 instances x 10 bounds x 2 starts = 500 searches of 10 runs"
    cells = [line.split() for line in lines]
    assert ["main", "eanr", "2,500", "0"] in [each[:4] for each in cells] and len(lines) < 20
    assert ["references", "exact,"] in [each[:2] for each in cells]
    assert not (tmp_path / "results").exists() and not (tmp_path / "logs").exists()


@pytest.mark.whole_study
def test_plain_snakemake_fans_out_500_searches_and_sums_them_up_too(tmp_path):
    command = [sys.executable, "-m", "snakemake", "-n", "-s", workflow_folder() / "Snakefile"]
    done = run([*command, "--config", "slurm={batch_seconds: 0}"], tmp_path)
    printed = done.stdout + done.stderr
    assert printed.count("rule search:") == 500 and "25 instances x 10 bounds x 2 starts" in printed


@pytest.mark.whole_study
@pytest.mark.parametrize("batch_seconds", [60, 0])
def test_a_copy_without_hidden_files_or_times_notices_changed_settings(tmp_path, batch_seconds):
    first, copy = tmp_path / "first", tmp_path / "copy"
    first.mkdir()
    settings = SMALL | {"slurm": {"batch_seconds": batch_seconds}}
    study(first, settings, "summary")
    study(first, settings | {"seed": 2}, "aggregate")
    shutil.copytree(first, copy, ignore=shutil.ignore_patterns(".*"))
    (copy / "results/summary.csv").touch()
    assert "Nothing to be done" in study(copy, settings | {"seed": 2}, "aggregate")
    study(copy, settings | {"seed": 2}, "summary")
    best = runs_without_times(copy).groupby("algorithm", sort=False)["weight"].min()
    assert pd.read_csv(copy / "results/summary.csv")["best"].tolist() == pytest.approx(
        best.tolist()
    )
    study(copy, settings, "summary")
    assert saved_lines(copy) == saved_lines(first) and set(runs_without_times(copy)["seed"]) == {1}


@pytest.mark.whole_study
def test_a_record_can_be_asked_for_by_its_path(tmp_path):
    record = "results/jobs/main/estein50-3/k5/eanp.json"
    for runs in (2, 3):
        study(tmp_path, SMALL | {"runs": runs}, record)
        assert len(list(read_runs(tmp_path / record))) == len(saved_lines(tmp_path)) == runs
    assert "Nothing to be done" in study(tmp_path, SMALL | {"runs": 3}, record)
    done = run(study_command(tmp_path, SMALL, record.replace("k5", "k6")), tmp_path)
    assert done.returncode == 2 and "has no search that makes" in done.stderr


@pytest.mark.whole_study
def test_a_running_study_shows_progress_and_lets_only_its_own_settings_share_its_folder(tmp_path):
    settings = SMALL | {"runs": 100, "ranks": 1, "parameters": {"eanr": {"patience": 5_000_000}}}
    command = study_command(tmp_path, settings, "aggregate", cores=1)
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as running:
        try:
            wait_until(lambda: saved_lines(tmp_path))
            study(tmp_path, settings, "partial")
            outcomes = pd.read_csv(tmp_path / "results/partial/runs.csv")["outcome"]
            assert set(outcomes) == {"feasible", "missing"}
            done = run(study_command(tmp_path, settings | {"seed": 2}, "table1"), tmp_path)
            assert done.returncode == 2 and "with other settings" in done.stderr
            assert "of 200 runs, 0 of 2 jobs" in next(
                line for line in running.stderr if "%" in line
            )
        finally:
            kill_family(running)


@pytest.mark.whole_study
def test_kills_at_random_moments_change_no_run_and_lose_no_saved_one(tmp_path):
    settings = SMALL | {"runs": 400, "bounds": [5, 10]}
    moments, saved = random.Random(1), set()
    for _ in range(4):
        command = study_command(tmp_path, settings, "aggregate")
        with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as running:
            time.sleep(moments.uniform(2, 4))
            kill_family(running)
        assert saved <= (saved := saved_lines(tmp_path))
    study(tmp_path, settings, "aggregate")
    assert saved <= saved_lines(tmp_path) and len(saved_lines(tmp_path)) == 1600
    direct = bdmst.solve("estein50-3", 10, algorithm="eanp", runs=400)
    evaluations = runs_without_times(tmp_path)["evaluations"][-400:]
    assert evaluations.tolist() == [r.evaluations for r in direct.runs]
