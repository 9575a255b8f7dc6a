"""The report of which columns of a table were used."""

from collections.abc import Mapping

from bdmst.formats.reading.context import Context
from bdmst.formats.reading.table_parsing.sheet import cell
from bdmst.formats.reading.table_parsing.table import Table


def report_columns(table: Table, columns: Mapping[str, int], context: Context) -> None:
    """Report the heading used for each role, and each other column that is not empty as ignored."""
    context.columns |= {role: table.heading(column) for role, column in columns.items()}
    unused = sorted(set(range(table.width)) - set(columns.values()))
    context.ignore(
        table.heading(at) for at in unused if cell(table.headings, at) or table.sampled(at)
    )
