"""The distinction between a table with a faulty row, and a text in some tool's own format.

A table has rows of one shape. Other formats have sections, whose rows differ in shape or are
divided by keywords. Such a file may be sound, so its refusal blames no line.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.table_parsing.headings import suggests_role_pair
from bdmst.formats.reading.table_parsing.number_syntax import is_number, is_whole
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table, is_value
from bdmst.formats.reading.unsupported_formats import (
    AS_GRAPH,
    AS_POINTS,
    AS_TABLE,
    MATRIX_TABLE,
    unknown_format,
)

# A table that someone edited may have this share of faulty rows.
MOST_FAULTY_SHARE = 0.2
EXAMINED_ROWS = 200


@contextmanager
def sections_called_unknown(table: Table, context: Context) -> Iterator[None]:
    """Replace an `InputError` in a text of sections, unless the user said that it is a table."""
    try:
        yield
    except InputError:
        is_described = context.options.gives_layout() or context.options.format == "points"
        if is_described or not _has_sections(table):
            raise
        finding = "it has several sections, and not one table"
        raise unknown_format(finding, nearest_table(table.sheet)) from None


def _has_sections(table: Table) -> bool:
    sheet = table.sheet
    if sheet.row_word != "line" or not np.ptp(sheet.widths):
        return False
    unusual = np.flatnonzero(sheet.widths != sheet.usual_width())
    examined = unusual[:EXAMINED_ROWS].tolist()
    # Between separators, a row may leave out the cells after the last column of values.
    least = max(table.kinds, default=1) + 1 if sheet.separator else sheet.usual_width()
    most = max(len(table.headings) if sheet.separator else 0, sheet.usual_written_width())
    odd = [row for row in examined if not min(least, most) <= sheet.written_width(row) <= most]
    keywords = [row for row in odd if _is_keyword(table, row)]
    odd_count = (len(odd) - len(keywords)) * len(unusual) / len(examined)
    has_two_shapes = odd_count > max(1, MOST_FAULTY_SHARE * len(sheet))
    if not sheet.scanner.data.endswith(b"\n") or is_number(sheet.cells(-1)[0]):
        keywords = [row for row in keywords if row < len(sheet) - 1]  # It may be a row cut short.
    # Under known headings, a lone word is a site without a position.
    return has_two_shapes or bool(keywords and not suggests_role_pair(table.headings))


def _is_keyword(table: Table, row: int) -> bool:
    cells = table.sheet.cells(row)
    return len(cells) == 1 or (bool(table.kinds) and not any(map(is_value, cells)))


def nearest_table(sheet: Sheet) -> str:
    """Describe the kind of table that the rows with most of the sheet's cells resemble."""
    if len(sheet) < 2:
        return AS_TABLE
    usual = np.bincount(sheet.widths, weights=sheet.widths).argmax()
    rows = sheet[sheet.widths == usual][:EXAMINED_ROWS].rows()
    columns = list(zip(*rows, strict=True))
    numbers = [column for column in columns if all(map(is_number, column))]
    keys = [set(each) for each in columns if each not in numbers or all(map(is_whole, each))]
    if len(numbers) == len(columns) > 3 or len(numbers) == len(columns) == 1:
        return f"{AS_POINTS}, or {MATRIX_TABLE}"
    if any(first & second for first, second in pairwise(keys)):
        return AS_GRAPH
    return AS_POINTS if len(numbers) > 1 else AS_TABLE


def unmatched_counts(counts: list[int], rows: Sheet) -> InputError:
    """Return the error for a file that opens with counts, and then has more than they announce."""
    opening = " and ".join(f"{count:,}" for count in counts)
    return unknown_format(
        f"it opens with {opening}, but what follows is not just so many points or edges, nor a "
        "matrix of that size",
        nearest_table(rows),
    )
