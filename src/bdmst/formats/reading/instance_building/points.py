"""Construction of an instance from a table with one point in each row."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.gis.coordinate_systems import Positions
from bdmst.formats.reading.instance_building.coordinates import read_positions
from bdmst.formats.reading.instance_building.unplaced_sites import (
    advise_on_unplaced,
    drop_unplaced,
)
from bdmst.formats.reading.instance_building.used_columns import report_columns
from bdmst.formats.reading.layout_detection.name_column import choose_names
from bdmst.formats.reading.site_columns import site_columns
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

TOTAL = re.compile(r"(grand |sub)?total|sum|gesamt|somme", re.IGNORECASE)


def read_points(table: Table, chosen: Mapping[str, int], context: Context) -> Instance:
    """Build the points whose positions, and perhaps names, are in the `chosen` columns.

    Points without names are labelled by their rows from 0, which rows that are dropped keep.
    """
    check_size(len(table))
    columns = dict(chosen)
    labels: Sequence[Hashable] | None = None
    if context.options.drop_unplaced:
        table, labels = drop_unplaced(table, columns, context)
    with advise_on_unplaced(table, chosen):
        table.check_widths(columns.values() if context.options.gives_layout() else ())
        points, metric, crs, is_mirrored = _finite_positions(table, columns, context)
    _refuse_total_row(table, points)
    if names := choose_names(table, columns, context):
        columns["name"], labels = names
    report_columns(table, columns, context)
    context.site_columns = site_columns(table.headings, table.sheet)
    try:
        instance = Instance.from_points(points, metric)
    except InputError:
        # Checking the names again is slow, so they are passed only to let the error name the node.
        instance = Instance.from_points(points, metric, labels=labels)
    instance = replace(instance, labels=tuple(labels)) if labels else instance
    sites = replace(instance, points=points[:, ::-1].copy()) if is_mirrored else None
    return replace(instance, crs=crs, sites=sites)


def _finite_positions(table: Table, columns: dict[str, int], context: Context) -> Positions:
    positions = read_positions(table, columns, context)
    if not np.isfinite(points := positions.points).all():
        row, axis = np.argwhere(~np.isfinite(points))[0]
        raise InputError(f"{table.sheet.location(row)}: a coordinate is {points[row, axis]}")
    return positions


def _refuse_total_row(table: Table, points: Floats) -> None:
    is_labelled = any(map(TOTAL.match, table.sample[-1]))
    if is_labelled and np.allclose(points[:-1].sum(axis=0), points[-1], rtol=0.01):
        raise InputError(
            f"{table.sheet.location(len(points) - 1)} is a total, not a point; remove it"
        )
