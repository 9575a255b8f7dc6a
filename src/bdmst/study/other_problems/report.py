"""The table and the figure of the experiment on other problems."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from bdmst.formats.writing import figures
from bdmst.study.other_problems.runs import EARLY_EVALUATIONS, OTHER_ENCODINGS, STARTS
from bdmst.study.planning.samples import OTHER_PROBLEM_NODES, OTHER_PROBLEMS
from bdmst.study.reporting.axes import MARKERS, image_paths, plain_log_ticks, shared_legend
from bdmst.study.reporting.claims.inference import Comparison, judge
from bdmst.study.reporting.frames import read_csv
from bdmst.study.reporting.tables import COUNT, Column, Table, grouped

TITLES = {
    "dense-demands": "Communication, dense demands",
    "clustered-demands": "Communication, clustered demands",
    "degree-constrained": "Degree at most 3",
}
DIFFERENCE = "shallow less uniform"
LABELS = dict(zip(STARTS, ("node-depth, shallow start", "node-depth, uniform start"), strict=True))
COLOURS = (figures.BLUE, figures.ORANGE, figures.GREEN, figures.PINK, figures.GREY, "black")
GAP = "{:.2f}"
COLUMNS = (
    Column("problem", "Problem"),
    Column("evaluations", "Evaluations", COUNT),
    Column("encoding", "Encoding"),
    Column("instances", "Instances", "{:d}"),
    Column("gap_percent", "Above the optimum, %", GAP),
    *grouped("95% interval", Column("low", "From", GAP), Column("high", "To", GAP)),
)
NOTE = (
    f"Measured on random instances of {OTHER_PROBLEM_NODES} nodes, with each instance's mean as "
    "one observation. "
    f'"{DIFFERENCE}" is the paired difference of {STARTS[0]} and {STARTS[1]}, in percentage '
    "points: it is negative where the shallow start is better. Each interval holds on its own. "
    "A tree that breaks the degree cap counts with its penalty."
)


def write(stem: Path) -> None:
    """Write the table of the gaps early and late in a run, and the figure of whole runs.

    The runs are in the folder `stem`.
    """
    table = pd.concat(read_csv(stem / f"{name}.csv") for name in OTHER_PROBLEMS)
    means = pd.DataFrame(_means(table))
    last = means["evaluations"].max()
    shown = means[means["evaluations"].isin([EARLY_EVALUATIONS, last])]
    Table("The paper's EA on two other problems", shown, COLUMNS, [NOTE]).write(stem)
    diameters = table.groupby("problem", sort=False)["optimal_diameter"].mean()
    with figures.drawing(12, 7, *image_paths(stem)) as figure:
        panels = figure.subplots(2, len(diameters), sharex=True, height_ratios=[3, 2])
        for (top, bottom), (problem, diameter) in zip(panels.T, diameters.items(), strict=True):
            top.set_title(f"{TITLES[str(problem)]}\nthe optimum's mean diameter is {diameter:.1f}")
            _draw(top, bottom, means[means["problem"] == problem])
        panels[0, 0].set_ylabel("Above the optimum, %\n(logarithmic beyond 1)")
        panels[1, 0].set_ylabel("Shallow less uniform start,\npercentage points")
        figure.suptitle(
            "Does a shallow start help where the optimum is a star? Measured, with 95% intervals"
        )
        shared_legend(figure, panels[0])


def _means(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for (problem, evaluations), own in table.groupby(["problem", "evaluations"], sort=False):
        gaps = 100 * own.pivot_table("gap", "instance", "encoding", sort=False)
        gaps[DIFFERENCE] = gaps[STARTS[0]] - gaps[STARTS[1]]
        for name in gaps:
            found = judge(Comparison(str(name), gaps[name]), family_size=1)
            keys = {"problem": problem, "evaluations": evaluations, "encoding": name}
            yield keys | {
                "instances": len(gaps),
                "gap_percent": gaps[name].mean(),
                "low": found.low,
                "high": found.high,
            }


def _draw(top: Axes, bottom: Axes, means: pd.DataFrame) -> None:
    for panel in (top, bottom):
        panel.set_xscale("log")
        panel.set_yscale("symlog", linthresh=1)
        panel.yaxis.set_major_formatter("{x:,.0f}")
        panel.axvline(EARLY_EVALUATIONS, color=figures.GREY, linestyle=":")
    for name, colour, marker in zip((*STARTS, *OTHER_ENCODINGS), COLOURS, MARKERS, strict=False):
        if len(own := means[means["encoding"] == name]):
            _draw_curve(top, own, color=colour, marker=marker, label=LABELS.get(name, name))
    _draw_curve(bottom, means[means["encoding"] == DIFFERENCE], color=figures.BLUE, marker="o")
    bottom.axhline(0, color="black", linewidth=0.8)
    plain_log_ticks(bottom.xaxis)
    bottom.set_xlabel('Evaluations; the dotted line is "early"')


def _draw_curve(panel: Axes, rows: pd.DataFrame, **style: Any) -> None:
    panel.plot(rows["evaluations"], rows["gap_percent"], markersize=3.5, **style)
    panel.fill_between(
        rows["evaluations"], rows["low"], rows["high"], color=style["color"], alpha=0.2, linewidth=0
    )
