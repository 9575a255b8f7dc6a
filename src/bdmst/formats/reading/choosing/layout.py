"""Decide whether a table holds points, a matrix or edges, and read it as that."""

from bdmst.errors import InputError
from bdmst.formats.reading.building.matrix import looks_like_matrix, read_matrix
from bdmst.formats.reading.building.points import read_edges, read_points
from bdmst.formats.reading.cells.headings import columns_by_heading, find_column, shapes_in
from bdmst.formats.reading.cells.numbers import is_whole
from bdmst.formats.reading.cells.table import Table
from bdmst.formats.reading.options import Options
from bdmst.problem.instance import Instance

AXES = ("x", "y", "z")
EDGE_ROLES = ("source", "target", "weight")


def read_table(table: Table, options: Options, node_count: int | None = None) -> Instance:
    """`node_count` is what the file announces, if it does."""
    if options.format == "matrix" or (
        options.format is None and not options.columns and looks_like_matrix(table)
    ):
        return read_matrix(table)
    columns = _given_columns(table, options) or _guessed_columns(table, options, node_count)
    table.check_widths()
    if "source" not in columns:
        return read_points(table, columns, options.metric, guess_names=not options.columns)
    if "weight" not in columns:
        others = [column for column in table.numeric_columns if column not in columns.values()]
        if len(others) != 1:
            raise InputError(
                "no column is clearly the edges' weight; "
                "name the three, as in --columns source=1,target=2,weight=3"
            )
        columns["weight"] = others[0]
    return read_edges(table, columns, node_count)


def _given_columns(table: Table, options: Options) -> dict[str, int]:
    roles = options.column_roles()
    if not roles:
        columns = columns_by_heading(table.headings)
        agrees = options.format in (None, "edges" if "source" in columns else "points")
        return columns if agrees else {}
    if len(shapes_in(list(roles))) != 1:
        raise InputError("--columns must give x and y, or lat and lon, or source and target")
    return {
        role: find_column(column, table.headings, table.width) for role, column in roles.items()
    }


def _guessed_columns(table: Table, options: Options, node_count: int | None) -> dict[str, int]:
    numeric, rows = table.numeric_columns, len(table.rows)
    could_be_edges = table.width == 3 and 2 in numeric
    if options.format == "edges" or (options.format is None and could_be_edges and numeric == [2]):
        return dict(zip(EDGE_ROLES, range(3), strict=True))
    has_counter = len(numeric) > 2 and _counts_rows(table.texts(numeric[0]))
    if options.format is None and could_be_edges and _holds_whole_numbers(table, 2):
        has_more_rows = node_count is not None and rows > node_count
        if has_more_rows or (_links_numbered_nodes(table) and not has_counter):
            return dict(zip(EDGE_ROLES, range(3), strict=True))
        if _links_numbered_nodes(table) or not has_counter:
            raise InputError(
                "three columns that start with whole numbers may be edges or points; "
                "say which with --format edges or --format points"
            )
    axes = numeric[1:] if has_counter else numeric
    # Under unknown headings a third column may as well be a population as a height.
    if len(axes) == 2 or (len(axes) == 3 and (options.format or not table.headings)):
        return dict(zip(AXES, axes, strict=False)) | ({"name": numeric[0]} if has_counter else {})
    table.check_widths()
    raise InputError(
        f"cannot tell what {rows} rows with {len(numeric)} columns of numbers are. If they are a "
        "weight matrix, it is truncated; if points, name the coordinates, as in --columns x=2,y=3"
    )


def _holds_whole_numbers(table: Table, columns: int) -> bool:
    return all(is_whole(row.cell(column)) for row in table.rows for column in range(columns))


def _counts_rows(cells: list[str]) -> bool:
    return len(cells) > 2 and any(
        cells == [str(number) for number in range(first, first + len(cells))] for first in (0, 1)
    )


def _links_numbered_nodes(table: Table) -> bool:
    """Distinct pairs of different nodes, numbered without gaps from 0 or 1."""
    pairs = {(int(row.cells[0]), int(row.cells[1])) for row in table.rows}
    nodes = {node for pair in pairs for node in pair}
    return (
        len(pairs) == len(table.rows)
        and all(a != b for a, b in pairs)
        and min(nodes) <= 1
        and max(nodes) - min(nodes) + 1 == len(nodes)
    )
