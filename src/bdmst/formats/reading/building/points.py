"""Tables with one point, or one edge, per row."""

import re
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.cells.headings import SYNONYMS, role_of
from bdmst.formats.reading.cells.numbers import is_whole
from bdmst.formats.reading.cells.table import Table
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

TOTAL = re.compile(r"(grand |sub)?total|sum|gesamt|somme", re.IGNORECASE)
NAME_WORDS = SYNONYMS["name"].split()


def read_points(
    table: Table, columns: Mapping[str, int], metric: str | None, guess_names: bool
) -> Instance:
    check_size(len(table.rows))
    roles = ("lat", "lon") if "lat" in columns else ("x", "y", "z")
    axes = [columns[role] for role in roles if role in columns]
    metric = metric or ("haversine" if "lat" in columns else "euclidean")
    if metric.lower() == "haversine" and table.headings and role_of(table.headings[axes[0]]) == "x":
        axes[:2] = axes[1::-1]  # on a map, x is the longitude
    points = table.numbers(axes)
    for row, axis in np.argwhere(~np.isfinite(points))[:1]:
        raise InputError(f"{table.place(row)}: a coordinate is {points[row, axis]}")
    _refuse_total_row(table, points)
    if "name" in columns:
        candidates = [columns["name"]]
    else:
        candidates = _name_columns(table, axes) if guess_names else []
    return Instance.from_points(points, metric, labels=_names(table, candidates))


def _refuse_total_row(table: Table, points: Floats) -> None:
    is_labelled = any(TOTAL.match(cell) for cell in table.rows[-1].cells)
    if is_labelled and np.allclose(points[:-1].sum(axis=0), points[-1], rtol=0.01):
        raise InputError(f"{table.place(len(points) - 1)} is a total, not a point; remove it")


def _name_columns(table: Table, axes: Sequence[int]) -> list[int]:
    """Columns headed like names, best first; failing those, the first column of text."""
    headed = [column for column, text in enumerate(table.headings) if role_of(text) == "name"]
    ranks = {word: rank for rank, word in enumerate(NAME_WORDS)}
    headed.sort(key=lambda column: ranks.get(table.headings[column].lower(), len(ranks)))
    texts = [
        column
        for column in range(table.width)
        if column not in (*axes, *table.numeric_columns) and any(table.texts(column))
    ]
    if table.headings:  # an unknown column may be a category rather than a name
        texts = [column for column in texts if _name_fault(table, column) is None]
    return [column for column in headed if any(table.texts(column))] or texts[:1]


def _names(table: Table, candidates: Sequence[int]) -> list[str] | None:
    for column in candidates:
        if _name_fault(table, column) is None:
            return table.texts(column)
    if candidates:
        raise InputError(
            f"{_name_fault(table, candidates[0])}; to do without names, give only the "
            "coordinates with --columns"
        )
    return None


def _name_fault(table: Table, column: int) -> str | None:
    first_rows: dict[str, int] = {}
    for row, name in enumerate(table.texts(column)):
        if not name:
            return f"{table.place(row)}: the name is missing"
        if first_rows.setdefault(name, row) != row:
            return (
                f"{table.place(row)}: the name {name!r} is on {table.place(first_rows[name])} too"
            )
    return None


def read_edges(table: Table, columns: Mapping[str, int], node_count: int | None) -> Instance:
    weights = table.numbers([columns["weight"]])[:, 0]
    for row in np.flatnonzero(~(weights >= 0) | np.isinf(weights))[:1]:
        raise InputError(
            f"{table.place(row)}: the weight is {weights[row]:g}, not a finite number from 0 up"
        )
    ends = [row.cell(columns[role]) for row in table.rows for role in ("source", "target")]
    if "" in ends:
        raise InputError(f"{table.place(ends.index('') // 2)}: a node is missing")
    labels = _nodes_of(ends)
    if node_count not in (None, len(labels)):
        raise InputError(
            f"it announces {node_count:,} nodes, but its edges name {len(labels):,}: "
            "it is truncated, or the graph is disconnected"
        )
    positions = {str(label): position for position, label in enumerate(labels)}
    pairs = np.reshape([positions[end] for end in ends], (-1, 2))
    return Instance.from_edges(len(labels), pairs, weights, labels=labels)


def _nodes_of(ends: Sequence[str]) -> Sequence[Hashable]:
    """Numbered nodes in ascending order; named ones in order of appearance."""
    names = list(dict.fromkeys(ends))
    if all(is_whole(name) and name == str(int(name)) for name in names):
        return sorted(map(int, names))
    return names
