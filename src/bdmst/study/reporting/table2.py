"""The paper's Table 2 with our EANR, and a second table that sets our runs beside its EANR."""

from pathlib import Path

import pandas as pd

from bdmst.study.planning.plan import Plan
from bdmst.study.published import PAPER, TABLE2_RIVALS, read_published, table2_bounds
from bdmst.study.reporting.cautions import departures
from bdmst.study.reporting.frames import runs_with, summarize, write_csv
from bdmst.study.reporting.tables import (
    CHANGE,
    COUNT,
    ROW_COLUMNS,
    WEIGHT,
    Column,
    Table,
    grouped,
    percent_above,
    write_pages,
)

ROW = ["instance", "n", "k"]
MEASURED = ["best", "mean", "sd", "evaluations", "status", "runs", "infeasible", "missing"]


def _key(algorithm: str, figure: str, origin: str) -> str:
    return f"{algorithm.replace('-', '_')}_{figure}_{origin}"


def _figures(algorithm: str, origin: str) -> list[Column]:
    return grouped(
        f"{algorithm.upper()}, {origin}",
        Column(_key(algorithm, "best", origin), "Best", WEIGHT),
        Column(_key(algorithm, "evaluations", origin), "Evaluations", COUNT),
    )


INSTANCE = grouped("Instance", *ROW_COLUMNS)
RIVALS = [column for rival in TABLE2_RIVALS for column in _figures(rival, "published")]
DEVIATION = Column("eanr_deviation_percent", "Best", CHANGE)
RATIO = Column("eanr_evaluations_ratio", "Evaluations", "x{:.2f}")
PAPERS_COLUMNS = (*INSTANCE, *_figures("eanr", "measured"), *RIVALS)
SPREAD_COLUMNS = (
    *INSTANCE,
    *_figures("eanr", "published"),
    *grouped(
        "EANR, measured",
        Column("eanr_best_measured", "Best", WEIGHT),
        Column("eanr_mean_measured", "Mean", WEIGHT),
        Column("eanr_sd_measured", "SD", WEIGHT),
    ),
    *grouped(
        "Measured against published",
        Column("eanr_lighter_percent", "Lighter runs", "{:.0f}%"),
        DEVIATION,
        RATIO,
    ),
)
CSV_COLUMNS = (
    *INSTANCE,
    *_figures("eanr", "measured"),
    *_figures("eanr", "published"),
    DEVIATION,
    RATIO,
    *_figures("eanp", "measured"),
    *RIVALS,
    *(Column(_key(name, "status", "measured"), "Runs") for name in ("eanr", "eanp")),
)


def write(plan: Plan, runs: Path, stem: Path) -> None:
    """Write both tables on one page. The second one's CSV has "-spread" after the stem."""
    rows = _rows(runs_with(runs, "instance", table2_bounds()))
    title = "Table 2: best weight and mean number of evaluations"
    papers = Table(title, rows, PAPERS_COLUMNS, [*_notes(rows), *departures(plan, runs)])
    spread = Table("Our EANR beside the published one", rows, SPREAD_COLUMNS, _spread_notes(rows))
    write_pages(stem, [papers, spread])
    write_csv(Table(title, rows, CSV_COLUMNS).values(), stem.with_suffix(".csv"))
    write_csv(spread.values(), stem.with_name(f"{stem.name}-spread.csv"))


def _rows(runs: pd.DataFrame) -> pd.DataFrame:
    measured, printed = summarize(runs), read_published("table2")
    rows = printed[[*ROW, "number"]].drop_duplicates().merge(measured[ROW].drop_duplicates())
    for algorithm in ("eanr", "eanp"):
        rows = _beside(rows, measured, algorithm, "measured", MEASURED)
    for algorithm in ("eanr", *TABLE2_RIVALS):
        rows = _beside(rows, printed, algorithm, "published", ["best", "evaluations"])
    own = runs.merge(printed[printed["algorithm"] == "eanr"], on=[*ROW, "algorithm"])
    lighter = (own["weight"] < own["best"]).groupby(own["instance"]).mean()
    is_complete = rows["eanr_missing_measured"] == 0
    return rows.assign(
        eanr_lighter_percent=100 * rows["instance"].map(lighter).where(is_complete),
        eanr_deviation_percent=percent_above(
            rows["eanr_best_measured"], rows["eanr_best_published"]
        ),
        eanr_evaluations_ratio=rows["eanr_evaluations_measured"]
        / rows["eanr_evaluations_published"],
    )


def _beside(
    rows: pd.DataFrame, figures: pd.DataFrame, algorithm: str, origin: str, names: list[str]
) -> pd.DataFrame:
    own = figures.loc[figures["algorithm"] == algorithm, ROW + names]
    renamed = {name: _key(algorithm, name, origin) for name in names}
    return rows.merge(own.rename(columns=renamed), how="left", on=ROW)


def _notes(rows: pd.DataFrame) -> list[str]:
    if rows.empty:
        return ["This configuration covers no row of Table 2; see the summary table."]
    runs = rows["eanr_runs_measured"].max()
    count = "" if pd.isna(runs) else f", with {runs:.0f} runs a row"
    return [
        f"Measured: by this study{count}. Published: as printed by {PAPER}, who took the rivals' "
        "figures from Singh and Gupta (2007).",
        "The rivals' published evaluations are probably not on the scale of EANR's. The target "
        "rivals counts all of them alike.",
        *_faults(rows),
    ]


def _faults(rows: pd.DataFrame) -> list[str]:
    faults = [
        f"{name.upper()} on {row['instance']}: {row[f'{name}_status_measured']}"
        for row in rows.to_dict("records")
        for name in ("eanr", "eanp")
        if row[f"{name}_infeasible_measured"] + row[f"{name}_missing_measured"] > 0
    ]
    return [f"Not every run gave a tree. Runs of {'; '.join(faults)}."] if faults else []


def _spread_notes(rows: pd.DataFrame) -> list[str]:
    deviation, ratio = rows["eanr_deviation_percent"].dropna(), rows["eanr_evaluations_ratio"]
    if deviation.empty:
        return []
    notes = [
        "SD is the standard deviation of our runs' weights, and lighter runs is the share of them "
        "below the published best. The paper gives no number of runs. If it printed a single run, "
        "about half of ours should be lighter, and our best should be lighter on most rows.",
        f"Over {len(deviation)} rows, our best lies {deviation.min():+.1f}% to "
        f"{deviation.max():+.1f}% from the published one, with a median of "
        f"{deviation.median():+.1f}%.",
    ]
    if rows["eanr_lighter_percent"].notna().all():
        notes[-1] += (
            f" {rows['eanr_lighter_percent'].mean():.0f}% of our runs are lighter, and they take "
            f"{ratio.min():.2f} to {ratio.max():.2f} times the published evaluations."
        )
    return notes
