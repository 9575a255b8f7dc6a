"""Write the tidy table of a grid, with one row for each run. It need not fit into memory."""

import csv
import io
import pickle
from collections.abc import Iterable, Mapping
from math import isnan
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from bdmst._monitor import Monitor
from bdmst.formats.writing.atomic import open_atomically
from bdmst.formats.writing.escaping import for_spreadsheet
from bdmst.problem.mst import lightest_forest
from bdmst.study.planning.computations import Search
from bdmst.study.planning.grids import computations_of, searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.storing.journals import extents_in
from bdmst.study.storing.records import recorded_runs
from bdmst.study.storing.runs import StoredRun
from bdmst.study.storing.saved import SavedRuns, journals_in

SEARCH_COLUMNS = ["instance", "n", "k", "effective_k", "algorithm"]
RUN_COLUMNS = ["run", "outcome", "weight", "diameter", "evaluations", "seconds", "stop_reason"]
COLUMNS = [*SEARCH_COLUMNS, *RUN_COLUMNS, "lower_bound", "mst_weight", "seed"]
# A table has these only if one of its runs has a value for them.
FAILURE_COLUMNS = ["cause", "log"]
OF_A_RUN = [*RUN_COLUMNS, "lower_bound", "host", *FAILURE_COLUMNS]
# Users choose the text in these, or their programs do.
TEXT_COLUMNS = ("instance", "algorithm", "other", "cause")

Row = dict[str, Any]


def aggregate(plan: Plan, grid: str, output: Path) -> None:
    """Write the tidy table of a grid as CSV, from the records of its searches."""
    _write_runs(recorded_runs(searches_of(plan, grid), bulky=False), output)


def aggregate_saved(plan: Plan, grid: str, output: Path) -> None:
    """Write the tidy table of the runs saved so far. The others get the outcome "missing"."""
    unfolded = extents_in(journals_in())
    searches = searches_of(plan, grid)
    _write_runs(((each, SavedRuns(each, unfolded[each.key])) for each in searches), output)


def collect_samples(plan: Plan, grid: str, output: Path) -> None:
    """Write the rows of all the samples of a grid as CSV."""
    samples = recorded_runs(computations_of(plan, grid))
    rows = [row for _, runs in samples for run in runs for row in run["rows"]]
    write_rows(rows, rows[0] if rows else ["encoding"], output)


def write_rows(rows: Iterable[Row], columns: Iterable[str], path: Path) -> None:
    """Write rows as CSV, atomically, with users' text escaped for spreadsheets."""
    columns = list(columns)
    texts = [at for at, name in enumerate(columns) if name in TEXT_COLUMNS]
    with open_atomically(path) as file:
        text = io.TextIOWrapper(file, "utf-8", newline="")
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(columns)
        for row in rows:
            cells: list[Any] = list(map(row.get, columns))
            for at in texts:
                cells[at] = cells[at] and for_spreadsheet(cells[at])
            writer.writerow(cells)
        text.detach()


def _write_runs(searches: Iterable[tuple[Search, Iterable[StoredRun]]], output: Path) -> None:
    # The columns are known only after the last run, so the rows wait in a file until then.
    output.parent.mkdir(parents=True, exist_ok=True)
    found: dict[str, Any] = {}
    with TemporaryFile(dir=output.parent) as waiting:
        count = 0
        for search, runs in searches:
            rows = _rows(search, runs)
            for row in rows:
                found |= row
            pickle.dump(rows, waiting)
            count += 1
        last = ["host", *(name for name in FAILURE_COLUMNS if name in found)]
        details = [name for name in found if name not in (*COLUMNS, *last)]
        waiting.seek(0)
        all_rows = (row for _ in range(count) for row in pickle.load(waiting))
        write_rows(all_rows, [*COLUMNS, *details, *last], output)


def _rows(search: Search, runs: Iterable[StoredRun]) -> list[Row]:
    source, limits, request = search.source, search.limits, search.request()
    # The instance keeps its MST, so the searches without rules compute it only once.
    forest = lightest_forest(request.network, request.network_limits, Monitor())
    assert forest is not None
    effective_k = limits.hops if source.counts_hops else limits.k
    cells = (source.name, source.content.n, search.k, effective_k, search.entry.name)
    shared = dict(
        zip(SEARCH_COLUMNS, cells, strict=True), mst_weight=forest.weight, seed=search.seed
    )
    own = {run["run"]: _cells(run) for run in runs}
    return [
        shared | own.get(number, {"run": number, "outcome": "missing"})
        for number in range(1, search.runs + 1)
    ]


def _cells(run: Mapping[str, Any]) -> Row:
    details = {name: None if isnan(value) else value for name, value in run["details"].items()}
    return {name: run[name] for name in OF_A_RUN if name in run} | details
