"""The reader of Reinelt's TSPLIB format, with its rounding rules and its nine matrix layouts."""

import re
import string
from dataclasses import dataclass, field

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.weights import from_weight_matrix
from bdmst.formats.reading.table_parsing.number_blocks import Block, read_numbers
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.instance import Instance
from bdmst.problem.metrics import metric_named
from bdmst.problem.validation import MAX_MATRIX_NODES, check_size

KEYWORD = re.compile(r"\s*([A-Za-z_]+)\s*(?::(.*))?")

# Each EDGE_WEIGHT_TYPE maps to its metric and its number of coordinates.
METRICS = {
    "EUC_2D": ("tsplib-euc", 2),
    "EUC_3D": ("tsplib-euc", 3),
    "EXACT_2D": ("euclidean", 2),
    "EXACT_3D": ("euclidean", 3),
    "MAN_2D": ("tsplib-man", 2),
    "MAN_3D": ("tsplib-man", 3),
    "MAX_2D": ("tsplib-max", 2),
    "MAX_3D": ("tsplib-max", 3),
    "CEIL_2D": ("tsplib-ceil", 2),
    "ATT": ("tsplib-att", 2),
    "GEO": ("tsplib-geo", 2),
}
# Each layout maps to the triangle that it fills row by row, and its offset from the diagonal.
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
class Contents:
    """A TSPLIB file's "KEYWORD: value" settings and its sections of data, by keyword."""

    settings: dict[str, str] = field(default_factory=dict)
    sections: dict[str, Sheet] = field(default_factory=dict)

    def setting(self, name: str) -> str:
        """Return the first word of a setting in upper case, and refuse a file that lacks it."""
        if not self.settings.get(name):
            raise InputError(f"the TSPLIB keyword {name} is missing")
        return self.settings[name].split()[0].upper()

    def section(self, name: str) -> Sheet:
        """Return the rows of a section, and refuse a file in which it is missing or empty."""
        if not self.sections.get(name):
            raise InputError(f"{name} is missing or empty: the file is truncated")
        return self.sections[name]


def read(data: bytes, context: Context) -> Instance:
    """Read the points or the explicit weights of a TSPLIB file."""
    contents = _split(Sheet.from_text(data, None))
    if not is_whole(dimension := contents.setting("DIMENSION")):
        raise InputError(f"DIMENSION must be a whole number, not {dimension!r}")
    check_size(int(dimension))
    if contents.sections.get("EDGE_DATA_SECTION"):
        raise InputError("EDGE_DATA_SECTION is not supported; give a sparse graph as an edge list")
    kind = contents.setting("EDGE_WEIGHT_TYPE")
    if kind not in (*METRICS, "EXPLICIT"):
        raise unknown_name("EDGE_WEIGHT_TYPE", kind, [*METRICS, "EXPLICIT"])
    used = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    context.ignore(name for name in contents.sections if name != used)
    if kind == "EXPLICIT":
        return _read_matrix(contents, contents.section(used), int(dimension), context)
    return _read_points(contents.section(used), int(dimension), context, *METRICS[kind])


def _split(sheet: Sheet) -> Contents:
    sheet = sheet[~sheet.starting_with("#")]
    lettered = np.flatnonzero(sheet.starting_with(string.ascii_letters))
    check_size(len(lettered), what="lines of text")
    keywords = [(row, KEYWORD.fullmatch(sheet.line(row))) for row in lettered.tolist()]
    found = [
        (row, match[1].upper(), match[2])
        for row, match in keywords
        if match and (match[2] is not None or match[1].upper().endswith(("_SECTION", "EOF")))
    ]
    contents, stops = Contents(), [*(row for row, _, _ in found[1:]), len(sheet)]
    for (row, name, value), stop in zip(found, stops, strict=False):
        if name == "EOF":
            break
        if name.endswith("_SECTION"):
            contents.sections[name] = sheet[row + 1 : stop]
        else:
            contents.settings[name] = (value or "").strip()
    return contents


def _check_count(what: str, found: int, expected: int, rows: Sheet) -> None:
    if found != expected:
        cause = "the file is truncated" if found < expected else "DIMENSION is too small"
        raise InputError(
            f"{rows.location(-1)}: expected {expected:,} {what}, found {found:,}: {cause}"
        )


def _read_points(rows: Sheet, n: int, context: Context, metric: str, axes: int) -> Instance:
    _check_count("nodes", len(rows), n, rows)
    numbers = rows.texts(0)
    for row in np.flatnonzero((rows.widths != 1 + axes) | ~np.array([*map(is_whole, numbers)]))[:1]:
        raise InputError(f"{rows.location(row)}: expected a node's number and {axes} coordinates")
    points = Table([], rows, context.options.decimal).numbers(range(1, 1 + axes))
    wanted = context.options.metric or metric
    if metric == "tsplib-geo" and wanted.lower() == "haversine":
        points = metric_named(metric).degrees(points)
    return Instance.from_points(points, wanted, labels=list(map(int, numbers)))


def _read_matrix(contents: Contents, rows: Sheet, n: int, context: Context) -> Instance:
    check_size(n, MAX_MATRIX_NODES, "nodes in a weight matrix")
    layout = contents.setting("EDGE_WEIGHT_FORMAT")
    if layout not in ("FULL_MATRIX", *TRIANGLES):
        raise unknown_name("EDGE_WEIGHT_FORMAT", layout, ["FULL_MATRIX", *TRIANGLES])
    count = n * n if layout == "FULL_MATRIX" else n * (n + 1) // 2 - n * abs(TRIANGLES[layout][1])
    _check_count("weights", int(rows.widths.sum()), count, rows)
    [weights] = read_numbers([Block.whole(rows)], context.options.decimal)
    if layout == "FULL_MATRIX":
        matrix = weights.reshape(n, n)
    else:
        indices, offset = TRIANGLES[layout]
        first, second = indices(n, offset)
        matrix = np.zeros((n, n))
        matrix[first, second] = matrix[second, first] = weights
    return from_weight_matrix(matrix, range(1, n + 1), context, zeros_are_weights=True)
