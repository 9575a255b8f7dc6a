"""The entry point for tables: find the data, detect the layout, and build the instance.

Text files, workbooks, DataFrames and lists in JSON all pass through here, so they follow the same
rules.
"""

from dataclasses import replace

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Evidence, decide
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.instance_building.edges import read_edges
from bdmst.formats.reading.instance_building.matrix import read_matrix, read_wrapped_matrix
from bdmst.formats.reading.instance_building.points import read_points
from bdmst.formats.reading.layout_detection.announced_sizes import Section, find_section
from bdmst.formats.reading.layout_detection.by_headings import named_alternatives
from bdmst.formats.reading.layout_detection.by_values import (
    MATRIX,
    matrix_alternatives,
    unnamed_alternatives,
)
from bdmst.formats.reading.layout_detection.header import find_table
from bdmst.formats.reading.layout_detection.layout import Layout
from bdmst.formats.reading.layout_detection.numeric_first_row import resolve_first_row
from bdmst.formats.reading.options import OPTIONAL_ROLES, means_no_column
from bdmst.formats.reading.table_parsing.headings import find_column, role_pairs_in
from bdmst.formats.reading.table_parsing.place_syntax import WKT_SHAPE
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.formats.reading.unsupported_formats import unsupported_format
from bdmst.problem.instance import Instance


def read_sheet(sheet: Sheet, context: Context) -> Instance:
    """Read an instance from cells whose header, titles and counts are yet to be found."""
    if section := find_section(sheet, context):
        return _read_section(section, context)
    context.options.chosen_instance(1)
    return read_table(resolve_first_row(find_table(sheet, context), context), context)


def read_table(table: Table, context: Context, nodes: int | None = None) -> Instance:
    """Read points, edges or a matrix from a table whose header is known.

    `nodes` is the number of nodes that the file announces, if it does.
    """
    layout = _layout(table, context, nodes)
    if layout.kind == "matrix":
        return read_matrix(table, context)
    table.check_widths()
    if layout.kind == "points":
        return read_points(table, layout.columns, context)
    return read_edges(table, layout.columns, context, nodes)


def _read_section(section: Section, context: Context) -> Instance:
    options = context.options
    is_large_matrix = section.is_matrix and section.size > 3 and options.format is None
    if section.is_matrix and (is_large_matrix or len(section.rows) != section.size):
        return read_wrapped_matrix(section.rows, section.size, context)
    if section.holds_edges or len(section.rows) != section.size:
        context.options = replace(options, format=options.format or "edges")
    return read_table(Table([], section.rows, options.decimal), context, section.size)


def _layout(table: Table, context: Context, nodes: int | None) -> Layout:
    """Return the layout that the options give, and detect what they leave open."""
    options = context.options
    if options.format == "matrix":
        return MATRIX
    given = {
        role: find_column(column, table.headings, table.width)
        for role, column in options.column_roles().items()
        if column is not None
        and not (role in OPTIONAL_ROLES and means_no_column(column, table.headings))
    }
    role_pairs = [*role_pairs_in(list(given)), *(["place"] if "place" in given else [])]
    if len(role_pairs) == 1:
        return Layout("edges" if "source" in given else "points", given)
    if options.gives_layout():
        raise InputError(
            "--columns must give x and y, or lat and lon, or place, or source and target"
        )
    layout = _detected_layout(table, context, nodes)
    return layout._replace(columns={**layout.columns, **given})


def _detected_layout(table: Table, context: Context, nodes: int | None) -> Layout:
    options = context.options
    if "weight" in options.column_roles():
        options = replace(options, format=options.format or "edges")
    named = [
        each for each in named_alternatives(table) if options.format in (None, each.value.kind)
    ]
    matrices = [] if options.format else list(matrix_alternatives(table, is_named=bool(named)))
    if any(alternative.evidence == Evidence.NAMED for alternative in matrices):
        return MATRIX
    if not named and not options.format and any(map(WKT_SHAPE.match, table.sample[-1])):
        raise unsupported_format(
            "a table of WKT lines or areas", "give points, or the ends of edges"
        )
    alternatives = [*matrices, *(named or unnamed_alternatives(table, options, nodes))]
    if not alternatives:
        raise _unknown_layout(table)
    return decide("the table", alternatives, context)


def _unknown_layout(table: Table) -> InputError:
    if not table.kinds:
        return InputError(
            "it is text with neither numbers nor pairs of linked names; "
            "docs/input.md lists the formats"
        )
    table.check_widths()
    rows, columns = format_count(len(table), "row"), format_count(len(table.kinds), "column")
    return InputError(
        f"cannot tell what {rows} with {columns} of numbers are. If they are a weight matrix, it "
        "is truncated; if points, name the coordinates, as in --columns x=2,y=3, or take them all "
        "with --format points"
    )
