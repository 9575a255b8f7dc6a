"""The colours, markers, ticks and legends that the study's figures share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from bdmst.algorithms import algorithm_names
from bdmst.formats.writing import figures

COLOURS = {
    "eanr": figures.BLUE,
    "eanp": figures.ORANGE,
    "anneal": figures.GREEN,
    "jr-pea": figures.GREEN,
    "pea-i": figures.RED,
    "jr-esea": figures.PINK,
    "j-pea": figures.SKY,
    "j-rkea": figures.GREY,
    "gruber-vns": figures.ORANGE,
    "gruber-ea": "black",
    "gruber-aco": "#332288",
}
MARKERS = "osD^v<>PX*hdp8"


def image_paths(stem: Path) -> tuple[Path, Path]:
    """Return the paths of a figure's PNG and PDF files."""
    return stem.with_suffix(".png"), stem.with_suffix(".pdf")


def style_of(algorithm: str) -> dict[str, Any]:
    """Return the arguments to `plot` that make an algorithm look the same in every figure."""
    index = algorithm_names().index(algorithm)
    return {
        "color": COLOURS.get(algorithm, f"C{index}"),
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": 4,
        "label": algorithm.upper(),
    }


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with ordinary numbers, at a density that suits its range."""
    low, high = axis.get_view_interval()
    steps = (1, 1.5, 2, 3, 4, 5, 7) if high < 12 * low else (1, 2, 5) if high < 300 * low else (1,)
    axis.set_major_locator(MaxNLocator(5) if high < 2.5 * low else LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _short(value)))
    axis.set_minor_locator(NullLocator())


def _short(value: float) -> str:
    for unit, size in (("M", 1e6), ("k", 1e3)):
        if value >= size:
            return f"{value / size:g}{unit}"
    return f"{value:g}"


def shared_legend(figure: Figure, panels: Iterable[Axes], columns: int) -> None:
    """Put one legend below the figure, with each label of the panels once."""
    entries: dict[str, Any] = {}
    for panel in panels:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)
