"""Detection of files that announce their size before the data, as OR-Library's do.

A section is a line with the number of nodes n, and then its rows. Several sections follow a line
with their number. A single one may instead open with "n k", "n m" or "n m k", where m counts the
edges and k is a bound on the diameter.
"""

import re
from typing import NamedTuple

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.layout_detection.edge_evidence import links_numbered_nodes, node_count
from bdmst.formats.reading.layout_detection.foreign_formats import unmatched_counts
from bdmst.formats.reading.layout_detection.header import is_marked_as_comment, is_title
from bdmst.formats.reading.table_parsing.number_syntax import is_number, is_whole
from bdmst.formats.reading.table_parsing.separators import loose_cells
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.validation import check_size

ANNOUNCEMENT = re.compile(r"(?:n\s*[=:]\s*)?([0-9]{1,30})", re.IGNORECASE)
NOTE_ROWS = 50


class Section(NamedTuple):
    """The rows of one instance, with the number of nodes announced and where that was done."""

    location: str
    size: int
    rows: Sheet
    holds_edges: bool = False

    @property
    def is_matrix(self) -> bool:
        """Whether the section is a matrix of size * size cells, however lines break them."""
        widths = self.rows.widths
        is_square = not self.holds_edges and int(widths.sum()) == self.size**2
        return is_square and (len(widths) == self.size or widths[0] != 3)


def find_section(sheet: Sheet, context: Context) -> Section | None:
    """Return the section of the chosen instance, or None if the sheet announces no size."""
    marked = np.flatnonzero(sheet.starting_with("#%/")).tolist()
    sheet = sheet.without([row for row in marked if is_marked_as_comment(sheet.cells(row))])
    if context.options.header is False or context.options.given_headings() or not len(sheet):
        return None
    start = _first_announcement(sheet)
    if start is None:
        rows = range(min(len(sheet), NOTE_ROWS))
        start = next((row for row in rows if not is_title(sheet, row)), 0)
        section = _section_after_counts(sheet[start:], context)
        context.ignore(map(sheet.location, range(start if section else 0)))
        return section
    context.ignore(map(sheet.location, range(start)))
    sections = _instance_sections(_split_sections(sheet[start:]), context)
    for section in sections:
        _check_complete(section)
    return sections[context.chosen_instance(len(sections))]


def _announced_size(sheet: Sheet, row: int) -> int | None:
    match = sheet.widths[row] <= 3 and ANNOUNCEMENT.fullmatch(" ".join(sheet.cells(row)))
    return int(match[1]) if match else None


def _first_announcement(sheet: Sheet) -> int | None:
    """Return the first row with a lone size that comes after no data and before numbers."""
    for row in range(min(len(sheet), NOTE_ROWS)):
        if sheet.separator and sheet.widths[row] >= max(sheet.widths[-1], 3):
            break  # The table has begun, and a lone number in it is a row with blank cells.
        if _announced_size(sheet, row):
            follows_note = row == 0 or not all(map(is_number, sheet.cells(row - 1)))
            following = sheet[row + 1 : row + 2].rows()
            if follows_note and all(any(map(is_number, cells)) for cells in following):
                return row
    return None


def _split_sections(sheet: Sheet) -> list[Section]:
    cells_before = np.cumsum(sheet.widths, dtype=np.int32) - sheet.widths
    possible_starts = np.flatnonzero((sheet.widths == 1) | sheet.starting_with("nN"))
    check_size(len(possible_starts), what="lines with a single number or name")
    starts: list[tuple[int, int]] = []
    for row in possible_starts.tolist():
        if (size := _announced_size(sheet, row)) is None:
            continue
        opening, n = starts[-1] if starts else (row, 0)
        # The last weight of a wrapped matrix may stand alone on its line.
        if n <= 3 or cells_before[row] - cells_before[opening + 1] + 1 != n * n:
            starts.append((row, size))
    stops = [*(row for row, _ in starts[1:]), len(sheet)]
    return [
        Section(sheet.location(row), size, sheet[row + 1 : stop])
        for (row, size), stop in zip(starts, stops, strict=True)
    ]


def _instance_sections(sections: list[Section], context: Context) -> list[Section]:
    """Return the sections that are instances, without the line that counts them."""
    first, *others = sections
    if not others:
        return sections
    if len(first.rows):
        if len(others) == 1 and not len(others[0].rows) and len(first.rows) < first.size:
            return [first]  # The lone number is what is left of a row.
        raise unmatched_counts([first.size], first.rows)
    if first.size == len(others):
        return others
    if len(others) == 1 and (
        own := _section_matching([first.size, others[0].size], others[0].rows)
    ):
        _report_ignored_bound(own, [first.size, others[0].size], context)
        return [own._replace(location=first.location)]
    if first.size < len(others) or not all(map(_is_complete, others[:-1])):
        raise unmatched_counts([first.size, others[0].size], others[0].rows)
    raise InputError(
        f"{first.location} announces {first.size:,} instances, but {len(others)} follow: "
        "the file is truncated or damaged"
    )


def _section_after_counts(sheet: Sheet, context: Context) -> Section | None:
    """Return the section after a first row of two or three counts, or None if that row is data."""
    words = loose_cells(sheet, 0)
    if len(sheet) < 2 or len(words) not in (2, 3) or not all(map(is_whole, words)):
        return None
    counts, rest, location = list(map(int, words)), sheet[1:], sheet.location(0)
    section = _section_matching(counts, rest)
    # A row with another separator than the rest cannot be data.
    is_like_data = sheet.widths[0] == rest.widths[0]
    is_edge_list = not is_like_data and (rest.widths[: min(counts[1], len(rest) - 1)] == 3).all()
    is_edge_list &= not context.options.header and counts[1] > 0
    has_sequel = (
        is_edge_list
        and len(rest) > counts[1]
        and (rest.widths[counts[1]] != 3 or _are_edges(rest[: counts[1]], counts[0]))
    )
    if is_edge_list and (has_sequel or (section is None and len(rest) >= counts[1])):
        raise unmatched_counts(counts, rest)
    if is_edge_list and section is None:
        raise InputError(
            f"{location} announces {counts[1]:,} edges, but {len(rest):,} rows follow: the file is "
            "truncated or damaged; if it is not, --header leaves that line out"
        )
    if section is None:
        return None
    section = section._replace(location=location)
    if is_like_data and not context.options.header and not _first_row_is_counts(section, context):
        return None
    _report_ignored_bound(section, counts, context)
    return section


def _are_edges(rows: Sheet, nodes: int) -> bool:
    table = Table([], rows)
    return not table.counts_rows(0) and links_numbered_nodes(table) and node_count(table) == nodes


def _section_matching(counts: list[int], rows: Sheet) -> Section | None:
    """Return the rows as a section if they agree with the counts, and otherwise None."""
    size = counts[0]
    if not len(rows):
        return None
    is_even = np.ptp(rows.widths) == 0 and rows.widths[0] > 1
    if len(rows) == counts[1] and is_even and not rows.widths[0] == len(rows) == size > 3:
        nodes = node_count(Table([], rows))
        is_unmistakable = len(counts) != rows.widths[0] and size != len(rows)
        if nodes == size or is_unmistakable:
            return Section("", size, rows, holds_edges=True)
    section = Section("", size, rows)
    return section if section.is_matrix or len(rows) == size else None


def _first_row_is_counts(section: Section, context: Context) -> bool:
    """Decide whether a first row that is as wide as the others holds counts or data."""
    table = Table([], section.rows)
    stands_out = section.holds_edges or section.is_matrix or table.whole_numbers(0) is None
    alternatives = [
        Alternative(True, "counts", "--header", Evidence.SHAPE, is_default=stands_out),
        Alternative(False, "data", "--no-header", Evidence.SHAPE, is_default=not stands_out),
    ]
    return decide(section.location, alternatives, context)


def _report_ignored_bound(section: Section, counts: list[int], context: Context) -> None:
    context.ignore(f"the bound {count} in front" for count in counts[1 + section.holds_edges :])


def _check_complete(section: Section) -> None:
    try:
        check_size(section.size)
    except InputError as error:
        raise InputError(f"{section.location}: {error}") from None
    if _is_complete(section):
        return
    if len(section.rows) > section.size:
        raise unmatched_counts([section.size], section.rows)
    raise InputError(
        f"{section.location} announces {section.size:,} nodes, but {len(section.rows):,} rows "
        "follow: the file is truncated or damaged"
    )


def _is_complete(section: Section) -> bool:
    """Tell whether the rows are as many points as announced, or such a matrix, or may be edges."""
    rows = section.rows
    if not len(rows):
        return False
    if len(rows) == section.size or section.holds_edges or section.is_matrix:
        return True
    has_fraction = any(is_number(end) and not is_whole(end) for end in rows.cells(0)[:2])
    return bool((rows.widths == 3).all()) and not has_fraction
