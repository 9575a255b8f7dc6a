"""Conversion of a list of dictionaries, such as JSON objects or nodes' attributes, to a table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.size_limits import MAX_JSON_VALUES
from bdmst.formats.reading.table_parsing.sheet import MOST_CELLS_AT_ONCE, Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.validation import check_size

DEEPEST_NESTING = 3
# In a list of texts, only numbers with a fraction are likelier coordinates than codes.
NUMBER = re.compile(r"-?[0-9]+\.[0-9]+")
SCALARS = {str, int, float, bool, type(None)}

Attributes = Mapping[str, Any]


def table_of_dictionaries(
    dictionaries: Sequence[Attributes],
    row_word: str,
    context: Context,
    row_names: Sequence[object] | None = None,
) -> Table:
    """Return a table with a row for each dictionary and a column for each key.

    A nested key gets a heading such as location.lat. Messages call each row a `row_word`, with its
    number or its entry in `row_names`.
    """
    if not dictionaries:
        raise InputError(f"it holds no {row_word}s")
    flat = list(map(_flattened, dictionaries))
    headings = list(dict.fromkeys(key for dictionary in flat for key in dictionary))
    check_size(len(headings), MOST_CELLS_AT_ONCE, "fields")
    check_size(len(headings) * len(flat), 4 * MAX_JSON_VALUES, "cells")
    rows = (list(map(dictionary.get, headings)) for dictionary in flat)
    sheet = Sheet.from_rows(rows, row_word, 1, keeps_blank_rows=True)
    return Table(
        list(map(str, headings)), replace(sheet, row_names=row_names), context.options.decimal
    )


def _flattened(dictionary: Attributes) -> Attributes:
    is_flat = SCALARS.issuperset(map(type, dictionary.values()))
    return dictionary if is_flat else dict(_fields(dictionary, "", DEEPEST_NESTING))


def _fields(dictionary: Attributes, prefix: str, depth: int) -> Iterator[tuple[str, object]]:
    for key, value in dictionary.items():
        heading = f"{prefix}{key}" if prefix else key
        if type(value) in SCALARS:
            yield heading, value
        elif isinstance(value, Mapping) and value.get("type") == "Point":
            yield f"{heading} (lon, lat)", _position(value.get("coordinates"), most=2)
        elif isinstance(value, Mapping):
            yield from _fields(value, f"{heading}.", depth - 1) if depth else ()
        else:
            yield heading, _position(value) if isinstance(value, list | tuple) else value


def _position(values: Any, most: int = 3) -> str | None:
    """Write two or three numbers as one cell, since they may be a place, and no other list."""
    if not isinstance(values, list | tuple) or all(value is None for value in values):
        return None
    if len(values) not in (2, 3) or not all(map(_is_number, values)):
        return "a list"
    # A table's cell with three numbers is a position only if they have decimal points.
    is_triple = len(values := values[:most]) == 3
    return ", ".join(str(float(value) if is_triple else value) for value in values)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) or (
        isinstance(value, str) and bool(NUMBER.fullmatch(value))
    )
