"""Whole studies that are changed, copied, killed and asked to compute again."""

import json
import random
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest
import yaml
from plans import plan
from processes import (
    BDMST,
    kill_family,
    run,
    runs_of,
    saved_lines,
    study,
    study_command,
    wait_until,
)

from bdmst.study.launching.command import workflow_folder
from bdmst.study.planning.grids import searches_of
from bdmst.study.reporting import summary
from bdmst.study.running import runner
from bdmst.study.storing import tidy

pytestmark = pytest.mark.whole_study

FUNCTION = """
import os, time
from moves import SHIFT
def search(task):
    with open("calls", "a") as calls:
        calls.write(".")
    time.sleep(float(os.environ.get("SLOWLY", 0)))
    assert not os.path.exists("broken") or task.seed % 2
    hub = (task.seed + SHIFT + {own}) % task.instance.n
    return [(hub, node) for node in range(task.instance.n) if node != hub]
"""
CHOICES = {
    "seed": [1, 2],
    "runs": [2, 3, 4],
    "patience": [50, 60],
    "corner": [5, 6],
    "code": [0, 1],
    "module": [0, 1],
    "batch_seconds": [60, 0],
}
FIRST = {name: values[0] for name, values in CHOICES.items()}


def laid_out(folder, state):
    """Write the files of a study in this state, and return its settings."""
    folder.mkdir(exist_ok=True)
    (folder / "points.csv").write_text(f"x,y\n0,0\n1,0\n0,2\n3,3\n{state['corner']},1\n")
    (folder / "mine.py").write_text(FUNCTION.format(own=state["code"]))
    (folder / "moves.py").write_text(f"SHIFT = {state['module']}")
    (folder / "random.py").write_text("raise SystemExit('not the standard one')")
    return {
        "instances": ["points.csv"],
        "bounds": [3],
        "algorithms": ["eanr", {"name": "mine", "function": "mine.py:search"}],
        "parameters": {"eanr": {"patience": state["patience"]}},
        "slurm": {"batch_seconds": state["batch_seconds"]},
        "ranks": 1,
        **{name: state[name] for name in ("seed", "runs")},
    }


def identities(state):
    """Return all that determines each run of a study in this state."""
    shared, own = (state["seed"], state["corner"]), (state["code"], state["module"])
    runs = range(state["runs"])
    return {(*shared, number, each) for number in runs for each in (state["patience"], own)}


def tables(folder):
    searches = pd.read_csv(folder / "results/summary.csv").drop(columns="seconds")
    return runs_of(folder).drop(columns="seconds").to_csv(), searches.to_csv()


def fresh_tables(folder, state):
    """Compute a study in an empty folder. Without Snakemake, that takes a third of the time."""
    settings = laid_out(folder, state)
    with chdir(folder):
        runner.run(searches_of(planned := plan(**settings), "main"))
        tidy.aggregate(planned, "main", runs := Path("results/runs.csv"))
        summary.write(planned, runs, Path("results/summary"))
    return tables(folder)


@pytest.mark.parametrize("seed", [1, 2])
def test_after_any_changes_the_tables_are_a_fresh_studys_and_no_run_was_computed_twice(
    tmp_path, monkeypatch, seed
):
    chance, history, folder = random.Random(seed), [FIRST], tmp_path / "0"
    study(folder, laid_out(folder, FIRST), "summary")
    events = [*CHOICES, "undo", "copy", "kill"]
    for step, event in enumerate(chance.sample(events, len(events)), 1):
        changed = event if event in CHOICES else chance.choice(["seed", "code", "module", "corner"])
        others = [value for value in CHOICES[changed] if value != history[-1][changed]]
        state = history[-1] | {changed: chance.choice(others)}
        history.append(state := chance.choice(history) if event == "undo" else state)
        if event == "copy":
            hidden = shutil.ignore_patterns(".*")
            folder = shutil.copytree(
                folder, tmp_path / str(step), ignore=hidden, copy_function=shutil.copy
            )
        settings = laid_out(folder, state)
        if event == "kill":
            killed_at_its_first_run(folder, settings, monkeypatch)
        study(folder, settings, "summary")
        assert tables(folder) == fresh_tables(tmp_path / f"fresh-{step}", state), event
        assert len(saved_lines(folder)) == len(set().union(*map(identities, history))), event


def killed_at_its_first_run(folder, settings, monkeypatch):
    before = saved_lines(folder)
    with monkeypatch.context() as patch:
        patch.setenv("SLOWLY", "0.5")
        with subprocess.Popen(study_command(folder, settings, "summary"), cwd=folder) as running:
            wait_until(lambda: saved_lines(folder) != before or running.poll() is not None)
            kill_family(running)


def test_the_user_is_told_of_reused_failures_and_can_compute_any_run_again(tmp_path):
    settings = laid_out(tmp_path, FIRST | {"runs": 8})

    def calls_and_output(*options):
        (tmp_path / "calls").write_text("")
        printed = study(tmp_path, settings, "aggregate", *options)
        return len((tmp_path / "calls").read_text()), printed

    (tmp_path / "broken").touch()
    calls_and_output()
    (tmp_path / "broken").unlink()
    failed = (runs_of(tmp_path)["outcome"] == "failed").sum()
    calls, printed = calls_and_output()
    assert calls == 0 < failed < 8 and f"gave no valid tree: {failed} of mine" in printed
    assert calls_and_output("--retry-failed", "-n")[0] == 0
    assert calls_and_output("--retry-failed")[0] == failed
    assert set((before := runs_of(tmp_path))["outcome"]) == {"feasible"}
    calls, printed = calls_and_output("--forceall")
    assert calls == 0 and "reuse 16 saved runs" in printed and "no valid tree" not in printed
    assert calls_and_output("--recompute", "mine")[0] == 8
    assert (runs_of(tmp_path)["seconds"] == before["seconds"]).tolist() == [True] * 8 + [False] * 8
    done = run(study_command(tmp_path, settings, "aggregate", "--recompute", "mien"), tmp_path)
    assert done.returncode == 2 and "did you mean 'mine'" in done.stderr


def test_the_results_hold_a_configuration_that_repeats_the_study(tmp_path):
    settings = laid_out(tmp_path, FIRST)
    settings["algorithms"].append(
        {"name": "own", "algorithm": "eanr", "parameters": {"patience": 9}}
    )
    (tmp_path / "config.yaml").write_text(json.dumps(settings))  # JSON is YAML too
    assert run([*BDMST, "study", "aggregate"], tmp_path).returncode == 0
    text = (tmp_path / "results/config.yaml").read_text()
    assert yaml.safe_load(text)["rivals"]["runs"] == 5 and "# bdmst 0." in text
    if (workflow_folder() / ".git").exists():
        assert run(["git", "rev-parse", "HEAD"], workflow_folder()).stdout.strip() in text
    done = run([*BDMST, "study", "aggregate", "--configfile", "results/config.yaml"], tmp_path)
    assert "Nothing to be done" in done.stderr


def test_use_as_a_module_is_refused_with_the_cause(tmp_path):
    ours = repr(str(workflow_folder() / "Snakefile"))
    Path(tmp_path, "Snakefile").write_text(f"module a:\n    snakefile: {ours}\nuse rule * from a\n")
    done = run([sys.executable, "-m", "snakemake", "-n"], tmp_path)
    assert done.returncode == 1 and "cannot be a module" in done.stdout + done.stderr
