"""The tables and figures of the target `rivals`, which reruns the paper's rival algorithms."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bdmst.formats.writing.figures import drawing
from bdmst.study.planning.grids import FIGURE9_INSTANCE
from bdmst.study.planning.plan import Plan
from bdmst.study.published import PAPER, SECOND_HAND, read_published
from bdmst.study.reporting.axes import (
    COLOURS,
    Styles,
    image_paths,
    plain_log_ticks,
    shared_legend,
    styles_of,
)
from bdmst.study.reporting.cautions import changed_parameters
from bdmst.study.reporting.frames import read_csv, summarize
from bdmst.study.reporting.tables import (
    CHANGE,
    COUNT,
    ROW_COLUMNS,
    WEIGHT,
    Column,
    Table,
    percent_above,
)

RECONSTRUCTED = "The rivals are reconstructions: docs/rivals.md lists what was assumed."
BEST_COLUMNS = (
    *ROW_COLUMNS,
    Column("algorithm", "Algorithm"),
    Column("status", "Runs"),
    Column("best_measured", "Best, measured", WEIGHT),
    Column("best_published", "Best, published", WEIGHT),
    Column("deviation_percent", "Deviation", CHANGE),
)
# The first trees of a search are many times heavier, and would flatten the rest of the curve.
CEILING_ABOVE_BEST = 1.6


def write_tables(plan: Plan, runs: Path, folder: Path) -> None:
    """Write the tables rivals, constructions and gruber into `folder`."""
    write_table(plan, runs, folder / "rivals")
    write_constructions(runs, folder / "constructions")
    write_gruber(runs, folder / "gruber")


def write_table(plan: Plan, runs: Path, stem: Path) -> None:
    """Write every algorithm's results beside those printed in the paper's Table 2."""
    printed = read_published("table2")
    rows = printed[["instance", "n", "k", "number"]].drop_duplicates()
    table = _beside(rows.merge(summarize(read_csv(runs))), printed, how="left")
    columns = (
        *BEST_COLUMNS,
        Column("mean", "Mean, measured", WEIGHT),
        Column("evaluations_measured", "Evaluations, measured", COUNT),
        Column("evaluations_published", "Evaluations, published", COUNT),
        Column("seconds", "Seconds a run, measured", "{:.2f}"),
    )
    notes = [
        f"Published: Table 2 of {PAPER}. A measured evaluation is one child; for a construction "
        "it is one start, for ir one exchange, for gruber-vns one descent and for gruber-aco one "
        "ant.",
        RECONSTRUCTED,
        *changed_parameters(map(plan.built_in, plan.settings["rivals"]["algorithms"])),
    ]
    Table("Table 2's rows, rerun with every algorithm", table, columns, notes).write(stem)


def write_constructions(runs: Path, stem: Path) -> None:
    """Write the greedy constructions' results beside those of Singh and Gupta (2007).

    The published figures are the best and mean of n starts. One of our runs makes n starts, so only
    the first run is used.
    """
    first = read_csv(runs).query("run == 1")
    means = first.reindex(columns=["instance", "algorithm", "mean_weight_of_starts"])
    measured = summarize(first).merge(means).assign(mean=lambda rows: rows["mean_weight_of_starts"])
    table = _beside(measured, read_published("heuristics"), how="inner")
    table["mean_deviation_percent"] = percent_above(table["mean_measured"], table["mean_published"])
    columns = (
        *BEST_COLUMNS,
        Column("mean_measured", "Mean, measured", WEIGHT),
        Column("mean_published", "Mean, published", WEIGHT),
        Column("mean_deviation_percent", "Deviation", CHANGE),
    )
    notes = [f"Published: Singh and Gupta (2007), {SECOND_HAND}.", RECONSTRUCTED]
    Table("Constructions: best and mean of n starts", table, columns, notes).write(stem)


def write_gruber(runs: Path, stem: Path) -> None:
    """Write the results of Gruber's three algorithms beside the best weight published for them."""
    published = read_published("records")
    published["best_published"] = published["best_published"].where(
        published["published_by"] == "gruber-2006"
    )
    measured = summarize(read_csv(runs)).rename(columns={"best": "best_measured"})
    table = published.merge(measured[measured["algorithm"].str.startswith("gruber-")])
    table["deviation_percent"] = percent_above(table["best_measured"], table["best_published"])
    columns = (
        *(c._replace(format="{:.3f}") if c.format == WEIGHT else c for c in BEST_COLUMNS),
        Column("mean", "Mean, measured", "{:.3f}"),
        Column("seconds", "Seconds a run, measured", "{:.1f}"),
    )
    notes = [
        f"Published: the best of all three in Gruber, van Hemert and Raidl (2006), {SECOND_HAND}.",
        RECONSTRUCTED,
    ]
    Table("Gruber's algorithms", table, columns, notes).write(stem)


def _beside(measured: pd.DataFrame, published: pd.DataFrame, how: str) -> pd.DataFrame:
    keys = ["instance", "n", "k", "algorithm", *(["number"] if "number" in measured else [])]
    table = measured.merge(published, how=how, on=keys, suffixes=("_measured", "_published"))
    return table.assign(
        deviation_percent=percent_above(table["best_measured"], table["best_published"])
    )


def write_convergence(traces: Path, effort: str, stem: Path) -> None:
    """Draw the best weight so far against `effort`, which is "evaluations" or "seconds".

    Each size has one panel, which shows instance 3 if that was run.
    """
    points = read_csv(traces)
    styles = styles_of(name for name in points["algorithm"] if name in COLOURS)
    shown = [
        min(
            set(own["instance"]), key=lambda name: (not name.endswith(f"-{FIGURE9_INSTANCE}"), name)
        )
        for _, own in points.groupby("n")
    ]
    with drawing(max(7.0, 2.8 * len(shown)), 4.4, *image_paths(stem)) as figure:
        panels = figure.subplots(1, max(1, len(shown)), squeeze=False)[0]
        for panel, name in zip(panels, shown, strict=False):
            _draw_convergence(panel, points[points["instance"] == name], effort, styles)
            panel.set(title=name, xlabel=effort.capitalize())
        panels[0].set_ylabel("Best weight so far")
        figure.suptitle(
            f"Weight against {effort}, measured: a line per run, with a marker where it stopped"
        )
        shared_legend(figure, panels)


def _draw_convergence(panel: Axes, points: pd.DataFrame, effort: str, styles: Styles) -> None:
    lightest = points["weight"].min()
    points = points[points["algorithm"].isin(styles) & (points[effort] > 0)]
    for (algorithm, _), run in points.groupby(["algorithm", "run"], sort=False):
        panel.plot(run[effort], run["weight"], markevery=[-1], lw=1, **styles[algorithm])
    panel.set_ylim(0.98 * lightest, CEILING_ABOVE_BEST * lightest)
    if not points.empty:
        panel.set_xscale("log")
        last = points[effort].max()
        panel.set_xlim(last / 5000, last * np.sqrt(2))
        plain_log_ticks(panel.xaxis)
