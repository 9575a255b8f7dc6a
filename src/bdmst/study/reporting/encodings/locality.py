"""The locality of each encoding: how much of a tree one mutation changes, at each size."""

from math import ceil, inf
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bdmst.formats.writing.figures import BLUE, GREY, ORANGE, RED, SKY, drawing
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.axes import image_paths, shared_legend
from bdmst.study.reporting.encodings import read_samples
from bdmst.study.reporting.tables import Column, Table, grouped

KEYS = ["encoding", "n"]
SHARE = "{:.1f}%"
# Mutations are classed by the edges that they change. Each class has a column's key, a heading,
# the least and the most edges, and a colour.
CLASSES = {
    "none_percent": ("None", 0, 0, GREY),
    "one_percent": ("One", 1, 1, BLUE),
    "two_percent": ("Two", 2, 2, SKY),
    "three_to_ten_percent": ("3 to 10", 3, 10, ORANGE),
    "more_percent": ("More", 11, inf, RED),
}
COLUMNS = (
    Column("encoding", "Encoding"),
    Column("n", "n", "{:d}"),
    *grouped("Edges changed", *(Column(key, own[0], SHARE) for key, own in CLASSES.items())),
    *grouped(
        "Mean change", Column("edges", "Edges", "{:.2f}"), Column("depths", "Depths", "{:.1f}")
    ),
)
NOTE = (
    "Measured: one mutation of each of many initial genotypes. Depths are the nodes whose distance "
    "from node 0 changes."
)
PANELS_IN_A_ROW = 5


def changes(samples: Path, names: list[str]) -> pd.DataFrame:
    """Return what a mutation changes, with a row for each encoding and size.

    A row has the mean numbers of changed edges and depths, and the percentage of the mutations in
    each of `CLASSES`.
    """
    counts, rows = read_samples(samples, names, "locality"), []
    for keys, own in counts.groupby(KEYS, sort=False):
        row = dict(zip(KEYS, keys, strict=True))
        for unit, part in own.groupby("unit", sort=False):
            row[unit] = np.average(part["changed"], weights=part["mutations"])
        edges = own[own["unit"] == "edges"]
        for key, (_, least, most, _) in CLASSES.items():
            is_in = edges["changed"].between(least, most)
            row[key] = 100 * np.average(is_in, weights=edges["mutations"])
        rows.append(row)
    return pd.DataFrame(rows)


def write(plan: Plan, samples: Path, stem: Path) -> None:
    """Write the table of `changes`, and draw the shares of its classes as stacked bars."""
    names = list(plan.encodings)
    rows = changes(samples, names)
    Table("Locality: what one mutation changes", rows, COLUMNS, [NOTE]).write(stem)
    _write_figure(rows, stem)


def _write_figure(rows: pd.DataFrame, stem: Path) -> None:
    sizes, count = sorted(set(rows["n"])), rows["encoding"].nunique()
    across = min(count, PANELS_IN_A_ROW)
    down = ceil(count / across)
    with drawing(max(7.0, 2.6 * across), 1.2 + 2.3 * down, *image_paths(stem)) as figure:
        panels = figure.subplots(down, across, squeeze=False, sharey=True)
        for panel, (name, own) in zip(
            panels.flat, rows.groupby("encoding", sort=False), strict=False
        ):
            _draw_classes(panel, own, sizes)
            panel.set(title=name, xlabel="n")
        for panel in panels.flat[count:]:
            panel.set_axis_off()
        for panel in panels[:, 0]:
            panel.set_ylabel("Mutations, %")
        figure.suptitle("The edges that one mutation changes, measured")
        shared_legend(figure, panels.flat, columns=len(CLASSES))


def _draw_classes(panel: Axes, rows: pd.DataFrame, sizes: list[int]) -> None:
    places, below = list(map(sizes.index, rows["n"])), np.zeros(len(rows))
    for key, (heading, _, _, colour) in CLASSES.items():
        panel.bar(places, rows[key], bottom=below, color=colour, label=heading)
        below = below + rows[key].to_numpy()
    panel.set_xticks(range(len(sizes)), map(str, sizes), fontsize=8)
    panel.set(xlim=(-0.6, len(sizes) - 0.4), ylim=(0, 100))
    panel.grid(False)
