"""The study's CSV files as DataFrames, and the summary of a table of runs.

A table of runs may not fit into memory, so it can be read in parts.
"""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import for_spreadsheet, from_spreadsheet
from bdmst.study.storing.tidy import SEARCH_COLUMNS, TEXT_COLUMNS

OUTCOMES_WITHOUT_TREE = ("infeasible", "invalid", "failed", "timeout", "missing")
ROWS_IN_A_PART = 50_000
TEXTS: dict[str, Any] = dict.fromkeys(TEXT_COLUMNS, from_spreadsheet)
# Some releases of pandas misread a number's last digit, which would matter beside a proven bound.
EXACT_NUMBERS = dict.fromkeys(["weight", "lower_bound"], lambda text: float(text or "nan"))
ONLY_BLANKS_MISSING: dict[str, Any] = {"keep_default_na": False, "na_values": [""]}


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table atomically, with users' text escaped for spreadsheets."""
    for name in (name for name in TEXT_COLUMNS if name in table):
        texts = table[name].astype(object).map(str, na_action="ignore")
        table = table.assign(**{name: texts.map(for_spreadsheet, na_action="ignore")})
    write_atomically(path, table.to_csv(index=False, lineterminator="\n"))


def read_csv(path: Path) -> pd.DataFrame:
    """Read a table of the study. Users' text comes back as it was, even "NA" or "1"."""
    return pd.read_csv(path, converters=TEXTS, **ONLY_BLANKS_MISSING)


def parts_of(runs: Path) -> Iterator[pd.DataFrame]:
    """Yield a table of runs in parts that each hold whole searches, with exact weights."""
    held = None
    with pd.read_csv(
        runs, chunksize=ROWS_IN_A_PART, converters=TEXTS | EXACT_NUMBERS, **ONLY_BLANKS_MISSING
    ) as parts:
        for part in parts:
            if held is not None:
                rest_of_search = (part["run"] == 1).cumsum() == 0
                held, part = pd.concat([held, part[rest_of_search]]), part[~rest_of_search]
                if part.empty:
                    continue
                yield held
            held = part
    assert held is not None
    yield held


def runs_with(runs: Path, column: str, values: Collection[str]) -> pd.DataFrame:
    """Read only those rows of a table of runs that have one of these values in a column."""
    return pd.concat(part[part[column].isin(values)] for part in parts_of(runs))


def read_summary(runs: Path) -> pd.DataFrame:
    """Return the summary of the table of runs in a file."""
    return pd.concat(map(summarize, parts_of(runs)), ignore_index=True)


def summarize(runs: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each search, with statistics of its runs.

    If a run has no tree or is missing, the worst, mean and SD of the weights are left empty,
    because without that run they would flatter the algorithm. The columns that end in `of_valid`
    cover the runs that have a tree.
    """
    runs = runs.astype(dict.fromkeys(["weight", "evaluations", "seconds", "lower_bound"], float))
    runs = runs.assign(
        **{outcome: runs["outcome"] == outcome for outcome in OUTCOMES_WITHOUT_TREE},
        valid_seconds=runs["seconds"].where(runs["weight"].notna()),
    )
    summary = runs.groupby(SEARCH_COLUMNS, sort=False, as_index=False).agg(
        runs=("run", "size"),
        valid=("weight", "count"),
        **{name: (name, "sum") for name in OUTCOMES_WITHOUT_TREE},
        best=("weight", "min"),
        worst_of_valid=("weight", "max"),
        mean_of_valid=("weight", "mean"),
        sd=("weight", "std"),
        evaluations=("evaluations", "mean"),
        seconds=("seconds", "mean"),
        longest_of_valid=("valid_seconds", "max"),
        highest_bound=("lower_bound", "max"),
        mst_weight=("mst_weight", "first"),
    )
    summary = summary.assign(worst=summary["worst_of_valid"], mean=summary["mean_of_valid"])
    summary.loc[summary["valid"] < summary["runs"], ["worst", "mean", "sd"]] = np.nan
    summary.loc[summary["missing"] > 0, ["evaluations", "seconds"]] = np.nan
    return summary.assign(status=[_status(search) for search in summary.to_dict("records")])


def _status(search: Mapping[str, Any]) -> str:
    faults = [f"{search[name]} {name}" for name in OUTCOMES_WITHOUT_TREE if search[name]]
    return f"{search['runs']} ({', '.join(faults)})" if faults else str(search["runs"])
