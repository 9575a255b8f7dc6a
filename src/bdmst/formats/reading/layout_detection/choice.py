"""The choice of a table's layout: by the options, else by its headings, else by its values."""

from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.layout_detection.by_headings import named_alternatives
from bdmst.formats.reading.layout_detection.by_values import (
    MATRIX,
    matrix_alternatives,
    possible_axes,
    unnamed_alternatives,
)
from bdmst.formats.reading.layout_detection.foreign_formats import nearest_table
from bdmst.formats.reading.layout_detection.layout import BY_COLUMNS, Layout
from bdmst.formats.reading.layout_detection.name_column import with_likely_names
from bdmst.formats.reading.options import OPTIONAL_ROLES, PLACE_ROLES, Options, means_no_column
from bdmst.formats.reading.table_parsing.headings import find_column, role_pairs_in
from bdmst.formats.reading.table_parsing.matrix_names import is_zero, split_names
from bdmst.formats.reading.table_parsing.number_syntax import is_absent
from bdmst.formats.reading.table_parsing.sheet import cell
from bdmst.formats.reading.table_parsing.table import Table, is_value
from bdmst.formats.reading.unsupported_formats import unknown_format


def choose_layout(table: Table, context: Context, nodes: int | None = None) -> Layout:
    """Return the layout that the options give, and detect what they leave open.

    `nodes` is the number of nodes that the file announces, if it does.
    """
    options = context.options
    if options.format == "matrix":
        return MATRIX
    given = given_columns(table, options)
    if options.gives_layout():
        return _given_layout(table, given)
    alternatives = proposed_layouts(table, options, nodes)
    if not alternatives:
        raise _unknown_layout(table, options)
    if len(alternatives) > 1 or alternatives[0].evidence == Evidence.GUESS:
        alternatives = [_with_option(each, table, options) for each in alternatives]
    layout = decide("the table", alternatives, context)
    return layout._replace(columns={**layout.columns, **given})


def given_columns(table: Table, options: Options) -> dict[str, int]:
    """Return the index of each role's column that the user gave."""
    return {
        role: find_column(column, table.headings, table.width)
        for role, column in options.column_roles().items()
        if column is not None
        and not (role in OPTIONAL_ROLES and means_no_column(column, table.headings))
    }


def _given_layout(table: Table, given: dict[str, int]) -> Layout:
    if len(role_pairs_in(list(given))) + len(set(PLACE_ROLES) & set(given)) != 1:
        raise InputError(
            "--columns must give x and y, or lat and lon, or place, or source and target"
        )
    if table.kinds.get(given.get("place", -1)) == "shape":
        return Layout("shapes", given)
    return Layout("edges" if "source" in given else "points", given)


def proposed_layouts(
    table: Table, options: Options, nodes: int | None = None
) -> list[Alternative[Layout]]:
    """Return the layouts that fit the table and the option `format`. Names count before values."""
    if "weight" in options.column_roles() and "shape" not in table.kinds.values():
        options = replace(options, format=options.format or "edges")
    named = [
        each for each in named_alternatives(table) if options.format in (None, each.value.kind)
    ]
    matrices = [] if options.format else list(matrix_alternatives(table, is_named=bool(named)))
    if any(alternative.evidence == Evidence.NAMED for alternative in matrices):
        return matrices
    named = named or [
        Alternative(
            Layout("shapes", {"place": at}),
            f"shapes in {table.heading(at)}",
            BY_COLUMNS,
            Evidence.NAMED,
        )
        for at, kind in table.kinds.items()
        if kind == "shape"
    ]
    return [*matrices, *(named or unnamed_alternatives(table, options, nodes))]


def _with_option(
    alternative: Alternative[Layout], table: Table, options: Options
) -> Alternative[Layout]:
    if alternative.option != BY_COLUMNS:
        return alternative
    return replace(alternative, option=columns_option(alternative.value, table, options))


def columns_option(layout: Layout, table: Table, options: Options) -> str:
    """Return the option that chooses the layout, with the names that it would otherwise lose."""
    is_points = layout.kind == "points"
    columns = with_likely_names(table, layout.columns, options) if is_points else layout.columns
    given = options.column_roles()
    keys = {
        role: table.key(at)
        for role, at in columns.items()
        if role not in OPTIONAL_ROLES & given.keys()
    }
    return options.suggest_columns(**keys)


def _unknown_layout(table: Table, options: Options) -> InputError:
    if not table.kinds:
        finding = "it is text with neither numbers nor pairs of linked names"
        return unknown_format(finding, nearest_table(table.sheet))
    rows, axes = format_count(len(table), "row"), possible_axes(table)
    if _is_cut_matrix(table):
        return InputError(f"it begins like a weight matrix, but has only {rows}: it is truncated")
    finding = (
        f"it cannot tell what {rows} with {format_count(len(table.kinds), 'column')} of numbers are"
    )
    if table.headings:
        table.check_widths()
    are_numbers = all(
        is_value(text) or is_absent(text) for at in axes for text in table.sampled(at)
    )
    is_ragged = table.sheet.separator is None and np.ptp(table.sheet.widths)
    if min(len(axes), len(table)) < 2 or is_ragged or not are_numbers:
        return unknown_format(finding, nearest_table(table.sheet))
    example = columns_option(Layout("points", {"x": axes[0], "y": axes[1]}), table, options)
    return unknown_format(
        finding,
        f"if they are points, name the coordinates, as in {example}, or take them all with "
        f"--format points; otherwise {nearest_table(table.sheet)}",
    )


def _is_cut_matrix(table: Table) -> bool:
    rows = split_names(table)[1][:10].rows()
    has_diagonal = all(is_zero(cell(row, at)) for at, row in enumerate(rows))
    return 1 < len(table) < table.width and has_diagonal
