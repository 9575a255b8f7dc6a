"""Reinelt's TSPLIB format, with its rounding rules and every symmetric matrix layout."""

import re
from dataclasses import dataclass, field

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.formats.reading.cells.numbers import is_whole, parse_numbers
from bdmst.formats.reading.cells.sheet import Row
from bdmst.formats.reading.cells.table import Table
from bdmst.formats.reading.options import Options
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_MATRIX_NODES, check_size

SIGNATURE = re.compile(
    r"^\s*(DIMENSION\s*:|EDGE_WEIGHT_TYPE|NODE_COORD_SECTION|EDGE_WEIGHT_SECTION)",
    re.IGNORECASE | re.MULTILINE,
)
KEYWORD = re.compile(r"\s*([A-Za-z_]+)\s*(?::(.*))?")

METRICS = {
    "EUC_2D": ("tsplib-euc", 2),
    "EUC_3D": ("tsplib-euc", 3),
    "MAN_2D": ("tsplib-man", 2),
    "MAN_3D": ("tsplib-man", 3),
    "MAX_2D": ("tsplib-max", 2),
    "MAX_3D": ("tsplib-max", 3),
    "CEIL_2D": ("tsplib-ceil", 2),
    "ATT": ("tsplib-att", 2),
    "GEO": ("tsplib-geo", 2),
}
# The triangle that a layout fills row by row, and how far it keeps from the diagonal.
# Listing one triangle by column is listing the other by row.
TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


@dataclass
class Parts:
    settings: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[Row]] = field(default_factory=dict)

    def setting(self, name: str) -> str:
        if not self.settings.get(name):
            raise InputError(f"the TSPLIB keyword {name} is missing")
        return self.settings[name].split()[0].upper()

    def section(self, name: str) -> list[Row]:
        if not self.sections.get(name):
            raise InputError(f"{name} is missing or empty: the file is truncated")
        return self.sections[name]


def is_tsplib(text: str) -> bool:
    return bool(SIGNATURE.search(text[:10_000]))


def read_tsplib(text: str, options: Options) -> Instance:
    parts = _split(text)
    if not is_whole(dimension := parts.setting("DIMENSION")):
        raise InputError(f"DIMENSION must be a whole number, not {dimension!r}")
    check_size(int(dimension))
    if parts.sections.get("EDGE_DATA_SECTION"):
        raise InputError("EDGE_DATA_SECTION is not supported; give a sparse graph as an edge list")
    kind = parts.setting("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        return _read_matrix(parts, int(dimension), options)
    if kind not in METRICS:
        raise unknown_name("EDGE_WEIGHT_TYPE", kind, [*METRICS, "EXPLICIT"])
    return _read_points(parts, int(dimension), options, *METRICS[kind])


def _split(text: str) -> Parts:
    parts, section = Parts(), None
    for number, line in enumerate(text.split("\n"), 1):
        keyword = KEYWORD.fullmatch(line)
        name = keyword[1].upper() if keyword else ""
        if name == "EOF":
            break
        if name.endswith("_SECTION"):
            section = parts.sections.setdefault(name, [])
        elif keyword and keyword[2] is not None:
            parts.settings[name] = keyword[2].strip()
        elif section is not None and line.strip() and not line.lstrip().startswith("#"):
            section.append(Row(number, line.split()))
    return parts


def _check_count(what: str, found: int, expected: int, last: Row) -> None:
    if found != expected:
        cause = "the file is truncated" if found < expected else "DIMENSION is too small"
        raise InputError(
            f"line {last.line}: expected {expected:,} {what}, found {found:,}: {cause}"
        )


def _read_points(parts: Parts, n: int, options: Options, metric: str, axes: int) -> Instance:
    rows = parts.section("NODE_COORD_SECTION")
    _check_count("nodes", len(rows), n, rows[-1])
    for row in rows:
        if len(row.cells) != 1 + axes or not is_whole(row.cells[0]):
            raise InputError(f"line {row.line}: expected a node's number and {axes} coordinates")
    points = Table([], rows, None, options.decimal).numbers(range(1, 1 + axes))
    labels = [int(row.cells[0]) for row in rows]
    return Instance.from_points(points, options.metric or metric, labels=labels)


def _read_matrix(parts: Parts, n: int, options: Options) -> Instance:
    check_size(n, MAX_MATRIX_NODES, "nodes in a weight matrix")
    layout, rows = parts.setting("EDGE_WEIGHT_FORMAT"), parts.section("EDGE_WEIGHT_SECTION")
    if layout not in ("FULL_MATRIX", *TRIANGLES):
        raise unknown_name("EDGE_WEIGHT_FORMAT", layout, ["FULL_MATRIX", *TRIANGLES])
    cells = [cell for row in rows for cell in row.cells]
    lines = np.repeat([row.line for row in rows], [len(row.cells) for row in rows])
    weights = parse_numbers(cells, lambda index: f"line {lines[index]}", None, options.decimal)
    if layout == "FULL_MATRIX":
        _check_count("weights", len(weights), n * n, rows[-1])
        matrix = weights.reshape(n, n)
    else:
        indices, offset = TRIANGLES[layout]
        _check_count("weights", len(weights), n * (n + 1) // 2 - n * abs(offset), rows[-1])
        first, second = indices(n, offset)
        matrix = np.zeros((n, n))
        matrix[first, second] = matrix[second, first] = weights
    return Instance.from_matrix(matrix, labels=range(1, n + 1))
