"""The choice of whether a first row of whole numbers is data, a header or a line of counts."""

from dataclasses import replace

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.table_parsing.matrix_names import is_zero
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.sheet import cell
from bdmst.formats.reading.table_parsing.table import Table


def resolve_first_row(table: Table, context: Context) -> Table:
    """Return the table without a first row that is judged not to be data.

    A header that only numbers the columns from 0, as pandas writes it, gives no headings.
    """
    if table.headings:
        return replace(table, headings=[]) if _is_numbering(table.headings) else table
    if context.options.header is not None or len(table) < 3:
        return table
    first, rest = table.sheet.cells(0), replace(table, sheet=table.sheet[1:])
    if _numbers_the_nodes(first, rest):
        return replace(rest, headings=first)
    is_numbering = _is_numbering(first) and (
        table.sheet.separator is not None or _no_row_starts_whole(rest)
    )
    # In a square table, 0, 1, 2, ... may be the distances from the first of some nodes on a line.
    is_numbering &= not len(first) == len(table) > 3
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


def _numbers_the_nodes(first: list[str], rest: Table) -> bool:
    """Tell whether the first row heads the columns with numbers, behind a corner that is no weight.

    A symmetric matrix too repeats its first row in its first column, but there the corner is like
    the rest of the diagonal.
    """
    corner, *names = first
    if corner == "" and _is_numbering(names):
        return True
    if len(names) != len(rest) or names != rest.sheet.texts(0):
        return False
    if corner == "" and _is_numbering(["0", *names]):
        return True
    return corner != cell(rest.sheet.cells(0), 1) and not (corner and is_zero(corner))


def _is_numbering(cells: list[str]) -> bool:
    return len(cells) > 1 and cells == list(map(str, range(len(cells))))


def _may_be_counts(first: list[str], rest: Table) -> bool:
    """Tell whether the first row looks like counts, although they do not match the other rows."""
    return (
        len(first) <= 3
        and all(map(is_whole, first))
        and int(first[0]) >= 3
        and _no_row_starts_whole(rest)
    )


def _no_row_starts_whole(rest: Table) -> bool:
    return not any(map(is_whole, rest.sampled(0)))
