"""Limits on input, checked before memory is spent. docs/input.md states them."""

from bdmst.errors import InputError

MAX_BYTES = 256 * 2**20
# More distinct edges than this do not fit into MAX_BYTES.
MAX_LINES = 25_000_000
# Of JSON and XML, whose parsers build every part as an object.
MAX_JSON_VALUES = 12_000_000
# Of GML and the like, whose parsers are written in Python.
MAX_SLOWLY_PARSED_BYTES = 48_000_000
MAX_WORKBOOK_MEMORY = 2 * 2**30


def check_byte_count(size: int, state: str = "") -> None:
    """`state` is such as "unpacked"."""
    if size > MAX_BYTES:
        where = f", {state}," if state else ""
        raise InputError(f"it is{where} larger than the limit of {MAX_BYTES >> 20} MB")
