"""The example of docs/experiments.md, run as that page says, and then changed as a user would."""

import os
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
from processes import BDMST, run, runs_of

ROOT = Path(__file__).parents[2]
# The page's ten instances would take a minute.
FEWER = ["--config", "instances=[estein100-1,estein100-2]", "runs=1"]


@pytest.mark.whole_study
def test_the_example_gives_a_figure_and_an_edit_recomputes_only_its_own_runs(tmp_path):
    (home := tmp_path / 'it\'s a "folder"').mkdir()
    shutil.copytree(ROOT / "examples", home / "examples")
    page = (ROOT / "docs/experiments.md").read_text("utf-8")
    commands = re.search(r"```sh\n(.*?)\n```", page, re.DOTALL)[1]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = run(
        ["sh", "-ec", f'{commands} "$@"', "sh", *FEWER], home, env=os.environ | {"PATH": path}
    )
    assert done.returncode == 0, done.stderr
    folder = home / "my-study"
    assert (
        re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1] in (folder / "config.yaml").read_text()
    )
    rows = pd.read_csv(folder / "results/compare.csv")
    gaps = rows.groupby("algorithm")["gap"].mean()
    assert len(rows) == 8 and (rows["valid"] == 1).all() and gaps.idxmin() == "anneal"
    assert list(folder.glob("results/compare*.png")) and not list(folder.glob("results/table*"))

    before = runs_of(folder)
    (folder / "my_search.py").write_text("def search(task):\n    raise KeyError('<depth>')\n")
    done = run([*BDMST, "study", "compare", *FEWER], folder)
    assert done.returncode == 0, done.stderr
    assert "2 of 8 runs gave no valid tree: 2 of random-orders" in done.stderr
    after = runs_of(folder)
    is_edited = after["algorithm"] == "random-orders"
    assert after["seconds"][~is_edited].equals(before["seconds"][~is_edited])
    assert set(after["outcome"][is_edited]) == {"failed"}
    assert "Traceback" in (folder / after["log"][is_edited].iloc[0]).read_text()
    assert "&lt;depth&gt;" in (folder / "results/compare.html").read_text()

    # No honest run contradicts a proof, so the alarm is put where the comparison would write it.
    (folder / "results/compare/alarms.txt").write_text("ALARM: too light\n")
    done = run([*BDMST, "study", "compare", *FEWER], folder)
    assert done.returncode == 1 and "ALARM: too light" in done.stderr
    assert (folder / "results/compare.md").exists()
