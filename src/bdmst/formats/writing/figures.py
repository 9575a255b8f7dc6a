"""The colours and style that all figures share, and the saving of figures."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bdmst.arguments import of_type
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.destinations import PLOT_SUFFIXES, FileName, checked_destination

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, RED, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#666666",
)

STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "savefig.dpi": 130,
    "text.parse_math": False,  # a $ in a name is a dollar sign
}


@contextmanager
def drawing(width: float, height: float, *paths: Path) -> Iterator[Figure]:
    """Give a figure to draw on, and then save it to each path in the format of its suffix."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(width, height))
        yield figure
        for path in paths:
            _save(figure, path)
            figure.set_layout_engine("none")  # laying it out takes longer than drawing it


@contextmanager
def users_axes(
    width: float, height: float, path: FileName | None, given: Axes | None
) -> Iterator[Axes]:
    """Give the axes for a user's plot, and then save their figure if there is a path.

    With neither a path nor given axes, the figure belongs to pyplot, so that a notebook or
    `pyplot.show` displays it. A figure that only goes to a file stays out of pyplot, which would
    keep it in memory and may open a window.
    """
    destination = None if path is None else checked_destination(path, PLOT_SUFFIXES)
    of_type("ax", given, Axes | None, "Matplotlib axes")
    if given is not None:
        figure = given.figure.figure  # the first may be a subfigure
    elif destination is None:
        from matplotlib import pyplot

        # Leaving the style would undo the settings that a notebook makes at its first figure.
        figure = pyplot.figure(figsize=(width, height), layout="constrained")
    else:
        figure = Figure(figsize=(width, height), layout="constrained")
    with matplotlib.rc_context(STYLE):
        yield given or figure.subplots()
        if destination is not None:
            _save(figure, destination)


def rendered(figure: Figure, kind: str, dpi: int | None = None) -> bytes:
    """Return a figure as the bytes of a "png", "svg" or "pdf" file."""
    image = io.BytesIO()
    undated = {"CreationDate": None} if kind == "pdf" else None
    figure.savefig(image, format=kind, metadata=undated, dpi=dpi)
    return image.getvalue()


def _save(figure: Figure, path: Path) -> None:
    write_atomically(path, rendered(figure, path.suffix[1:].lower()))
