"""Sites that have no position. They are refused, unless the option `drop_unplaced` is given."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context, format_count, format_names
from bdmst.formats.reading.layout_detection.name_column import name_columns
from bdmst.formats.reading.table_parsing.number_blocks import BLANK, OTHER
from bdmst.formats.reading.table_parsing.number_syntax import is_absent
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Mask

NO_POSITION = re.compile(r"nan|point\s*empty|[(\[]?\s*[)\]]?", re.IGNORECASE)


def drop_unplaced(
    table: Table, columns: Mapping[str, int], context: Context
) -> tuple[Table, list[int] | None]:
    """Return the table without its unplaced sites, and the rows that it keeps if not all."""
    is_unplaced = _unplaced(table, columns)
    if is_unplaced.all():
        raise InputError("none of its sites has a position")
    if not is_unplaced.any():
        return table, None
    report_dropped(_names(table, columns, is_unplaced), context)
    return replace(table, sheet=table.sheet[~is_unplaced]), np.flatnonzero(~is_unplaced).tolist()


def report_dropped(names: Iterable[object], context: Context) -> None:
    """Report sites that were left out. They come first, since a summary shows only a few parts."""
    context.ignored[:0] = (f"{name} (no position)" for name in names)


@contextmanager
def advise_on_unplaced(table: Table, columns: Mapping[str, int]) -> Iterator[None]:
    """Add the option that leaves them out to an `InputError` that blames an unplaced site."""
    try:
        yield
    except InputError as error:
        is_unplaced = _unplaced(table, columns)
        blamed = str(error).partition(": ")[0]
        locations = map(table.sheet.location, np.flatnonzero(is_unplaced).tolist())
        if is_unplaced.all() or blamed not in locations:
            raise
        names = _names(table, columns, is_unplaced)
        raise InputError(
            f"{error}; --drop-unplaced leaves out the {format_count(len(names), 'site')} without "
            f"a position ({format_names(names)})"
        ) from None


def _unplaced(table: Table, columns: Mapping[str, int]) -> Mask:
    is_unplaced = np.zeros(len(table), dtype=bool)
    for block in (table.block(at) for role, at in columns.items() if role != "name"):
        is_unplaced |= block.plain.kinds == BLANK
        for row, text in block.texts_where(block.plain.kinds == OTHER):
            is_unplaced[row] |= is_absent(text) or bool(NO_POSITION.fullmatch(text))
    return is_unplaced


def _names(table: Table, columns: Mapping[str, int], wanted: Mask) -> list[str]:
    """Return a name for each of the `wanted` rows, or else its place in the input."""
    meant, spare = name_columns(table, columns)
    rows = table.sheet[wanted]
    names = rows.texts([*meant, *spare][0]) if meant or spare else [""] * len(rows)
    return [name or rows.location(row) for row, name in enumerate(names)]
