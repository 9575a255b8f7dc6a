"""The tidy table, one row per run, from which every table and figure is made."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdmst.formats.atomic import write_atomically
from bdmst.formats.escaping import for_spreadsheet, from_spreadsheet
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.search import effective_bound
from bdmst.study.jobs import Job
from bdmst.study.plan import Plan
from bdmst.study.storage import DamagedRecordError, StoredRun, read_runs, saved_runs

JOB_COLUMNS = ["instance", "n", "k", "effective_k", "algorithm"]
RUN_COLUMNS = ["run", "outcome", "weight", "diameter", "evaluations", "seconds", "stop_reason"]
COLUMNS = [*JOB_COLUMNS, *RUN_COLUMNS, "lower_bound", "mst_weight", "seed"]


def aggregate(settings: Mapping[str, Any], grid: str, output: Path) -> None:
    """Every run that the settings ask for gets a row, from its job's record."""
    _write_runs(Plan(settings), grid, output, from_records=True)


def aggregate_saved(settings: Mapping[str, Any], grid: str, output: Path) -> None:
    """The same from the runs saved so far; the others get the outcome "missing"."""
    _write_runs(Plan(settings), grid, output, from_records=False)


def _write_runs(plan: Plan, grid: str, output: Path, from_records: bool) -> None:
    jobs = plan.jobs(grid).values()
    floors = {
        source: minimum_spanning_tree(source.load()).weight
        for source in {job.source for job in jobs}
    }
    rows = [
        row | {"mst_weight": floors[job.source]}
        for job in jobs
        for row in _rows(job, recorded_runs(job) if from_records else saved_runs(job))
    ]
    table = pd.DataFrame(rows)
    table = table.reindex(columns=list(dict.fromkeys([*COLUMNS, *table.columns])))
    write_csv(table.astype({"diameter": "Int64", "evaluations": "Int64"}), output)


def recorded_runs(job: Job) -> dict[int, StoredRun]:
    try:
        return {run["run"]: run for run in read_runs(job.record_path)}
    except DamagedRecordError as error:
        job.record_path.unlink()
        raise DamagedRecordError(f"{error}; run the study again to recompute it") from None


def _rows(job: Job, runs: Mapping[int, StoredRun]) -> Iterator[dict[str, Any]]:
    n = job.source.load().n
    cell = (job.source.name, n, job.k, effective_bound(n, job.k), job.algorithm)
    shared = dict(zip(JOB_COLUMNS, cell, strict=True), seed=job.seed)
    for number in range(1, job.runs + 1):
        run = runs.get(number, {"run": number, "outcome": "missing", "details": {}})
        yield (
            shared
            | {name: run.get(name) for name in (*RUN_COLUMNS, "lower_bound")}
            | run["details"]
        )


def write_csv(table: pd.DataFrame, path: Path) -> None:
    if "instance" in table:
        table = table.assign(instance=table["instance"].astype(str).map(for_spreadsheet))
    write_atomically(path, table.to_csv(index=False, lineterminator="\n"))


def read_csv(path: Path) -> pd.DataFrame:
    return pd.read_csv(
        path, converters={"instance": from_spreadsheet}, float_precision="round_trip"
    )


def summarize(runs: pd.DataFrame) -> pd.DataFrame:
    """One row per job. A mean that would leave out a run is left empty instead."""
    runs = runs.astype({"weight": float, "evaluations": float, "seconds": float}).assign(
        infeasible=runs["outcome"] == "infeasible", missing=runs["outcome"] == "missing"
    )
    summary = runs.groupby(JOB_COLUMNS, sort=False, as_index=False).agg(
        runs=("run", "size"),
        infeasible=("infeasible", "sum"),
        missing=("missing", "sum"),
        best=("weight", "min"),
        worst=("weight", "max"),
        mean=("weight", "mean"),
        sd=("weight", "std"),
        evaluations=("evaluations", "mean"),
        seconds=("seconds", "mean"),
        mst_weight=("mst_weight", "first"),
    )
    summary.loc[summary["infeasible"] + summary["missing"] > 0, ["worst", "mean", "sd"]] = np.nan
    summary.loc[summary["missing"] > 0, ["evaluations", "seconds"]] = np.nan
    counts = zip(summary["runs"], summary["infeasible"], summary["missing"], strict=True)
    return summary.assign(status=[_status(*count) for count in counts])


def _status(runs: int, infeasible: int, missing: int) -> str:
    faults = [
        f"{count} {kind}"
        for count, kind in ((infeasible, "infeasible"), (missing, "missing"))
        if count
    ]
    return f"{runs} ({', '.join(faults)})" if faults else str(runs)
