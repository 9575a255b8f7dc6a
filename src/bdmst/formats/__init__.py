"""Input and output: `load`, the readers behind it in `reading`, and the writers in `writing`."""

import gc
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.options import Options
from bdmst.problem import estein
from bdmst.problem.instance import Instance, SourceFile
from bdmst.problem.metrics import metric_named


def load(
    source: Any,
    *,
    instance: int | None = None,
    metric: str | None = None,
    format: str | None = None,
    columns: str | Mapping[str, str | int | None] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    zero: str | None = None,
    asymmetric: str | None = None,
    disconnected: bool = False,
    separator: str | None = None,
    layer: str | int | None = None,
    crs: str | int | None = None,
    drop_unplaced: bool = False,
) -> Instance:
    """Read an instance from a file, a Python object or a built-in name.

    The format is recognized from the content, so most inputs need no option. An option states what
    the input leaves open. docs/input.md describes the formats and how they are told apart.

    Args:
        source: A path, a built-in name such as "estein1000-3", a NumPy array, a DataFrame, a SciPy
            sparse matrix, a NetworkX graph, or lists and dictionaries in the shape of any JSON that
            is read. An `Instance` is returned as it is.
        instance: Which of several instances in one file to read, counted from 1.
        metric: The distance between points: "euclidean", "manhattan", "chebyshev", "haversine", or
            one of TSPLIB's, such as "tsplib-euc". In a graph whose nodes have positions and whose
            edges have no weights, each edge then weighs the distance of its ends.
        format: What the input holds: "points", "matrix", "edges" or "tsplib".
        columns: The column for each role, as a mapping like `{"x": "East", "y": 2}` or a string
            like "x=East,y=2". The roles are name, x, y, z, lat, lon, place, lat_lon, lon_lat,
            source, target and weight. A column is a heading or a number from 1; for a graph, it is
            an attribute. In a mapping, a heading may hold any character, and an integer is a label
            if the source is a DataFrame with any integer labels. None (in a string, "none") for
            name or weight means that the nodes have no names, or that every edge weighs 1.
        encoding: The file's encoding, if it is not Unicode or Windows-1252.
        decimal: The decimal mark, "." or ",".
        sheet: The sheet of a workbook, by its name or its number from 1.
        header: True if the first row is a header or holds counts, and False if it is data.
        zero: What a weight of 0 means: "edge" for a free edge, or "missing" for no edge.
        asymmetric: How to combine two directions of an edge that differ: "min", "max" or "mean".
        disconnected: Whether to accept a graph of several parts. Solving it needs a root in each.
        separator: What separates a text's cells: "comma", "semicolon", "tab", "bar" or "space".
        layer: The layer of a GeoPackage or another map, by its name or its number from 1.
        crs: The coordinate system of the positions, such as "EPSG:25832" or just its number, in
            place of any that the input names. All but the most common need the extra bdmst[gis].
        drop_unplaced: Whether to leave out sites without a position. `origin.ignored` names them.

    Returns:
        The instance. If it was read from a file or an object, its `origin` says which columns were
        used and what was ignored, and holds the text of the warnings.

    Raises:
        InputError: If the source or an option has the wrong type or an unknown value, if the input
            cannot be read or is faulty or too large, or if it is ambiguous and has no default
            meaning. The message names the cause, and any option that would settle it.

    Warns:
        UserWarning: If the result rests on an assumption, as when an ambiguous input is given its
            default meaning, or the lightest of parallel edges is kept.
    """
    options = Options(
        instance,
        metric,
        format,
        columns,
        encoding,
        decimal,
        sheet,
        header,
        zero,
        asymmetric,
        disconnected,
        separator,
        layer,
        crs,
        drop_unplaced,
    )
    if isinstance(source, str) and (built_in := estein.parse_name(source)):
        Context(options).chosen_instance(1)
        loaded = estein.estein(*built_in)
        return replace(loaded, metric=metric_named(metric)) if metric else loaded
    with _collector_paused():
        loaded = source if isinstance(source, Instance) else _read(source, Context(options))
    if metric is not None and loaded.placed.metric != metric_named(metric):
        raise InputError(f"the metric {metric} needs points, but this instance gives its weights")
    return loaded


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would scan a file's many objects again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read(source: Any, context: Context) -> Instance:
    # The readers are imported late, so that using a built-in instance does not wait for them.
    if isinstance(source, str | os.PathLike):
        from bdmst.formats.reading.files import read_file

        path = Path(os.fsdecode(source))
        number = f" #{context.options.instance}" if context.options.instance else ""
        loaded = read_file(path, context)
        file = SourceFile(path.absolute(), None if loaded.points is None else context.site_columns)
        loaded = replace(loaded, name=path.name + number, file=file)
    else:
        from bdmst.formats.reading.python_objects.by_type import read_object

        loaded = read_object(source, context)
    for note in context.notes:
        warnings.warn(f"{loaded.name}: {note}", stacklevel=3)
    return replace(loaded, origin=context.origin())
