"""The paper's Table 1: the shape of the trees that each initializer draws."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdmst.study.published import PAPER, read_published
from bdmst.study.reporting.frames import read_csv
from bdmst.study.reporting.tables import Column, Table
from bdmst.study.running.bias import INITIALIZATIONS, MEASURE_NAMES

KEYS = ["measure", "n", "initialization"]
HEADINGS = {"node-depth": "Node-depth", "pruefer": "Prüfer"}
NOTES = (
    f"Mean ± standard deviation. Published: as printed by {PAPER}. Their depth evidently counts "
    "levels, and their diameter is the longest path through the root.",
    "(a) The printed 11.5 breaks the trend of its column and looks like a misprint of 12.5.",
    "(b) Uniform random trees lie 0.3 to 0.5 further from stars than printed; "
    "the cause is unknown.",
)


def write(samples: Path, stem: Path) -> None:
    """Write the table, with each measured mean and SD beside the printed ones."""
    cells = _cells(read_csv(samples))
    rows: dict[tuple[str, int], dict[str, Any]] = {}
    for cell in cells.itertuples():
        row = rows.setdefault(
            (cell.measure, cell.n), {"measure": MEASURE_NAMES[cell.measure], "n": cell.n}
        )
        row[f"{cell.initialization} measured"] = (
            f"{cell.mean_measured:.2f} ± {cell.sd_measured:.2f}"
        )
        if pd.notna(cell.mean_published):
            row[f"{cell.initialization} published"] = (
                f"{cell.mean_published} ± {cell.sd_published} {cell.footnote}".strip()
            )
    columns = [Column("measure", "Measure"), Column("n", "n", "{:d}")] + [
        Column(f"{name} {origin}", f"{HEADINGS[name]}, {origin}")
        for name in INITIALIZATIONS
        for origin in ("measured", "published")
    ]
    title = "Table 1: properties of initial trees"
    Table(title, pd.DataFrame(rows.values()), columns, NOTES).write(stem, tidy=cells)


def pooled(samples: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Return the mean and SD over the trees of all instances, for each value of `keys`.

    Every instance has equally many trees, so the law of total variance gives the SD from each
    instance's mean and variance.
    """
    groups = samples.groupby(keys, sort=False)
    variance = groups["variance"].mean() + groups["mean"].var(ddof=0)
    return pd.DataFrame({"mean": groups["mean"].mean(), "sd": np.sqrt(variance)})


def _cells(samples: pd.DataFrame) -> pd.DataFrame:
    cells = pooled(samples, KEYS).sort_index().loc[list(MEASURE_NAMES)].reset_index()
    cells = cells.merge(
        read_published("table1"), how="left", on=KEYS, suffixes=("_measured", "_published")
    )
    cells["difference"] = cells["mean_measured"] - cells["mean_published"]
    cells["footnote"] = ""
    pruefer = (cells["initialization"] == "pruefer") & cells["mean_published"].notna()
    cells.loc[pruefer & (cells["measure"] == "diameter") & (cells["n"] == 30), "footnote"] = "(a)"
    cells.loc[pruefer & (cells["measure"] == "star_distance"), "footnote"] = "(b)"
    return cells
