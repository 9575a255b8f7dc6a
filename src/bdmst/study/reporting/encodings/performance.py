"""How well the paper's EA does with each encoding, beside that encoding's bias and locality."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bdmst.encoding.catalogue import ALGORITHM_PREFIX
from bdmst.formats.writing.figures import BLUE, GREEN, GREY, ORANGE, PINK, RED, drawing
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.axes import MARKERS, image_paths, plain_log_ticks, shared_legend
from bdmst.study.reporting.encodings.bias import initial_trees
from bdmst.study.reporting.encodings.locality import changes
from bdmst.study.reporting.frames import read_csv
from bdmst.study.reporting.gaps import gap, lightest_of_row
from bdmst.study.reporting.tables import CHANGE, COUNT, Column, Table

COLUMNS = (
    Column("n", "n", "{:d}"),
    Column("k", "k", "{:d}"),
    Column("encoding", "Encoding"),
    Column("runs", "Runs", "{:d}"),
    Column("feasible_percent", "Feasible", "{:.0f}%"),
    Column("above_best_percent", "Above the best tree", CHANGE),
    Column("above_best_error", "Standard error", "{:.1f}%"),
    Column("evaluations", "Evaluations", COUNT),
    Column("seconds", "Seconds a run", "{:.2f}"),
)
NOTE = (
    "Measured on Table 2's rows. The distance is the mean of the feasible runs, each against the "
    "lightest tree that anneal or any encoding found for its row. An encoding is left out above "
    "its limit of size."
)
COLOURS = (ORANGE, GREEN, BLUE, PINK, RED)


def _results(runs: Path) -> pd.DataFrame:
    """Return one row for each size and encoding, with the best encoding of a size first."""
    table = read_csv(runs).astype({"weight": float, "algorithm": str})
    table = table.assign(
        encoding=table["algorithm"].str.removeprefix(ALGORITHM_PREFIX),
        above=100 * gap(table["weight"], lightest_of_row(table)),
        feasible=100.0 * table["weight"].notna(),
    )[table["algorithm"].str.startswith(ALGORITHM_PREFIX)]
    rows = table.groupby(["n", "k", "encoding"], as_index=False).agg(
        runs=("run", "size"),
        feasible_percent=("feasible", "mean"),
        above_best_percent=("above", "mean"),
        above_best_error=("above", "sem"),
        evaluations=("evaluations", "mean"),
        seconds=("seconds", "mean"),
    )
    return rows.sort_values(["n", "above_best_percent"], kind="stable")


def write(plan: Plan, runs: Path, samples: Path, stem: Path) -> None:
    """Write the table of the runs, and draw them beside each encoding's bias and locality."""
    names = list(plan.encodings)
    rows = _results(runs)
    title = "The paper's EA with each encoding, at equal evaluations"
    Table(title, rows, COLUMNS, [NOTE]).write(stem)
    _write_figure(rows, samples, names, stem)


def _write_figure(rows: pd.DataFrame, samples: Path, names: list[str], stem: Path) -> None:
    """Draw a row for each encoding, ranked at the largest of the sizes at which the most ran."""
    diameters = initial_trees(samples, names).query("measure == 'true_diameter'")
    n = _most_widely_measured(diameters)
    ranked = rows[rows["n"] == _most_widely_measured(rows)]["encoding"].tolist()
    order = list(dict.fromkeys([*ranked, *names]))
    with drawing(12, 2 + 0.33 * len(order), *image_paths(stem)) as figure:
        bias, locality, distance = figure.subplots(1, 3, sharey=True, width_ratios=[1, 1, 2])
        _draw_bars(bias, diameters[diameters["n"] == n], "mean", order)
        bias.set(title="Bias", xlabel=f"Diameter of an initial tree\nn = {n}")
        _draw_bars(locality, changes(samples, names).query("n == @n"), "edges", order)
        locality.set(title="Locality", xlabel=f"Edges that a mutation changes\nn = {n}")
        _draw_distances(distance, rows, order)
        distance.set(
            title="Performance", xlabel="Above the best tree, %\nhollow: some runs were infeasible"
        )
        bias.set_yticks(range(len(order)), order)
        bias.invert_yaxis()
        figure.suptitle("Does a bias to shallow trees help, and does locality? Measured means")
        if not rows.empty:
            shared_legend(figure, [distance], columns=5)


def _most_widely_measured(rows: pd.DataFrame) -> int:
    counts = rows.groupby("n")["encoding"].nunique()
    return int(max(counts.index[counts == counts.max()], default=0))


def _draw_bars(panel: Axes, rows: pd.DataFrame, column: str, order: list[str]) -> None:
    bars = panel.barh(list(map(order.index, rows["encoding"])), rows[column], color=GREY)
    panel.bar_label(bars, fmt=lambda value: f"{value:.{1 + (value < 10)}f}", padding=3)
    panel.margins(x=0.2)
    panel.grid(False)


def _draw_distances(panel: Axes, rows: pd.DataFrame, order: list[str]) -> None:
    sizes = rows.groupby(["n", "k"])
    for ((n, k), own), colour, marker in zip(sizes, cycle(COLOURS), MARKERS, strict=False):
        places, distances = list(map(order.index, own["encoding"])), own["above_best_percent"]
        faces = np.where(own["feasible_percent"] < 100, "white", colour)
        panel.scatter(distances, places, marker=marker, c=faces, edgecolors=colour, zorder=3)
        panel.plot([], [], marker, color=colour, label=f"n = {n}, k = {k}")
    if rows["above_best_percent"].min() > 0:
        panel.set_xscale("log")
        plain_log_ticks(panel.xaxis)
