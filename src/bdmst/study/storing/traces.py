"""The table of traces, with a row for each improvement that a run has kept."""

from collections.abc import Iterator
from pathlib import Path

from bdmst.study.planning.grids import searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.storing.records import recorded_runs
from bdmst.study.storing.runs import TRACE_DIGITS, StoredRun
from bdmst.study.storing.tidy import write_rows

COLUMNS = ["instance", "n", "algorithm", "run", "evaluations", "seconds", "weight"]


def write(plan: Plan, grid: str, output: Path) -> None:
    """Write the traces of a grid that has one bound for each instance, as CSV."""
    rows = (
        (search.source.name, search.source.content.n, search.entry.name, run["run"], *point)
        for search, runs in recorded_runs(searches_of(plan, grid))
        for run in runs
        for point in points_of(run)
    )
    write_rows((dict(zip(COLUMNS, row, strict=True)) for row in rows), COLUMNS, output)


def points_of(run: StoredRun) -> Iterator[tuple[int | None, float, float]]:
    """Yield the evaluations, seconds and weight of each improvement, and of the run's end.

    A run without a valid tree has none.
    """
    if (last := run["weight"]) is None:
        return
    # A trace's weights are rounded, which must neither make an optimal tree miss the optimum nor
    # make another pass it.
    rounded = float(f"{last:.{TRACE_DIGITS}g}")
    for evaluations, seconds, weight in run["trace"]:
        yield evaluations, seconds, last if weight <= rounded else weight
    yield run["evaluations"], run["seconds"], last
