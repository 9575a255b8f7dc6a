"""The paper's Figure 8, for both operators: a population under mutation without selection."""

from pathlib import Path

from bdmst.formats.writing.figures import BLUE, GREY, ORANGE, drawing
from bdmst.study.reporting.axes import image_paths, shared_legend
from bdmst.study.running.bias import MEASURE_NAMES
from bdmst.study.storing.tidy import read_csv

SHOWN = ("depth", "diameter", "mst_distance", "star_distance")
COLOURS = {"pao": BLUE, "cao": ORANGE}


def write(walks: Path, stem: Path) -> None:
    means = read_csv(walks)
    with drawing(12, 5.6, *image_paths(stem)) as figure:
        panels = figure.subplots(len(COLOURS), len(SHOWN), sharex=True, sharey="col")
        for row, (operator, colour) in zip(panels, COLOURS.items(), strict=True):
            by_iteration = means[means["operator"] == operator].groupby("iteration")
            row[0].set_ylabel(operator.upper(), fontsize=12)
            for panel, measure in zip(row, SHOWN, strict=True):
                mean, sd = by_iteration[measure].mean(), by_iteration[measure].std()
                panel.plot(mean, color=colour, lw=1, label=f"{operator.upper()}, mean ± SD")
                panel.fill_between(mean.index, mean - sd, mean + sd, color=colour, alpha=0.2, lw=0)
                panel.axhline(mean.iloc[0], color=GREY, ls="--", lw=1, label="Before any mutation")
                panel.margins(y=0.4)
        for top, bottom, measure in zip(*panels, SHOWN, strict=True):
            top.set_title(MEASURE_NAMES[measure])
            bottom.set_xlabel("Iteration")
        figure.suptitle(
            f"Population means under mutation alone, measured on {means['number'].nunique()} "
            f"instances with n = {means['n'].iloc[0]}"
        )
        shared_legend(figure, panels.flat, columns=3)
