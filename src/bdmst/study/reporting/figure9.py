"""The paper's Figure 9: weight against bound, with a panel per instance."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from scipy import stats

from bdmst.formats.writing.figures import GREEN, GREY, drawing
from bdmst.study.reporting.axes import image_paths, plain_log_ticks, shared_legend, style_of
from bdmst.study.storing.tidy import read_csv, summarize


def write(runs: Path, records: Path, instances: list[str], stem: Path) -> None:
    """`records` need not exist."""
    jobs = summarize(read_csv(runs))
    # Bounds above n - 1 all give the same runs.
    jobs = jobs[jobs["instance"].isin(instances)].sort_values(["n", "effective_k"], kind="stable")
    jobs = jobs.drop_duplicates(["instance", "effective_k", "algorithm"])
    best = read_csv(records) if records.exists() else None
    rows = 2 if {"eanr", "eanp"} <= set(jobs["algorithm"]) else 1
    width = max(7.0, 2.7 * len(instances))
    with drawing(width, 2.4 + 2 * rows, *image_paths(stem)) as figure:
        panels = figure.subplots(
            rows, len(instances), squeeze=False, sharex="col", height_ratios=[2, 1][:rows]
        )
        for column, (name, own) in zip(panels.T, jobs.groupby("instance", sort=False), strict=True):
            _draw_weights(column[0], own)
            if best is not None:
                _draw_records(column[0], best[best["instance"] == name])
            if rows == 2:
                _draw_difference(column[1], own)
            _label(column[0], column[-1], own)
        panels[0, 0].set_ylabel("Tree weight")
        if rows == 2:
            panels[1, 0].set_ylabel("EANR above EANP, %")
        figure.suptitle("Weight against diameter bound, measured: mean and range of the runs")
        shared_legend(figure, panels.flat, columns=6 if width > 12 else 3)


def _draw_weights(panel: Axes, jobs: pd.DataFrame) -> None:
    for algorithm, own in jobs.groupby("algorithm", sort=False):
        style = style_of(algorithm)
        panel.plot(own["effective_k"], own["mean"], **style)
        panel.fill_between(
            own["effective_k"], own["best"], own["worst"], color=style["color"], alpha=0.2, lw=0
        )
        for job in own[own["mean"].isna()].itertuples():
            panel.axvline(
                job.effective_k,
                color=style["color"],
                linestyle=":",
                label=f"{style['label']}: runs infeasible or missing",
            )
    panel.axhline(jobs["mst_weight"].iloc[0], color=GREY, linestyle="--", lw=1, label="MST")


def _draw_records(panel: Axes, records: pd.DataFrame) -> None:
    for record in records.itertuples():
        panel.plot(record.k, record.weight, "*", color=GREEN, ms=9, label="Best tree (anneal)")
        panel.plot(record.k, record.lower_bound, "k_", ms=15, label="Proven lower bound")


def _draw_difference(panel: Axes, jobs: pd.DataFrame) -> None:
    """The two curves above overlap too much to show which is lighter."""
    eanr, eanp = (
        jobs[jobs["algorithm"] == name].set_index("effective_k") for name in ("eanr", "eanp")
    )
    error = np.sqrt(eanr["sd"] ** 2 / eanr["runs"] + eanp["sd"] ** 2 / eanp["runs"])
    margin = stats.t.ppf(0.975, eanr["runs"] + eanp["runs"] - 2) * error
    panel.axhline(0, color=GREY, lw=1)
    panel.errorbar(
        eanr.index,
        100 * (eanr["mean"] / eanp["mean"] - 1),
        100 * margin / eanp["mean"],
        fmt="k.",
        lw=1,
        label="Difference of means, 95% interval",
    )


def _label(top: Axes, bottom: Axes, jobs: pd.DataFrame) -> None:
    first = jobs.iloc[0]
    top.set_title(f"{first['instance']}  (n = {first['n']})")
    if first["mst_weight"] > 0:
        top.set_yscale("log")
        plain_log_ticks(top.yaxis)
    bottom.set_xscale("log")
    ticks = _spaced(sorted(set(jobs["effective_k"])))
    bottom.set_xticks(ticks, map(str, ticks))
    bottom.xaxis.set_minor_locator(NullLocator())
    bottom.set_xlabel("Diameter bound k")


def _spaced(bounds: list[int]) -> list[int]:
    """Those bounds whose labels do not touch on a logarithmic axis."""
    least_ratio = (bounds[-1] / max(bounds[0], 1)) ** 0.11
    kept = bounds[:1]
    for k in bounds[1:]:
        if k >= least_ratio * kept[-1]:
            kept.append(k)
    return kept
