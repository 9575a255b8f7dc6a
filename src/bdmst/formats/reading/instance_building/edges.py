"""Construction of an instance from a table with one edge in each row."""

import re
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.instance_building.used_columns import report_columns
from bdmst.formats.reading.instance_building.weights import from_edge_list
from bdmst.formats.reading.layout_detection.weight_column import choose_weight
from bdmst.formats.reading.table_parsing.headings import role_of
from bdmst.formats.reading.table_parsing.node_names import edge_ends, note_lookalikes
from bdmst.formats.reading.table_parsing.number_blocks import read_with_gaps
from bdmst.formats.reading.table_parsing.number_syntax import FORMULA_ERROR
from bdmst.formats.reading.table_parsing.sheet import cell
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Edges, Floats
from bdmst.problem.instance import Instance

INDEX_HEADING = re.compile(r"\W*|Unnamed: 0|X|row|edge", re.IGNORECASE)


def read_edges(
    table: Table, chosen: Mapping[str, int], context: Context, nodes: int | None = None
) -> Instance:
    """Build the graph whose ends, and perhaps weights, are in the `chosen` columns.

    The weight column is detected unless the user gave it. If the file announces a number of
    `nodes`, the edges must name exactly that many.
    """
    columns = dict(chosen)
    labels, pairs = edge_ends(table, columns["source"], columns["target"])
    _refuse_missing_nodes(table, labels, pairs)
    if nodes not in (None, len(labels)):
        raise InputError(
            f"it announces {nodes:,} nodes, but its edges name {len(labels):,}: "
            "it is truncated, or the graph is disconnected"
        )
    if "weight" not in context.options.column_roles():
        columns |= _weight_column(table, columns, context)
    weights = edge_weights(table, columns.get("weight"), context)
    note_lookalikes(labels, context)
    report_columns(table, columns, context)
    return from_edge_list(labels, pairs, weights, context)


def _refuse_missing_nodes(table: Table, labels: Sequence[Hashable], pairs: Edges) -> None:
    for node, name in enumerate(labels if isinstance(labels[0], str) else ()):
        if not name or (str(name)[0] in "#E" and FORMULA_ERROR.fullmatch(str(name))):
            row = int(np.argmax((pairs == node).any(axis=1)))
            raise InputError(
                f"{table.sheet.location(row)}: a node is missing{name and f' ({name})'}"
            )


def edge_weights(table: Table, column: int | None, context: Context) -> Floats:
    """Return each row's weight: infinity where it is absent, and 1 if there is no column."""
    if column is None:
        return np.ones(len(table))
    weights, gaps = read_with_gaps(table.block(column), table.decimal)
    for row in np.flatnonzero(~(weights >= 0) | np.isinf(weights))[:1]:
        raise InputError(
            f"{table.sheet.location(row)}: the weight is {weights[row]:g}, "
            "not a finite number from 0 up"
        )
    if gaps.all():
        option = context.options.suggest_columns(weight=None)
        raise InputError(f"{table.heading(column)} holds no weights; with {option}, each is 1")
    if gaps.any():
        context.note(
            f"{format_count(int(gaps.sum()), 'edge')} without a weight counted as missing, "
            f"first on {table.sheet.location(int(gaps.argmax()))}"
        )
    return np.where(gaps, np.inf, weights)


def _weight_column(table: Table, used: Mapping[str, int], context: Context) -> dict[str, int]:
    headed = [at for at, heading in enumerate(table.headings) if role_of(heading) == "weight"]
    free = sorted({*table.numeric_columns, *headed} - set(used.values()))
    columns = {table.key(at): at for at in free if not _is_index(table, at)}
    headings = {key: table.heading(at) if table.headings else "" for key, at in columns.items()}
    key = choose_weight(headings, context, None if table.headings else "3")
    return {} if key is None else {"weight": columns[key]}


def _is_index(table: Table, column: int) -> bool:
    """Tell whether the column only numbers the rows, as in files written by pandas and R."""
    is_unnamed = INDEX_HEADING.fullmatch(cell(table.headings, column))
    return bool(table.headings and is_unnamed and table.counts_rows(column))
