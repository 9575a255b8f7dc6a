"""Readers and writers."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from bdmst.errors import InputError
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
) -> Instance:
    """Read an instance. docs/input.md describes the formats and how they are told apart.

    Args:
        source: A built-in name such as "estein1000-3", a path, a NumPy array, a DataFrame, a SciPy
            sparse matrix or a NetworkX graph.
        instance: Which of several in one file, counted from 1.
        metric: The distance between points, such as "manhattan" or "haversine".
        format: "points", "matrix", "edges" or "tsplib", if it cannot be detected.
        columns: The role of each column, such as "x=East,y=North,name=1".
        encoding: The file's encoding, if it is not Unicode or Windows-1252.
        decimal: "." or ",", if the numbers leave it open.
    """
    options = Options(instance, metric, format, columns, encoding, decimal)
    if isinstance(source, str) and (built_in := estein.parse_name(source)):
        options.chosen_instance(1)
        loaded = estein.estein(*built_in)
        return replace(loaded, metric=metric_named(metric)) if metric else loaded
    # The readers are imported late: the study's jobs on built-in instances never need them.
    if isinstance(source, str | os.PathLike):
        from bdmst.formats.reading.files import read_file

        loaded = read_file(Path(source), options)
    else:
        from bdmst.formats.reading.kinds.objects import read_object

        loaded = source if isinstance(source, Instance) else read_object(source, options)
    if metric is not None and loaded.metric != metric_named(metric):
        raise InputError(f"the metric {metric} needs points, but this instance gives its weights")
    return loaded
