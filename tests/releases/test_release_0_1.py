"""Uses the package as a program written against release 0.1.0 would. None of this may change."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from processes import BDMST, run, study

import bdmst

FIELDS = "weight diameter edges nodes instance k algorithm seed runs lower_bound gap optimal"
RUN_FIELDS = "weight diameter evaluations seconds stop_reason feasible"
RUNS_COLUMNS = (
    "instance,n,k,effective_k,algorithm,run,outcome,weight,diameter,evaluations,seconds,"
    "stop_reason,lower_bound,mst_weight,seed"
)
TABLE2_COLUMNS = (
    "n,k,number,eanr_best_measured,eanr_evaluations_measured,eanr_best_published,"
    "eanr_evaluations_published,eanr_deviation_percent,eanr_evaluations_ratio,eanp_best_measured,"
    "eanp_evaluations_measured,jr_pea_best_published,jr_pea_evaluations_published,"
    "pea_i_best_published,pea_i_evaluations_published,jr_esea_best_published,"
    "jr_esea_evaluations_published,eanr_status_measured,eanp_status_measured\n"
)
SETTINGS = {
    "instances": ["estein10-1"],
    "bounds": [4],
    "algorithms": ["eanr"],
    "runs": 2,
    "seed": 1,
    "parameters": {},
    "ranks": "auto",
    "launcher": "mpiexec",
    "slurm": {"account": None, "partition": None},
}


def test_the_commands(tmp_path):
    options = ["-k", 5, "--algorithm", "eanr", "--runs", 2, "--seed", 1, "--threads", 1, "--bound"]
    done = run([*BDMST, "solve", "estein50-1", *options, "--json", "-o", "tree.csv"], tmp_path)
    answer = json.loads(done.stdout)
    assert set(FIELDS.split()) <= set(answer)
    assert set(RUN_FIELDS.split()) <= set(answer["runs"][0])
    assert answer["weight"] == pytest.approx(9.055888062978362)
    assert list(pd.read_csv(tmp_path / "tree.csv")) == ["source", "target", "weight"]
    checks = [[tree, "-k", k] for tree, k in (("tree.csv", 5), ("tree.csv", 3), ("none.csv", 5))]
    statuses = [run([*BDMST, "check", "estein50-1", *each], tmp_path).returncode for each in checks]
    assert statuses == [0, 1, 2]


def test_the_functions():
    instance = bdmst.load([[0, 0], [1, 0], [2, 0], [3, 0]], metric="manhattan", format="points")
    result = bdmst.solve(instance, k=2, algorithm="exact", runs=1, seed=1, threads=1, bound=True)
    assert (result.weight, result.diameter, result.optimal, result.gap) == (4, 2, True, 0)
    assert result.to_networkx().number_of_edges() == len(result.edges) == 3


def test_a_study_goes_on_from_its_saved_runs(tmp_path):
    stored = Path(__file__).parents[1] / "study/format-1.json"
    folder = tmp_path / "results/saved/estein10-1/k4/eanr/1ac063fc4a7f26f1"
    folder.mkdir(parents=True)
    shutil.copy(stored, folder / "run-1.json")
    study(tmp_path, SETTINGS, "table2")
    assert (tmp_path / "results/runs.csv").read_text().startswith(RUNS_COLUMNS)
    assert (tmp_path / "results/table2.csv").read_text() == TABLE2_COLUMNS
    runs = pd.read_csv(tmp_path / "results/runs.csv")
    assert runs["seconds"][0] == pytest.approx(json.loads(stored.read_text())["runs"][0]["seconds"])
    assert runs["host"].isna().tolist() == [True, False]
