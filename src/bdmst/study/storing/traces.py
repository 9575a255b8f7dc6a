"""The table of traces, with a row for each improvement that a run has kept."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.study.planning.jobs import Job
from bdmst.study.planning.plan import Plan
from bdmst.study.storing.records import TRACE_DIGITS, StoredRun, recorded_runs
from bdmst.study.storing.tidy import write_csv

COLUMNS = ["instance", "n", "k", "algorithm", "run", "evaluations", "seconds", "weight"]


def write(settings: Mapping[str, Any], grid: str, output: Path) -> None:
    """Write the traces of a grid that has one bound for each instance, as CSV."""
    write_csv(
        traces_table(recorded_runs(Plan(settings).jobs(grid).values())).drop(columns="k"), output
    )


def traces_table(jobs: Iterable[tuple[Job, Mapping[int, StoredRun]]]) -> pd.DataFrame:
    """Return each run's improvements, and a last row for the moment that it stopped.

    A run without a valid tree has no rows.
    """
    rows = [
        (job.source.name, job.source.load().n, job.k, job.algorithm, number, *point)
        for job, runs in jobs
        for number, run in runs.items()
        if run["weight"] is not None
        for point in _points(run)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _points(run: StoredRun) -> Iterator[tuple[int | None, float, float]]:
    # A trace's weights are rounded, which must neither make an optimal tree miss the optimum nor
    # make another pass it.
    last = run["weight"]
    rounded = float(f"{last:.{TRACE_DIGITS}g}")
    for evaluations, seconds, weight in run["trace"]:
        yield evaluations, seconds, last if weight <= rounded else weight
    yield run["evaluations"], run["seconds"], last
