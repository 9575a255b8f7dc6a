"""The paper's Figure 9: tree weight against the diameter bound, with a column for each instance."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from scipy.special import stdtrit

from bdmst.formats.writing.figures import GREY, drawing
from bdmst.study.planning.grids import figure_groups
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.axes import (
    Styles,
    image_paths,
    legend_inches,
    plain_log_ticks,
    shared_legend,
    styles_of,
    wrapped,
)
from bdmst.study.reporting.cautions import changed_parameters
from bdmst.study.reporting.frames import read_csv, runs_with, summarize
from bdmst.study.reporting.tables import percent_above


def write(plan: Plan, runs: Path, optima: Path, stem: Path) -> None:
    """Draw the version of the figure that `stem` names, with any best trees in `optima`."""
    sources = figure_groups(plan)[stem.name]
    instances, bound = (
        [each.name for each in sources],
        "hop" if sources[0].counts_hops else "diameter",
    )
    searches = summarize(runs_with(runs, "instance", instances))
    styles = styles_of(entry.name for entry in plan.entries)
    # Bounds above n - 1 all give the same runs.
    searches = searches.sort_values(["n", "effective_k"], kind="stable")
    searches = searches.drop_duplicates(["instance", "effective_k", "algorithm"])
    searches = searches.merge(_read_optima(optima), how="left", on=["instance", "k"])
    rows: dict[str, Callable[[Axes, pd.DataFrame], None]] = {
        "Tree weight": partial(_draw_weights, styles=styles)
    }
    if searches["optimum"].notna().any():
        rows["Mean above the best tree, %"] = partial(_draw_distance, styles=styles)
    if {"eanr", "eanp"} <= set(searches["algorithm"]):
        rows["EANR above EANP, %"] = _draw_difference
    width, heights = max(7.0, 2.7 * len(instances)), [2, 1.2, 1.2][: len(rows)]
    legend = legend_inches([style["label"] for style in styles.values()], width)
    with drawing(width, 1 + legend + 1.7 * sum(heights), *image_paths(stem)) as figure:
        panels = figure.subplots(
            len(rows), len(instances), squeeze=False, sharex="col", height_ratios=heights
        )
        for column, (_, own) in zip(
            panels.T, searches.groupby("instance", sort=False), strict=True
        ):
            for panel, draw in zip(column, rows.values(), strict=True):
                draw(panel, own)
            _label(column[0], column[-1], own)
            column[-1].set_xlabel(f"{bound.capitalize()} bound k")
        for panel, label in zip(panels[:, 0], rows, strict=True):
            panel.set_ylabel(label)
        title = f"Weight against {bound} bound, measured: mean and range of the runs"
        figure.suptitle("\n".join([title, *changed_parameters(plan.entries)]), wrap=True)
        shared_legend(figure, panels.flat)


def _read_optima(path: Path) -> pd.DataFrame:
    columns = {"instance": "str", "k": "int", "weight": "float", "lower_bound": "float"}
    table = read_csv(path) if path.exists() else pd.DataFrame(columns=list(columns))
    return table[list(columns)].astype(columns).rename(columns={"weight": "optimum"})


def _draw_weights(panel: Axes, searches: pd.DataFrame, styles: Styles) -> None:
    for algorithm, own in searches.groupby("algorithm", sort=False):
        style = styles[algorithm]
        panel.plot(own["effective_k"], own["mean"], **style)
        panel.fill_between(
            own["effective_k"], own["best"], own["worst"], color=style["color"], alpha=0.2, lw=0
        )
        for k in own.loc[own["mean"].isna(), "effective_k"]:
            panel.axvline(k, color=style["color"], linestyle=":")
    if searches["mean"].isna().any():
        panel.plot([], [], ":", color=GREY, label="No mean: a run gave no tree")
    panel.axhline(searches["mst_weight"].iloc[0], color=GREY, linestyle="--", lw=1, label="MST")
    _draw_optima(panel, searches.dropna(subset="optimum").drop_duplicates("effective_k"))


def _draw_optima(panel: Axes, points: pd.DataFrame) -> None:
    """Draw the best trees, and shade the band down to the lower bounds, where the optimum lies."""
    bounds, weights = points["effective_k"], points["optimum"]
    panel.plot(bounds, weights, color="black", lw=1)
    panel.fill_between(bounds, points["lower_bound"], weights, color="black", alpha=0.3, lw=0)
    is_proven, gaps = points["lower_bound"] >= weights, 1 - points["lower_bound"] / weights
    kinds = (is_proven, "black", "Proven optimum"), (~is_proven, "white", "Best tree, unproven")
    for is_shown, face, label in kinds:
        if is_shown.any():
            panel.plot(bounds[is_shown], weights[is_shown], "kD", mfc=face, ms=4, label=label)
    if len(points) and not is_proven.all():
        note = f"Unproven trees are within\n{100 * gaps.max():.2g}% of the optimum"
        panel.text(0.98, 0.98, note, transform=panel.transAxes, ha="right", va="top", fontsize=8)


def _draw_distance(panel: Axes, searches: pd.DataFrame, styles: Styles) -> None:
    for algorithm, own in searches.groupby("algorithm", sort=False):
        above = percent_above(own["mean"], own["optimum"])
        panel.plot(own["effective_k"], above, **styles[algorithm])
    panel.axhline(0, color=GREY, lw=1)


def _draw_difference(panel: Axes, searches: pd.DataFrame) -> None:
    """Draw EANR's mean above EANP's, as their curves overlap too much to show which is lighter."""
    eanr, eanp = (
        searches[searches["algorithm"] == name].set_index("effective_k")
        for name in ("eanr", "eanp")
    )
    error = np.sqrt(eanr["sd"] ** 2 / eanr["runs"] + eanp["sd"] ** 2 / eanp["runs"])
    margin = stdtrit(eanr["runs"] + eanp["runs"] - 2, 0.975) * error
    panel.axhline(0, color=GREY, lw=1)
    panel.errorbar(
        eanr.index,
        100 * (eanr["mean"] / eanp["mean"] - 1),
        100 * margin / eanp["mean"],
        fmt="k.",
        lw=1,
        label="Difference of means, 95% interval",
    )


def _label(top: Axes, bottom: Axes, searches: pd.DataFrame) -> None:
    first = searches.iloc[0]
    top.set_title(f"{wrapped(first['instance'])}  (n = {first['n']})")
    if first["mst_weight"] > 0:
        top.set_yscale("log")
        plain_log_ticks(top.yaxis)
    bottom.set_xscale("log")
    ticks = _spaced(sorted(set(searches["effective_k"])))
    bottom.set_xticks(ticks, map(str, ticks))
    bottom.xaxis.set_minor_locator(NullLocator())


def _spaced(bounds: list[int]) -> list[int]:
    """Return the bounds whose labels do not touch on a logarithmic axis."""
    least_ratio = (bounds[-1] / max(bounds[0], 1)) ** 0.11
    kept = bounds[:1]
    for k in bounds[1:]:
        if k >= least_ratio * kept[-1]:
            kept.append(k)
    return kept
