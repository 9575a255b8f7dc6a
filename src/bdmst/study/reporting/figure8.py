"""The paper's Figure 8, for both operators: a population under mutation without selection."""

from pathlib import Path

import pandas as pd

from bdmst.formats.writing.figures import BLUE, GREY, drawing
from bdmst.study.reporting.axes import image_paths, shared_legend
from bdmst.study.reporting.frames import read_csv
from bdmst.study.running.bias import MEASURE_NAMES

SHOWN = ("depth", "diameter", "mst_distance", "star_distance")


def write(walks: Path, stem: Path) -> None:
    """Draw the figure, with a row of panels for PAO and one for CAO."""
    means = read_csv(walks)
    draw_walks(means.assign(row=means["operator"].str.upper()), stem, row_height=2.2)


def draw_walks(means: pd.DataFrame, stem: Path, row_height: float) -> None:
    """Draw each measure against the iteration, in a row of panels for each value of `row`."""
    groups = means.groupby("row", sort=False)
    with drawing(12, 1.2 + row_height * len(groups), *image_paths(stem)) as figure:
        panels = figure.subplots(len(groups), len(SHOWN), sharex=True, sharey="col", squeeze=False)
        for row, (name, own) in zip(panels, groups, strict=True):
            by_iteration = own.groupby("iteration")
            row[0].set_ylabel(name, rotation=0, ha="right", va="center")
            for panel, measure in zip(row, SHOWN, strict=True):
                mean, sd = by_iteration[measure].mean(), by_iteration[measure].std()
                panel.plot(mean, color=BLUE, lw=1, label="Mean ± SD of the instances")
                panel.fill_between(mean.index, mean - sd, mean + sd, color=BLUE, alpha=0.2, lw=0)
                panel.axhline(mean.iloc[0], color=GREY, ls="--", lw=1, label="Before any mutation")
                panel.margins(y=0.25)
        for top, bottom, measure in zip(panels[0], panels[-1], SHOWN, strict=True):
            top.set_title(MEASURE_NAMES[measure])
            bottom.set_xlabel("Iteration")
        figure.suptitle(
            f"Population means under mutation alone, measured on {means['number'].nunique()} "
            f"instances with n = {means['n'].iloc[0]}"
        )
        shared_legend(figure, panels.flat, columns=3)
