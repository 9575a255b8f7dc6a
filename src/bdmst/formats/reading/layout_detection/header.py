"""Which rows of a sheet are its header, its data, and neither."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Request, counted
from bdmst.formats.reading.layout_detection.multiword_cells import spaced_headings, with_whole_names
from bdmst.formats.reading.table_parsing.headings import names_a_shape, role_of, shapes_in
from bdmst.formats.reading.table_parsing.number_blocks import OTHER
from bdmst.formats.reading.table_parsing.number_syntax import is_absent, is_number
from bdmst.formats.reading.table_parsing.sheet import Sheet, cell
from bdmst.formats.reading.table_parsing.table import Rows, Table, column_kinds, is_value, last_rows

COMMENT_MARKS = ("#", "%", "//")
HEADER_MARKS = (*COMMENT_MARKS, "~")
TITLE_ROWS, PREAMBLE_ROWS = 50, 1000
REMARK = re.compile(r"[#%]$|[#%] |//")


def find_table(sheet: Sheet, request: Request) -> Table:
    """Every row that is left out, but for comments, goes into the request's account."""
    marked = np.flatnonzero(sheet.starting_with("#%/")).tolist()
    remarks = [row for row in marked if REMARK.match(sheet.cells(row)[0])]
    joined = with_whole_names(sheet, marked)
    tail = last_rows(joined.without(remarks))
    valued = list(column_kinds(tail))
    comments = {*remarks, *(row for row in marked if _is_comment(joined.cells(row), valued))}
    start = _data_start(joined, valued, tail, comments, request.options.header)
    data = joined[start:].without([row - start for row in sorted(comments) if row >= start])
    if not len(data):
        raise InputError("it has a header or a title, but no rows below")
    is_headed = start > 0 and request.options.header is not False
    headings = _headings(sheet, start - 1, data, valued, request) if is_headed else []
    skipped = [row for row in range(start - bool(headings)) if row not in comments]
    _account_for(sheet, skipped, valued, names_a_shape(headings), request)
    table = Table(headings, data, request.options.decimal)
    return _without_empty_margin(_without_repeated_header(table, request))


def _is_comment(row: Sequence[str], valued: Sequence[int]) -> bool:
    """A row such as "#7,1.5,2.5" is a node named #7."""
    return row[0].startswith(COMMENT_MARKS) and not _is_data(row, valued)


def _is_data(row: Sequence[str], valued: Sequence[int]) -> bool:
    return bool(valued) and all(is_value(cell(row, column)) for column in valued)


def _data_start(
    sheet: Sheet, valued: Sequence[int], tail: Rows, comments: set[int], header: bool | None
) -> int:
    first = next((row for row in range(len(sheet)) if row not in comments), len(sheet))
    if header is False or first == len(sheet):
        return first
    if not valued and _heads_names(sheet[first:]):
        return first + 1
    for index in range(min(first + TITLE_ROWS, len(sheet)) if valued else 0):
        row = sheet.cells(index)
        if shapes_in(list(map(role_of, row))) and not any(map(is_number, row)):
            return index + 1
    start = first
    if valued:
        rows = (row for row in range(first, len(sheet))[:PREAMBLE_ROWS] if row not in comments)
        start = next((row for row in rows if _opens_data(sheet.cells(row), valued, tail)), first)
    return start + 1 if header and start == first else start


def _heads_names(sheet: Sheet) -> bool:
    """With no numbers to tell them apart, "site1, site2" is a header unless those are nodes."""
    first = sheet.cells(0)
    return names_a_shape(first) and not any(set(first) & set(sheet[1:].texts(at)) for at in (0, 1))


def _opens_data(row: Sequence[str], valued: Sequence[int], tail: Rows) -> bool:
    """A row with a fault in it is data too, so that the fault is reported."""
    own = [cell(row, column) for column in valued]
    values = sum(map(is_value, own))
    words = sum(bool(text) and not is_value(text) for text in row)
    is_sentence = words > 1 and values < len(valued) and words > len(tail[-1]) - values
    lacks_values = any(own) and all(map(is_absent, own))
    return lacks_values or (values > 0 and not is_sentence)


def _headings(
    sheet: Sheet, row: int, data: Sheet, valued: Sequence[int], request: Request
) -> list[str]:
    first, *others = sheet.cells(row)
    width = int(data.widths[:TITLE_ROWS].max())
    cells = others if first in HEADER_MARKS and len(others) >= width else [first, *others]
    is_exact = bool(shapes_in(list(map(role_of, cells))))
    is_named = is_exact or (names_a_shape(cells) and len(cells) > max(valued, default=0))
    if first.startswith(COMMENT_MARKS) and not (is_named and _fits_comment(cells, width)):
        return []
    if sheet.separator is None and len(cells) > width and is_named:
        return spaced_headings(sheet, row, cells, width, request)
    has_empty_corner = not first  # of a matrix, whose rows may end early
    is_wide = sheet.separator is not None and len(cells) > max(valued, default=width)
    fits = len(cells) in (width, data.widths[0]) or len(cells) == len(valued) > 3
    is_header = is_named or fits or is_wide or has_empty_corner or request.options.header
    return ["" if text == "~" else text for text in cells] if is_header else []


def _fits_comment(cells: Sequence[str], width: int) -> bool:
    """A sentence in a comment may well hold "from" and "to"."""
    roles = list(map(role_of, cells))
    return len(cells) == width or (bool(shapes_in(roles)) and all(roles[:2]))


def _account_for(
    sheet: Sheet, skipped: Sequence[int], valued: Sequence[int], is_named: bool, request: Request
) -> None:
    """Above headings that are understood, a line is a title unless it looks like data."""
    request.ignore(map(sheet.place, skipped))
    doubtful = [row for row in skipped if not is_named or _is_data(sheet.cells(row), valued)]
    for row in doubtful[-1:]:
        text = " ".join(sheet.cells(row))[:40]
        request.note(
            f"{sheet.place(row)} ({text!r}) was left out as a title; "
            "--no-header reads every line as data"
        )


def _without_repeated_header(table: Table, request: Request) -> Table:
    """Files joined end to end repeat their header."""
    if not table.headings:
        return table
    suspects = table.sheet.widths == len(table.headings)
    if names_a_shape(table.headings):
        for column in table.numeric_columns[:1]:
            suspects &= table.block(column).plain.kinds == OTHER
    suspects &= table.sheet.starting_with(_initials(table.headings[0]))
    folded = [heading.casefold() for heading in table.headings]
    repeats = [
        row
        for row in np.flatnonzero(suspects).tolist()
        if [text.casefold() for text in table.sheet.cells(row)] == folded
    ]
    if not 0 < len(repeats) < len(table) or all(map(is_number, filter(None, folded))):
        return table
    request.ignore([f"{counted(len(repeats), 'repeat')} of the header"])
    return replace(table, sheet=table.sheet.without(repeats))


def _initials(heading: str) -> str:
    return (heading[:1].lower() + heading[:1].upper()) or "\0"


def _without_empty_margin(table: Table) -> Table:
    """Spreadsheets often start in column B."""
    is_empty = not table.sheet.initials.any()
    while is_empty and not any(table.headings[:1]):
        table = replace(table, headings=table.headings[1:], sheet=table.sheet.indented())
        is_empty = not table.sampled(0) and not any(table.sheet.texts(0))
    return table
