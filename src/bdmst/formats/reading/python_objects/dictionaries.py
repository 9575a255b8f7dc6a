"""Lists of records, such as JSON objects or the attributes of nodes, read as a table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Request
from bdmst.formats.reading.size_limits import MAX_PARTS
from bdmst.formats.reading.table_parsing.sheet import MOST_CELLS_AT_ONCE, Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.validation import check_size

DEEPEST_NESTING = 3

Record = Mapping[str, Any]


def table_of_records(records: Sequence[Record], row_word: str, request: Request) -> Table:
    """A nested field gets a heading such as location.lat."""
    if not records:
        raise InputError(f"it holds no {row_word}s")
    flat = [dict(_fields(record, "", DEEPEST_NESTING)) for record in records]
    headings = list(dict.fromkeys(key for record in flat for key in record))
    check_size(len(headings), MOST_CELLS_AT_ONCE, "fields")
    check_size(len(headings) * len(flat), 4 * MAX_PARTS, "cells")
    sheet = Sheet.of_rows((list(map(record.get, headings)) for record in flat), row_word, 1)
    if len(sheet) < len(records):
        raise InputError(f"a {row_word} is empty")
    return Table(headings, sheet, request.options.decimal)


def _fields(record: Record, prefix: str, depth: int) -> Iterator[tuple[str, object]]:
    for key, value in record.items():
        if isinstance(value, Mapping) and value.get("type") == "Point":
            yield f"{prefix}{key} (lon, lat)", _pair(value.get("coordinates"))
        elif isinstance(value, Mapping):
            yield from _fields(value, f"{prefix}{key}.", depth - 1) if depth else ()
        else:
            yield f"{prefix}{key}", _pair(value) if isinstance(value, list | tuple) else value


def _pair(values: Any) -> str:
    """Two numbers may be a place. Any other list is just something to ignore."""
    is_pair = isinstance(values, list | tuple) and len(values) == 2
    return "{}, {}".format(*values) if is_pair and all(map(_is_number, values)) else "a list"


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)
