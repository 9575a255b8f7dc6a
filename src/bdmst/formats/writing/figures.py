"""The look that all figures share, and saving them."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from bdmst.formats.writing.atomic import write_atomically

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
    """A figure, saved to each path in the format of its suffix."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(width, height))
        yield figure
        for path in paths:
            image, kind = io.BytesIO(), path.suffix[1:].lower()
            undated = {"CreationDate": None} if kind == "pdf" else None
            figure.savefig(image, format=kind, metadata=undated)
            write_atomically(path, image.getvalue())
