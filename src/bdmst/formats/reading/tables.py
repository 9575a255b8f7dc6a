"""The entry point for tables: find the data, choose the layout, and build the instance.

Text files, workbooks, DataFrames and lists in JSON all pass through here, so they follow the same
rules.
"""

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Evidence
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.edges import read_edges
from bdmst.formats.reading.instance_building.matrix import read_matrix, read_wrapped_matrix
from bdmst.formats.reading.instance_building.points import read_points
from bdmst.formats.reading.layout_detection.announced_sizes import Section, find_section
from bdmst.formats.reading.layout_detection.by_values import possible_axes
from bdmst.formats.reading.layout_detection.choice import choose_layout, proposed_layouts
from bdmst.formats.reading.layout_detection.foreign_formats import sections_called_unknown
from bdmst.formats.reading.layout_detection.header import find_table
from bdmst.formats.reading.layout_detection.numeric_first_row import resolve_first_row
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.table_parsing.headings import has_headings
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.instance import Instance


def read_sheet(sheet: Sheet, context: Context) -> Instance:
    """Read an instance from cells whose header, titles and counts are yet to be found."""
    if section := find_section(sheet, context):
        return _read_section(section, context)
    return read_table(resolve_first_row(find_table(sheet, context), context), context)


def read_table(table: Table, context: Context, nodes: int | None = None) -> Instance:
    """Read points, edges, shapes or a matrix from a table whose header is known.

    `nodes` is the number of nodes that the file announces, if it does.
    """
    with sections_called_unknown(table, context):
        layout = choose_layout(table, context, nodes)
        if layout.kind == "points":
            return read_points(table, layout.columns, context)
        if layout.kind == "edges":
            table.check_widths()
            return read_edges(table, layout.columns, context, nodes)
    if layout.kind == "matrix":
        return read_matrix(table, context)
    table.check_widths()
    # Shapes become features, whose attributes are a table again.
    from bdmst.formats.reading.gis.well_known_text import read_shapes

    return read_shapes(table, layout.columns["place"], context)


def _read_section(section: Section, context: Context) -> Instance:
    options = context.options
    may_be_matrix = section.is_matrix and options.format in (None, "matrix")
    is_square = len(section.rows) == section.size
    if may_be_matrix and not options.gives_layout() and (section.size > 3 or not is_square):
        return read_wrapped_matrix(section.rows, section.size, context)
    if section.holds_edges or not is_square:
        context.settle(format="edges")
    return read_table(Table([], section.rows, options.decimal), context, section.size)


def evidence_of_instance(cells: Sheet | Table, context: Context) -> Evidence | None:
    """Tell how strongly one of a file's tables looks like an instance, or None if not at all.

    The columns that the user gave count most. A single row, or a table under unknown headings, is
    only a guess.
    """
    try:
        table = cells if isinstance(cells, Table) else find_table(cells, Context(context.options))
        if len(table) > 1 and has_headings(table.headings, context.options.given_headings()):
            return Evidence.NAMED
        best = max((each.evidence for each in proposed_layouts(table, Options())), default=None)
    except InputError:
        return None
    if best is None:
        return Evidence.GUESS if len(possible_axes(table)) > 1 else None
    is_doubtful = len(table) < 2 or (table.headings and best < Evidence.NAMED)
    return Evidence.GUESS if is_doubtful else min(best, Evidence.SHAPE)
