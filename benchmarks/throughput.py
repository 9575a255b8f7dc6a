"""How the study scales: to many runs, many searches, many files, many ranks and users' code."""

import json
import shlex
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from harness import (
    BDMST,
    RELEASES,
    at_least,
    at_most,
    built_release,
    measure,
    run_parts,
    study_folder,
)

from bdmst.study.launching.launchers import find_launcher

STUDY = [*BDMST, "study", "--cores", "2"]
STEP = [sys.executable, "-m", "bdmst.cli.steps"]
NO_REFERENCES = {"compare": {"reference_seconds": None}}


def many_runs() -> None:
    """Measure 100,000 runs of the paper's EA at n = 50, in 50 searches on 2 ranks."""
    instances = [f"estein50-{number}" for number in range(1, 6)]
    settings = {"instances": instances, "bounds": [5, 7, 10, 15, 25], "runs": 2000, "ranks": 2}
    with study_folder(settings) as folder:
        first = measure([*STUDY, "aggregate"], folder)
        ideal = pd.read_csv(folder / "results/runs.csv")["seconds"].sum() / 2
        second = measure([*STUDY, "compare"], folder)
        files = len(list(folder.rglob("*")))
    at_most(f"{first.seconds:.0f} s / {ideal:.0f} s of search a core", first.seconds / ideal, 1.2)
    at_most("files and folders", files, 1000)
    at_most("MB of the largest process of compare", max(first.megabytes, second.megabytes), 600)


def million() -> None:
    """Take a million trivial runs in 20,000 searches through `compare`."""
    variants = [
        {"name": f"v{i}", "algorithm": "eanr", "parameters": {"patience": 20 + i, "population": 2}}
        for i in range(10)
    ]
    instances = [f"estein{n}-{i}" for n in (10, 20, 30, 40) for i in range(1, 11)]
    grid = {
        "instances": instances,
        "bounds": list(range(4, 54)),
        "algorithms": variants,
        "runs": 50,
    }
    with study_folder(grid | NO_REFERENCES) as folder:
        done = measure([*STUDY, "compare"], folder)
        runs = pd.read_csv(folder / "results/compare.csv")["runs"]
    at_most(
        f"{runs.sum():,} runs in {len(runs):,} searches in {done.seconds:.0f} s, MB",
        done.megabytes,
        1000,
    )


def many_files() -> None:
    """Time planning 15,000 searches on 1,500 files, against the last release's usual dry run."""
    with built_release(RELEASES[-1]) as source, study_folder({}) as folder:
        command = ["env", f"PYTHONPATH={source}", *STUDY, "-n"]
        usual = min(measure(command, folder).seconds for _ in range(3))
    paths = [f"data/{'a-long-folder-name/' * 5}instance-{i}.csv" for i in range(1500)]
    parameters = {name: {"patience": 200} for name in ("eanr", "eanp")}
    grid = {"instances": paths, "bounds": [5, 7, 9, 11, 13], "runs": 1, "parameters": parameters}
    with study_folder(grid | NO_REFERENCES) as folder:
        (folder / paths[0]).parent.mkdir(parents=True)
        for path, points in zip(paths, np.random.default_rng(1).random((1500, 30, 2)), strict=True):
            np.savetxt(folder / path, points, delimiter=",", header="x,y", comments="")
        times = {
            f"planning {target}": measure([*STUDY, target, "-n"], folder)
            for target in ("all", "compare")
        }
        print(f"the study itself: {measure([*STUDY, 'compare'], folder).seconds:.0f} s")
        times["nothing to do"] = measure([*STUDY, "compare"], folder)
    for subject, done in times.items():
        at_most(f"{subject}, {done.seconds:.1f} s / {usual:.1f} s", done.seconds / usual, 5)


LEADER = """
import time
from bdmst.study.running import dealer as dealing, mpi
mpi.MOST_RANKS_WITH_A_WORKING_LEADER = 1
with mpi.rank_pool(2) as pool:
    dealing.PORTION_SECONDS = 1e-9  # so runs are dealt one at a time, which is the worst case
    needs = [dealing.Need(str(key), list(range(100)), 0.5, 0) for key in range(2000)]
    dealer, began = dealing.Dealer(needs, 500), time.perf_counter()
    for _, portion, failure in pool.distribute(lambda _: None, dealer.portions()):
        dealer.count(portion, failure)
    if pool.is_leader:
        print(200_000 / (time.perf_counter() - began))
"""


def leader() -> None:
    """Measure how many single runs a second the leader deals to a rank that answers at once."""
    launcher = [*shlex.split(find_launcher("auto")), "-n", 2]
    at_least(
        "runs a second", float(measure([*launcher, sys.executable, "-c", LEADER]).output), 20_000
    )


def speed_up() -> None:
    """Model the speed-up on 64 and 500 cores, from the steps as measured on two.

    In the model, Snakemake and the ranks start, the ranks share the rest of the launch, and then
    the longest chain of tables and figures follows. It knows no network and no shared file system,
    and takes 500 ranks to start as fast as two.
    """
    paper = _steps("all", {})
    _model("The paper's study", paper, paper.shared, [["aggregate"], ["figure9", "claims"]], 64, 25)
    # The whole of `verdicts` would take an hour. A tenth of its runs gives their cost, and all of
    # them with no patience give the cost of its tables.
    tenth = _steps("verdicts", {"verdicts": {"runs": 10, "reading_runs": 2}})
    hasty = _steps("verdicts", {"parameters": {name: {"patience": 1} for name in ("eanr", "eanp")}})
    shared = tenth.shared + 9 * tenth.searching
    _model("verdicts", hasty, shared, [["aggregate_verdicts"], ["verdicts_page"]], 500, 300)


class Steps(NamedTuple):
    """The seconds of starting Snakemake and the ranks, of the shared work, and of other jobs."""

    start: float
    shared: float
    searching: float
    by_rule: dict[str, list[float]]


def _steps(target: str, settings: dict[str, object]) -> Steps:
    launcher = [*shlex.split(find_launcher("auto")), "-n", 2]
    with study_folder(settings) as folder:
        snakemake = measure([*STUDY, target, "-n"], folder).seconds
        ranks = measure([*launcher, *STEP, "running.runner.probe", "--ranks=2"], folder).seconds
        measure([*STUDY, target], folder)
        by_rule, tables = _durations(folder), map(pd.read_csv, folder.glob("results/**/*runs.csv"))
        searching = sum(table["seconds"].sum() for table in tables)
    return Steps(snakemake + ranks, 2 * (sum(by_rule.pop("batch")) - ranks), searching, by_rule)


def _model(
    subject: str, steps: Steps, shared: float, stages: list[list[str]], aimed_at: int, aim: int
) -> None:
    chain = sum(max(max(steps.by_rule[rule]) for rule in stage) for stage in stages)
    one_core = steps.start + shared + sum(map(sum, steps.by_rule.values()))
    print(f"{subject}: start {steps.start:.1f} s, shared {shared:.0f} s, chain {chain:.1f} s")
    for cores in (64, 500):
        seconds = steps.start + shared / (cores - 1) + chain
        modelled = f"  modelled on {cores} cores, {one_core:.0f} s / {seconds:.1f} s"
        at_least(modelled, one_core / seconds, aim if cores == aimed_at else 1)


def _durations(folder: Path) -> dict[str, list[float]]:
    """Return the seconds of each job by its rule, from the times that Snakemake has noted."""
    paths = [path for path in folder.glob(".snakemake/metadata/**/*") if path.is_file()]
    notes = pd.DataFrame(json.loads(path.read_text()) for path in paths)
    jobs = notes.groupby(["rule", "job_hash"]).agg({"starttime": "min", "endtime": "max"})
    return (jobs["endtime"] - jobs["starttime"]).groupby("rule").agg(list).to_dict()


STAR = "def search(task):\n    return [(0, node) for node in range(1, task.instance.n)]\n"
SCRIPT = '#!/bin/sh\ni=1\nwhile [ $i -lt $1 ]; do echo 0 $i; i=$((i + 1)); done > "$2"\n'
BENCHOPT = {
    "objective.py": """
from benchopt import BaseObjective
import numpy as np

class Objective(BaseObjective):
    name = "weight"
    def set_data(self, points): self.points = points
    def get_objective(self): return {"points": self.points}
    def evaluate_result(self, edges):
        return np.linalg.norm(np.subtract(*self.points[np.array(edges).T]), axis=1).sum()
""",
    "datasets/points.py": """
from benchopt import BaseDataset
import numpy as np

class Dataset(BaseDataset):
    name, parameters = "points", {"number": list(range(10))}
    def get_data(self): return {"points": np.random.default_rng(self.number).random((50, 2))}
""",
    "solvers/star.py": """
from benchopt import BaseSolver

class Solver(BaseSolver):
    name, sampling_strategy = "star", "run_once"
    def set_objective(self, points): self.n = len(points)
    def run(self, _): self.edges = [(0, node) for node in range(1, self.n)]
    def get_result(self): return {"edges": self.edges}
""",
}


def own_code() -> None:
    """Time 2,000 runs that only return a star, beside benchopt 1.10, which must be on the PATH."""
    if not shutil.which("benchopt"):
        print("skipped: it needs benchopt, from an environment of its own")
        return
    # The machine's speed drifts, so the three take turns, and each has its median compared.
    turns = [
        (_benchopt(), _stars("function", "star.py:search"), _stars("command", "./star {n} {tree}"))
        for _ in range(5)
    ]
    theirs, function, script = np.median(turns, axis=0)
    at_most(f"a function, {function:.1f} s / {theirs:.1f} s in benchopt", function / theirs, 1)
    at_most(f"a shell script, {script:.1f} s / {theirs:.1f} s", script / theirs, 2)


def _benchopt() -> float:
    with study_folder({}) as folder:
        for name, text in BENCHOPT.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)
        return measure(["benchopt", "run", ".", "-r", 200, "-j", 2, "--no-plot"], folder).seconds


def _stars(kind: str, reference: str) -> float:
    grid = {"instances": [f"estein50-{i}" for i in range(1, 11)], "bounds": [4], "runs": 200}
    with study_folder(grid | {"algorithms": [{"name": "star", kind: reference}]}) as folder:
        (folder / "star.py").write_text(STAR)
        (folder / "star").write_text(SCRIPT)
        (folder / "star").chmod(0o755)
        seconds = measure([*STUDY, "aggregate"], folder).seconds
        if pd.read_csv(folder / "results/runs.csv")["weight"].count() != 2000:
            raise SystemExit(f"not every run of the {kind} gave its tree")
    return seconds


if __name__ == "__main__":
    parts = (many_runs, million, many_files, leader, speed_up, own_code)
    run_parts({part.__name__.replace("_", "-"): part for part in parts})
