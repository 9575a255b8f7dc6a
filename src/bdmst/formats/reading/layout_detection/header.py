"""The division of a sheet's rows into titles, comments, a header and data.

The last rows show which columns hold values, which are numbers or places. The data starts below a
row with exact headings or with those that the user gave, or else where those columns begin to hold
values or to be blank.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.layout_detection.multiword_cells import (
    join_multiword_names,
    multiword_headings,
)
from bdmst.formats.reading.table_parsing.headings import (
    has_headings,
    role_of,
    role_pairs_in,
    suggests_role_pair,
)
from bdmst.formats.reading.table_parsing.number_blocks import OTHER
from bdmst.formats.reading.table_parsing.number_syntax import (
    FORMULA_ERROR,
    is_absent,
    is_number,
    is_whole,
)
from bdmst.formats.reading.table_parsing.separators import loose_cells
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
    start = _data_start(joined, value_columns, tail, comments, context)
    data = joined[start:].without([row - start for row in sorted(comments) if row >= start])
    if not len(data):
        raise InputError("it has a header or a title, but no rows below")
    is_headed = start > 0 and context.options.header is not False
    headings = _headings(sheet, start - 1, data, value_columns, context) if is_headed else []
    above = start - bool(headings or (is_headed and context.options.header))
    skipped = [row for row in range(above) if row not in comments]
    is_named = suggests_role_pair(headings) or bool(context.options.given_headings())
    _report_skipped_rows(sheet, skipped, value_columns, is_named, context)
    table = Table(headings, data, context.options.decimal)
    return _without_empty_margin(_without_repeated_header(table, context))


def is_marked_as_comment(row: Sequence[str]) -> bool:
    """Tell whether the row begins with a comment mark, and not with an error such as #REF!."""
    return row[0].startswith(COMMENT_MARKS) and not FORMULA_ERROR.fullmatch(row[0])


def is_title(sheet: Sheet, row: int) -> bool:
    """Tell whether a row has only words, and too few or too many of them to be data or a header."""
    is_wordy = not any(is_value(text) or is_absent(text) for text in loose_cells(sheet, row))
    return is_wordy and sheet.written_width(row) not in (sheet.widths[-1], sheet.written_width(-1))


def _is_comment(row: Sequence[str], value_columns: Sequence[int]) -> bool:
    """Tell whether the row is a comment. A row such as "#7,1.5,2.5" is a node named #7 instead."""
    return is_marked_as_comment(row) and not _is_data(row, value_columns)


def _is_data(row: Sequence[str], value_columns: Sequence[int]) -> bool:
    return bool(value_columns) and all(is_value(cell(row, column)) for column in value_columns)


def _data_start(
    sheet: Sheet, value_columns: Sequence[int], tail: Rows, comments: set[int], context: Context
) -> int:
    """Return the index of the first row of data."""
    options = context.options
    first = next((row for row in range(len(sheet)) if row not in comments), len(sheet))
    top = range(min(first + TITLE_ROWS, len(sheet)))
    if options.header is False or first == len(sheet):
        below = (row for row in top if row not in comments and not is_title(sheet, row))
        return next(below, first) if value_columns else first
    for index in top if (given := options.given_headings()) else ():
        if has_headings(sheet.cells(index), given):
            return index + 1
    if not value_columns:
        first = next((row for row in top if row not in comments and sheet.widths[row] > 1), first)
        return first + bool(options.header or _has_header_over_names(sheet[first:], context))
    for index in top:
        if _has_exact_headings(sheet.cells(index), value_columns):
            return index + 1
    rows = [row for row in range(first, len(sheet))[:PREAMBLE_ROWS] if row not in comments]
    start = next(
        (row for row in rows if _starts_data(sheet.cells(row), value_columns, tail)), first
    )
    if options.header and (start == first or _are_counts_under_title(sheet, start)):
        return start + 1
    return _above_unplaced_rows(sheet, rows[: rows.index(start) + 1], value_columns)


def _are_counts_under_title(sheet: Sheet, row: int) -> bool:
    """Tell whether a row has whole numbers unlike the next, and the row above is no header."""
    above, below = loose_cells(sheet, row - 1), sheet[row + 1 : row + 2].texts(0)
    is_header_above = sheet.written_width(row - 1) == sheet.usual_width() or suggests_role_pair(
        above
    )
    stands_out = all(map(is_whole, loose_cells(sheet, row))) and not any(map(is_whole, below))
    return stands_out and not is_header_above


def _has_exact_headings(row: Sequence[str], value_columns: Sequence[int]) -> bool:
    """Tell whether the row has headings such as x and y, and cannot be data with such names."""
    roles = list(map(role_of, row))
    return any(
        not any(map(is_number, row)) or all(roles.index(role) in value_columns for role in pair)
        for pair in role_pairs_in(roles)
    )


def _above_unplaced_rows(sheet: Sheet, rows: list[int], value_columns: Sequence[int]) -> int:
    """Return the row below the header, if those from there to the last of `rows` have no values.

    Such rows are sites without a position. With no header above them, they may be titles, and the
    last of `rows` is returned.
    """
    for above, below in reversed(list(pairwise(rows))):
        cells = sheet.cells(above)
        if any(filled := [cell(cells, column) for column in value_columns]):
            is_header = suggests_role_pair(cells) or (all(filled) and sheet.separator is not None)
            return below if is_header else rows[-1]
    return rows[-1]


def _has_header_over_names(sheet: Sheet, context: Context) -> bool:
    """Tell whether a table of linked names starts with a header such as "tx_site,rx_site".

    It does not if those words recur below as nodes. If they do not, then as an edge they would be
    cut off from all others.
    """
    first = sheet.cells(0)
    if any(set(first) & set(sheet[1:].texts(at)) for at in range(min(len(first), 3))):
        return False
    if suggests_role_pair(first):
        return True
    if len(sheet) < 2 or len(first) != sheet.widths[1]:
        return False
    header = Alternative(True, "a header", "--header", Evidence.GUESS)
    edge = Alternative(False, "an edge", "--no-header", Evidence.GUESS, is_default=True)
    alternatives = (
        [header, edge] if context.options.disconnected else [replace(header, is_default=True)]
    )
    return decide(sheet.location(0), alternatives, context)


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
    width = int(data.widths[:TITLE_ROWS].max())
    first, *others = _header_cells(sheet, row, data)
    cells = others if first in HEADER_MARKS and len(others) >= width else [first, *others]
    if len(cells) < width and all(map(is_whole, loose_cells(sheet, row))):
        return []  # These are counts.
    is_given = has_headings(cells, context.options.given_headings())
    is_exact = is_given or bool(role_pairs_in(list(map(role_of, cells))))
    is_named = is_exact or (
        suggests_role_pair(cells) and len(cells) > max(value_columns, default=0)
    )
    may_be_header = is_given or (is_named and _comment_can_be_header(cells, width))
    if first.startswith(COMMENT_MARKS) and not may_be_header:
        return []
    if sheet.separator is None and len(cells) > width and is_named:
        return multiword_headings(sheet, row, cells, Table([], data), context)
    has_empty_corner = not first  # A matrix's header has one, and its rows may be shorter than it.
    is_wide = sheet.separator is not None and len(cells) > max(value_columns, default=width)
    fits = len(cells) in (width, data.widths[0]) or len(cells) == len(value_columns) > 3
    is_header = is_named or fits or is_wide or has_empty_corner or context.options.header
    return ["" if text == "~" else text for text in cells] if is_header else []


def _header_cells(sheet: Sheet, row: int, data: Sheet) -> list[str]:
    """Return a possible header's cells, with the blank ones that stand above columns of data."""
    cells, width = sheet.cells(row), data.usual_width()
    if len(words := loose_cells(sheet, row)) == width > len(cells) and suggests_role_pair(words):
        return words
    if len(cells) == 1:  # A spreadsheet saves a title too with blank cells after it.
        return cells
    return cells + [""] * (min(sheet.written_width(row), width) - len(cells))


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
            f"{sheet.location(row)} ({text!r}) was left out as a title; a # before it confirms that"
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
