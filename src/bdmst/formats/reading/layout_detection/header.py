"""The division of a sheet's rows into titles, comments, a header and data.

The last rows show which columns hold values, which are numbers or places. The data starts below a
row of exact headings, or else at the first row that has values in those columns.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.layout_detection.multiword_cells import (
    join_multiword_names,
    multiword_headings,
)
from bdmst.formats.reading.table_parsing.headings import role_of, role_pairs_in, suggests_role_pair
from bdmst.formats.reading.table_parsing.number_blocks import OTHER
from bdmst.formats.reading.table_parsing.number_syntax import FORMULA_ERROR, is_absent, is_number
from bdmst.formats.reading.table_parsing.sheet import Sheet, cell
from bdmst.formats.reading.table_parsing.table import Rows, Table, column_kinds, is_value, last_rows

COMMENT_MARKS = ("#", "%", "//")
HEADER_MARKS = (*COMMENT_MARKS, "~")
TITLE_ROWS, PREAMBLE_ROWS = 50, 1000
SURE_COMMENT = re.compile(r"[#%]$|[#%] |//")


def find_table(sheet: Sheet, context: Context) -> Table:
    """Return the sheet's data and headings. Rows left out, other than comments, are reported."""
    marked = np.flatnonzero(sheet.starting_with("#%/")).tolist()
    sure_comments = [row for row in marked if SURE_COMMENT.match(sheet.cells(row)[0])]
    joined = join_multiword_names(sheet, marked)
    tail = last_rows(joined.without(sure_comments))
    value_columns = list(column_kinds(tail))
    comments = {
        *sure_comments,
        *(row for row in marked if _is_comment(joined.cells(row), value_columns)),
    }
    start = _data_start(joined, value_columns, tail, comments, context.options.header)
    data = joined[start:].without([row - start for row in sorted(comments) if row >= start])
    if not len(data):
        raise InputError("it has a header or a title, but no rows below")
    is_headed = start > 0 and context.options.header is not False
    headings = _headings(sheet, start - 1, data, value_columns, context) if is_headed else []
    skipped = [row for row in range(start - bool(headings)) if row not in comments]
    _report_skipped_rows(sheet, skipped, value_columns, suggests_role_pair(headings), context)
    table = Table(headings, data, context.options.decimal)
    return _without_empty_margin(_without_repeated_header(table, context))


def _is_comment(row: Sequence[str], value_columns: Sequence[int]) -> bool:
    """Tell whether the row is a comment. A row such as "#7,1.5,2.5" is a node named #7 instead."""
    is_marked = row[0].startswith(COMMENT_MARKS) and not FORMULA_ERROR.fullmatch(row[0])
    return is_marked and not _is_data(row, value_columns)


def _is_data(row: Sequence[str], value_columns: Sequence[int]) -> bool:
    return bool(value_columns) and all(is_value(cell(row, column)) for column in value_columns)


def _data_start(
    sheet: Sheet, value_columns: Sequence[int], tail: Rows, comments: set[int], header: bool | None
) -> int:
    """Return the index of the first row of data."""
    first = next((row for row in range(len(sheet)) if row not in comments), len(sheet))
    if header is False or first == len(sheet):
        return first
    if not value_columns and _has_header_over_names(sheet[first:]):
        return first + 1
    for index in range(min(first + TITLE_ROWS, len(sheet)) if value_columns else 0):
        row = sheet.cells(index)
        if role_pairs_in(list(map(role_of, row))) and not any(map(is_number, row)):
            return index + 1
    start = first
    if value_columns:
        rows = (row for row in range(first, len(sheet))[:PREAMBLE_ROWS] if row not in comments)
        start = next(
            (row for row in rows if _starts_data(sheet.cells(row), value_columns, tail)), first
        )
    return start + 1 if header and start == first else start


def _has_header_over_names(sheet: Sheet) -> bool:
    """Tell whether a table with no numbers starts with a header such as "site1, site2".

    It does not if those words recur below as nodes.
    """
    first = sheet.cells(0)
    return suggests_role_pair(first) and not any(
        set(first) & set(sheet[1:].texts(at)) for at in (0, 1)
    )


def _starts_data(row: Sequence[str], value_columns: Sequence[int], tail: Rows) -> bool:
    """Tell whether the row is data. A row with a faulty cell is, so that the fault is reported."""
    own = [cell(row, column) for column in value_columns]
    values = sum(map(is_value, own))
    words = sum(bool(text) and not is_value(text) for text in row)
    is_sentence = words > 1 and values < len(value_columns) and words > len(tail[-1]) - values
    lacks_values = any(own) and all(
        is_absent(each) or FORMULA_ERROR.fullmatch(each) for each in own
    )
    return lacks_values or (values > 0 and not is_sentence)


def _headings(
    sheet: Sheet, row: int, data: Sheet, value_columns: Sequence[int], context: Context
) -> list[str]:
    """Return the cells of the row above the data if it is a header, and otherwise an empty list."""
    first, *others = sheet.cells(row)
    width = int(data.widths[:TITLE_ROWS].max())
    cells = others if first in HEADER_MARKS and len(others) >= width else [first, *others]
    is_exact = bool(role_pairs_in(list(map(role_of, cells))))
    is_named = is_exact or (
        suggests_role_pair(cells) and len(cells) > max(value_columns, default=0)
    )
    if first.startswith(COMMENT_MARKS) and not (is_named and _comment_can_be_header(cells, width)):
        return []
    if sheet.separator is None and len(cells) > width and is_named:
        return multiword_headings(sheet, row, cells, width, context)
    has_empty_corner = not first  # A matrix's header has one, and its rows may be shorter than it.
    is_wide = sheet.separator is not None and len(cells) > max(value_columns, default=width)
    fits = len(cells) in (width, data.widths[0]) or len(cells) == len(value_columns) > 3
    is_header = is_named or fits or is_wide or has_empty_corner or context.options.header
    return ["" if text == "~" else text for text in cells] if is_header else []


def _comment_can_be_header(cells: Sequence[str], width: int) -> bool:
    """Tell a header behind a comment mark from a sentence that holds "from" and "to" by chance."""
    roles = list(map(role_of, cells))
    return len(cells) == width or (bool(role_pairs_in(roles)) and all(roles[:2]))


def _report_skipped_rows(
    sheet: Sheet,
    skipped: Sequence[int],
    value_columns: Sequence[int],
    is_named: bool,
    context: Context,
) -> None:
    """Report the rows above the table as ignored, with a note on the last that may be data.

    Above headings that are understood, only a row that looks like data gets that note.
    """
    context.ignore(map(sheet.location, skipped))
    doubtful = [row for row in skipped if not is_named or _is_data(sheet.cells(row), value_columns)]
    for row in doubtful[-1:]:
        text = " ".join(sheet.cells(row))[:40]
        context.note(
            f"{sheet.location(row)} ({text!r}) was left out as a title; "
            "--no-header reads every line as data"
        )


def _without_repeated_header(table: Table, context: Context) -> Table:
    """Remove copies of the header among the data, as in files that were joined end to end."""
    if not table.headings:
        return table
    may_repeat = table.sheet.widths == len(table.headings)
    if suggests_role_pair(table.headings):
        for column in table.numeric_columns[:1]:
            may_repeat &= table.block(column).plain.kinds == OTHER
    may_repeat &= table.sheet.starting_with(_initials(table.headings[0]))
    folded = [heading.casefold() for heading in table.headings]
    repeats = [
        row
        for row in np.flatnonzero(may_repeat).tolist()
        if [text.casefold() for text in table.sheet.cells(row)] == folded
    ]
    if not 0 < len(repeats) < len(table) or all(map(is_number, filter(None, folded))):
        return table
    context.ignore([f"{format_count(len(repeats), 'repeat')} of the header"])
    return replace(table, sheet=table.sheet.without(repeats))


def _initials(heading: str) -> str:
    return (heading[:1].lower() + heading[:1].upper()) or "\0"


def _without_empty_margin(table: Table) -> Table:
    """Remove empty columns on the left, as in a spreadsheet whose table starts in column B."""
    is_empty = not table.sheet.initials.any()
    while is_empty and not any(table.headings[:1]):
        table = replace(
            table, headings=table.headings[1:], sheet=table.sheet.without_first_column()
        )
        is_empty = not table.sampled(0) and not any(table.sheet.texts(0))
    return table
