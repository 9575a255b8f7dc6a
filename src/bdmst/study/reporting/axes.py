"""The colours, markers, ticks and legends that the study's figures share."""

import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from bdmst.algorithms import algorithm_names
from bdmst.formats.writing import figures
from bdmst.formats.writing.escaping import on_one_line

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
PALETTE = (
    *(figures.BLUE, figures.ORANGE, figures.GREEN, figures.PINK, figures.RED, figures.SKY),
    *("black", "#332288", figures.GREY, "#999933", "#882255", "#8C510A"),
    *("#AA44CC", "#AAAAAA", "#225522"),
)
MARKERS, SPARE_MARKERS = "osD^v<>PX*hdp8", "+x1234"
LABEL_CHARACTERS = 36
# The room that a legend takes at the figures' size of type.
HANDLE_INCHES, CHARACTER_INCHES, LINE_INCHES = 0.7, 0.085, 0.22

Styles = dict[str, dict[str, Any]]


def image_paths(stem: Path) -> tuple[Path, Path]:
    """Return the paths of a figure's PNG and PDF files."""
    return stem.with_suffix(".png"), stem.with_suffix(".pdf")


def styles_of(algorithms: Iterable[str], capitals: bool = True) -> Styles:
    """Return the arguments to `plot` that tell these algorithms apart, by their names.

    A built-in algorithm has the same marker in every figure, and the same colour unless another has
    taken it. With `capitals` it is written as the paper writes it, unless that is another's name.
    """
    names, built_in = list(dict.fromkeys(algorithms)), algorithm_names()
    markers = {name: MARKERS[index % len(MARKERS)] for index, name in enumerate(built_in)}
    colours = _assigned(names, COLOURS, PALETTE)
    markers = _assigned(names, markers, MARKERS + SPARE_MARKERS)
    styles = {}
    for name in names:
        is_capital = capitals and name in built_in and name.upper() not in names
        label = wrapped(name.upper() if is_capital else name)
        styles[name] = {"color": colours[name], "marker": markers[name], "markersize": 4}
        # Matplotlib leaves a label that begins with an underscore out of the legend.
        styles[name]["label"] = f" {label}" if label.startswith("_") else label
    return styles


def _assigned(names: list[str], usual: Mapping[str, str], choices: Sequence[str]) -> dict[str, str]:
    """Give each name its usual choice if that is free, and otherwise the least used one."""
    given: dict[str, str] = {}
    for name in names:
        if name in usual and usual[name] not in given.values():
            given[name] = usual[name]
    for name in names:
        given.setdefault(name, min(choices, key=list(given.values()).count))
    return given


def wrapped(name: str) -> str:
    """Return a user's name in lines that are short enough for a legend or a panel's title."""
    return textwrap.fill(on_one_line(name), LABEL_CHARACTERS)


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


def shared_legend(
    figure: Figure, panels: Iterable[Axes], columns: int | None = None, order: Sequence[str] = ()
) -> None:
    """Put one legend below the figure, with each label of the panels once and `order`'s first.

    Unless `columns` is given, it has as many as fit.
    """
    entries: dict[str, Any] = dict.fromkeys(order)
    for panel in panels:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    columns = columns or _legend_columns(entries, figure.get_figwidth())
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def legend_inches(labels: Collection[str], width: float) -> float:
    """Return the height to allow for a `shared_legend` of these labels, in a figure this wide."""
    lines = sum(1 + label.count("\n") for label in labels)
    return LINE_INCHES * ceil(lines / _legend_columns(labels, width))


def _legend_columns(labels: Collection[str], width: float) -> int:
    """Return the most columns that fit, which Matplotlib fills one after the other."""
    lengths = [max(map(len, label.splitlines())) for label in labels]
    for columns in range(len(lengths), 1, -1):
        characters = sum(part.max() for part in np.array_split(lengths, columns))
        if HANDLE_INCHES * columns + CHARACTER_INCHES * characters <= width:
            return columns
    return 1
