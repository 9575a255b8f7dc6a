"""Input and output: `load`, the readers behind it in `reading`, and the writers in `writing`."""

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.options import Options
from bdmst.problem import estein
from bdmst.problem.instance import Instance
from bdmst.problem.metrics import metric_named


def load(
    source: Any,
    *,
    instance: int | None = None,
    metric: str | None = None,
    format: str | None = None,
    columns: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    zero: str | None = None,
    asymmetric: str | None = None,
    disconnected: bool = False,
) -> Instance:
    """Read an instance. docs/input.md describes the formats and how they are told apart.

    Args:
        source: A built-in name such as "estein1000-3", a path, a NumPy array, a DataFrame, a SciPy
            sparse matrix, a NetworkX graph, or a list of rows or of records.
        instance: Which of several in one file, counted from 1.
        metric: The distance between points, such as "manhattan" or "haversine".
        format: "points", "matrix", "edges" or "tsplib", if it cannot be detected.
        columns: The role of each column, such as "x=East,y=North,name=1".
        encoding: The file's encoding, if it is not Unicode or Windows-1252.
        decimal: "." or ",", if the numbers leave it open.
        sheet: A workbook's sheet, by its name or its number from 1.
        header: Whether the first row is a header, if the file leaves it open.
        zero: "edge" or "missing": what a weight of 0 means.
        asymmetric: "min", "max" or "mean": how to combine two directions that differ.
        disconnected: Whether to accept a graph of several parts, which needs a root in each.

    Where the input is ambiguous, this warns or raises `InputError`, and names
    the option that settles it. The instance's `origin` says what was used and what was ignored.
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
    )
    if isinstance(source, str) and (built_in := estein.parse_name(source)):
        options.chosen_instance(1)
        loaded = estein.estein(*built_in)
        return replace(loaded, metric=metric_named(metric)) if metric else loaded
    loaded = source if isinstance(source, Instance) else _read(source, Context(options))
    if metric is not None and loaded.metric != metric_named(metric):
        raise InputError(f"the metric {metric} needs points, but this instance gives its weights")
    return loaded


def _read(source: Any, context: Context) -> Instance:
    # The readers are imported late: the study's jobs on built-in instances never need them.
    if isinstance(source, str | os.PathLike):
        from bdmst.formats.reading.files import read_file

        path = Path(os.fsdecode(source))
        number = f" #{context.options.instance}" if context.options.instance else ""
        loaded = replace(read_file(path, context), name=path.name + number)
    else:
        from bdmst.formats.reading.python_objects.by_type import read_object

        loaded = read_object(source, context)
    for note in context.notes:
        warnings.warn(f"{loaded.name}: {note}", stacklevel=3)
    return replace(loaded, origin=context.origin())
