"""Conversion of a list of dictionaries, such as JSON objects or nodes' attributes, to a table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.size_limits import MAX_JSON_VALUES
from bdmst.formats.reading.table_parsing.sheet import MOST_CELLS_AT_ONCE, Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.validation import check_size

DEEPEST_NESTING = 3

Attributes = Mapping[str, Any]


def table_of_dictionaries(
    dictionaries: Sequence[Attributes], row_word: str, context: Context
) -> Table:
    """Return a table with a row for each dictionary and a column for each key.

    A nested key gets a heading such as location.lat. Messages call each row a `row_word`.
    """
    if not dictionaries:
        raise InputError(f"it holds no {row_word}s")
    flat = [dict(_fields(dictionary, "", DEEPEST_NESTING)) for dictionary in dictionaries]
    headings = list(dict.fromkeys(key for dictionary in flat for key in dictionary))
    check_size(len(headings), MOST_CELLS_AT_ONCE, "fields")
    check_size(len(headings) * len(flat), 4 * MAX_JSON_VALUES, "cells")
    sheet = Sheet.from_rows(
        (list(map(dictionary.get, headings)) for dictionary in flat), row_word, 1
    )
    if len(sheet) < len(dictionaries):
        raise InputError(f"a {row_word} is empty")
    return Table(headings, sheet, context.options.decimal)


def _fields(dictionary: Attributes, prefix: str, depth: int) -> Iterator[tuple[str, object]]:
    for key, value in dictionary.items():
        if isinstance(value, Mapping) and value.get("type") == "Point":
            yield f"{prefix}{key} (lon, lat)", _pair(value.get("coordinates"))
        elif isinstance(value, Mapping):
            yield from _fields(value, f"{prefix}{key}.", depth - 1) if depth else ()
        else:
            yield f"{prefix}{key}", _pair(value) if isinstance(value, list | tuple) else value


def _pair(values: Any) -> str:
    """Write two numbers as one cell, since they may be a place, and any other list as "a list"."""
    is_pair = isinstance(values, list | tuple) and len(values) == 2
    return "{}, {}".format(*values) if is_pair and all(map(_is_number, values)) else "a list"


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)
