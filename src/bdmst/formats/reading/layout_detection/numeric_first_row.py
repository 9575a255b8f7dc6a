"""A first row of whole numbers may be data, or may be a header or a count."""

from dataclasses import replace

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.table import Table


def resolve_first_row(table: Table, context: Context) -> Table:
    """Column numbers, as pandas writes them, are a header that says nothing."""
    if table.headings:
        return replace(table, headings=[]) if _is_numbering(table.headings) else table
    if context.options.header is not None or len(table) < 3:
        return table
    first, rest = table.sheet.cells(0), replace(table, sheet=table.sheet[1:])
    if first[0] == "" and _is_numbering(first[1:]):
        return replace(rest, headings=first)
    is_numbering = _is_numbering(first) and (
        table.sheet.separator is not None or _no_row_starts_whole(rest)
    )
    is_numbering &= not len(first) == len(table) > 3  # a matrix of nodes on a line
    if not is_numbering and not _may_be_counts(first, rest):
        return table
    is_square_below = is_numbering and len(rest) == len(first) > 3
    evidence = Evidence.NAMED if is_square_below else Evidence.SHAPE
    alternatives = [
        Alternative(table, "data", "--no-header", Evidence.SHAPE, is_default=True),
        Alternative(rest, "a header" if is_numbering else "counts", "--header", evidence),
    ]
    chosen = decide(table.sheet.location(0), alternatives, context)
    context.ignore([table.sheet.location(0)] if chosen is rest else [])
    return chosen


def _is_numbering(cells: list[str]) -> bool:
    return len(cells) > 1 and cells == list(map(str, range(len(cells))))


def _may_be_counts(first: list[str], rest: Table) -> bool:
    """Though they do not match the file's length."""
    return (
        len(first) <= 3
        and all(map(is_whole, first))
        and int(first[0]) >= 3
        and _no_row_starts_whole(rest)
    )


def _no_row_starts_whole(rest: Table) -> bool:
    """Whether the first row is the only one to begin with a whole number."""
    return not any(map(is_whole, rest.sampled(0)))
