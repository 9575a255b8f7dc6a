"""The search for the names of the nodes in a table that may be a weight matrix."""

import re

from bdmst.formats.reading.table_parsing.node_names import normalized
from bdmst.formats.reading.table_parsing.number_syntax import is_absent, is_number
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table

ZERO = re.compile(r"[-+]?[0.,]+([ed][-+]?[0-9]+)?", re.IGNORECASE)


def split_names(table: Table) -> tuple[list[str] | None, Sheet]:
    """Return the names in the first column, or None if it has none, and the rows of weights."""
    sheet, first = table.sheet, table.sheet.texts(0)
    if any(is_absent(text) or is_number(text) for text in first):
        return None, sheet
    return first, sheet.without_first_column()


def name_column(table: Table) -> int | None:
    """Return the column whose cells are mostly headings too, as in a named matrix, or None."""
    headings = {caseless(heading) for heading in table.headings if heading}
    if not 1 < len(table) < 2 * len(headings):
        return None
    for column in sorted({0, *set(range(table.width)) - set(table.kinds)}):
        if 2 * len(headings & set(map(caseless, table.sheet.texts(column)))) > len(table):
            return column
    return None


def is_zero(text: str) -> bool:
    """Tell whether the cell is 0 or absent, as a cell on a matrix's diagonal is."""
    return is_absent(text) or bool(ZERO.fullmatch(text))


def caseless(name: str) -> str:
    """Return the form of a name in which a row's name is matched with a column's."""
    return normalized(name).casefold()
