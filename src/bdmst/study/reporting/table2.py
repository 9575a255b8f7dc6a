"""The paper's Table 2, with our EANR and EANP beside the printed figures."""

from pathlib import Path

import pandas as pd

from bdmst.study.published import PAPER, TABLE2_RIVALS, read_published
from bdmst.study.reporting.tables import (
    CHANGE,
    COUNT,
    ROW_COLUMNS,
    WEIGHT,
    Column,
    Table,
    percent_above,
)
from bdmst.study.storing.tidy import read_csv, summarize

ROW = ["instance", "n", "k"]


def _figures(algorithm: str, origin: str) -> tuple[Column, Column]:
    key, name = algorithm.replace("-", "_"), algorithm.upper()
    return (
        Column(f"{key}_best_{origin}", f"{name} best, {origin}", WEIGHT),
        Column(f"{key}_evaluations_{origin}", f"{name} evaluations, {origin}", COUNT),
    )


COLUMNS = (
    *ROW_COLUMNS,
    *_figures("eanr", "measured"),
    *_figures("eanr", "published"),
    Column("eanr_deviation_percent", "EANR best, deviation", CHANGE),
    Column("eanr_evaluations_ratio", "EANR evaluations, ratio", "{:.2f}"),
    *_figures("eanp", "measured"),
    *(column for rival in TABLE2_RIVALS for column in _figures(rival, "published")),
    Column("eanr_status_measured", "EANR runs"),
    Column("eanp_status_measured", "EANP runs"),
)


def write(runs: Path, stem: Path) -> None:
    measured, printed = summarize(read_csv(runs)), read_published("table2")
    rows = printed[[*ROW, "number"]].drop_duplicates().merge(measured[ROW].drop_duplicates())
    for algorithm in ("eanr", "eanp"):
        rows = _beside(rows, measured, algorithm, "measured", ["best", "evaluations", "status"])
    for algorithm in ("eanr", *TABLE2_RIVALS):
        rows = _beside(rows, printed, algorithm, "published", ["best", "evaluations"])
    rows["eanr_deviation_percent"] = percent_above(
        rows["eanr_best_measured"], rows["eanr_best_published"]
    )
    rows["eanr_evaluations_ratio"] = (
        rows["eanr_evaluations_measured"] / rows["eanr_evaluations_published"]
    )
    title = "Table 2: best weight and mean number of evaluations"
    Table(title, rows, COLUMNS, _notes(rows)).write(stem)


def _beside(
    rows: pd.DataFrame, figures: pd.DataFrame, algorithm: str, origin: str, names: list[str]
) -> pd.DataFrame:
    own = figures.loc[figures["algorithm"] == algorithm, ROW + names]
    renamed = {name: f"{algorithm.replace('-', '_')}_{name}_{origin}" for name in names}
    return rows.merge(own.rename(columns=renamed), how="left", on=ROW)


def _notes(rows: pd.DataFrame) -> list[str]:
    notes = [
        f"Measured: this study. Published: as printed by {PAPER}, who took the rivals' figures "
        "from Singh and Gupta (2007). Deviation and ratio compare measured EANR with published.",
        "The rivals' published evaluations are probably not on the scale of EANR's; the target "
        "rivals counts all of them alike.",
    ]
    deviation, ratio = rows["eanr_deviation_percent"].dropna(), rows["eanr_evaluations_ratio"]
    if rows.empty:
        notes.insert(0, "This configuration covers no row of Table 2; see the summary table.")
    elif not deviation.empty:
        notes.insert(
            0,
            f"Rows compared: {len(deviation)}. The deviation runs from {deviation.min():+.1f}% to "
            f"{deviation.max():+.1f}% with a median of {deviation.median():+.1f}%, and the ratio "
            f"of evaluations from {ratio.min():.2f} to {ratio.max():.2f}.",
        )
    return notes
