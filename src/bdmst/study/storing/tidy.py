"""The tidy table of a grid, with one row for each run, and its summary with one for each job."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdmst._monitor import Monitor
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import for_spreadsheet, from_spreadsheet
from bdmst.problem.mst import lightest_forest
from bdmst.study.planning.jobs import Job
from bdmst.study.planning.plan import Plan
from bdmst.study.storing.records import StoredRun, recorded_runs, saved_runs

JOB_COLUMNS = ["instance", "n", "k", "effective_k", "algorithm"]
RUN_COLUMNS = ["run", "outcome", "weight", "diameter", "evaluations", "seconds", "stop_reason"]
COLUMNS = [*JOB_COLUMNS, *RUN_COLUMNS, "lower_bound", "mst_weight", "seed"]
# A table has these only if one of its runs has a value for them.
FAILURE_COLUMNS = ["cause", "log"]
# Users choose the text in these, or their programs do.
TEXT_COLUMNS = ("instance", "algorithm", "other", "cause")
OUTCOMES_WITHOUT_TREE = ("infeasible", "invalid", "failed", "timeout", "missing")


def aggregate(settings: Mapping[str, Any], grid: str, output: Path) -> None:
    """Write the tidy table of a grid as CSV, from the records of its finished jobs."""
    write_csv(runs_table(recorded_runs(Plan(settings).jobs(grid).values())), output)


def aggregate_saved(settings: Mapping[str, Any], grid: str, output: Path) -> None:
    """Write the tidy table of the runs saved so far. The others get the outcome "missing"."""
    jobs = Plan(settings).jobs(grid).values()
    write_csv(runs_table((job, saved_runs(job)) for job in jobs), output)


def _mst_weight(job: Job) -> float:
    # The instance keeps its MST, so the jobs without rules compute it only once.
    forest = lightest_forest(job.request.network, job.request.network_limits, Monitor())
    assert forest is not None
    return forest.weight


def runs_table(jobs: Iterable[tuple[Job, Mapping[int, StoredRun]]]) -> pd.DataFrame:
    """Return the tidy table of these jobs' runs, in which an absent run is "missing"."""
    rows = [row for job, runs in jobs for row in _rows(job, runs)]
    table = pd.DataFrame(rows)
    last = ["host", *(name for name in FAILURE_COLUMNS if name in table)]
    details = [name for name in table.columns if name not in (*COLUMNS, *last)]
    table = table.reindex(columns=[*COLUMNS, *details, *last])
    return table.astype({"diameter": "Int64", "evaluations": "Int64"})


def _rows(job: Job, runs: Mapping[int, StoredRun]) -> Iterator[dict[str, Any]]:
    n = job.source.load().n
    effective_k = job.limits.hops if job.source.counts_hops else job.limits.k
    cell = (job.source.name, n, job.k, effective_k, job.algorithm)
    shared: dict[str, Any] = dict(zip(JOB_COLUMNS, cell, strict=True), seed=job.seed)
    shared["mst_weight"] = _mst_weight(job)
    for number in range(1, job.runs + 1):
        run = runs.get(number, {"run": number, "outcome": "missing", "details": {}})
        yield (
            shared
            | {name: run.get(name) for name in (*RUN_COLUMNS, "lower_bound", "host")}
            | {name: run[name] for name in FAILURE_COLUMNS if name in run}
            | run["details"]
        )


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table atomically, with users' text escaped for spreadsheets."""
    for name in (name for name in TEXT_COLUMNS if name in table):
        texts = table[name].astype(object).map(str, na_action="ignore")
        table = table.assign(**{name: texts.map(for_spreadsheet, na_action="ignore")})
    write_atomically(path, table.to_csv(index=False, lineterminator="\n"))


def read_csv(path: Path) -> pd.DataFrame:
    """Read a table that `write_csv` wrote. Users' text comes back as it was, even "NA" or "1"."""
    texts = dict.fromkeys(TEXT_COLUMNS, from_spreadsheet)
    return pd.read_csv(path, converters=texts, keep_default_na=False, na_values=[""])


def summarize(runs: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each job, with statistics of its runs.

    If a run has no tree or is missing, the worst, mean and SD of the weights are left empty,
    because without that run they would flatter the algorithm.
    """
    runs = runs.astype({"weight": float, "evaluations": float, "seconds": float}).assign(
        **{outcome: runs["outcome"] == outcome for outcome in OUTCOMES_WITHOUT_TREE}
    )
    summary = runs.groupby(JOB_COLUMNS, sort=False, as_index=False).agg(
        runs=("run", "size"),
        valid=("weight", "count"),
        **{outcome: (outcome, "sum") for outcome in OUTCOMES_WITHOUT_TREE},
        best=("weight", "min"),
        worst=("weight", "max"),
        mean=("weight", "mean"),
        sd=("weight", "std"),
        evaluations=("evaluations", "mean"),
        seconds=("seconds", "mean"),
        mst_weight=("mst_weight", "first"),
    )
    summary.loc[summary["valid"] < summary["runs"], ["worst", "mean", "sd"]] = np.nan
    summary.loc[summary["missing"] > 0, ["evaluations", "seconds"]] = np.nan
    return summary.assign(status=[_status(job) for job in summary.to_dict("records")])


def _status(job: Mapping[str, Any]) -> str:
    faults = [f"{job[outcome]} {outcome}" for outcome in OUTCOMES_WITHOUT_TREE if job[outcome]]
    return f"{job['runs']} ({', '.join(faults)})" if faults else str(job["runs"])
