"""Limits on the size of a file, which are checked before memory is spent on it.

docs/input.md states them. The limits on an instance are in `bdmst.problem.validation`, and those on
a library's memory and time are in `converters`.
"""

from bdmst.errors import InputError
from bdmst.problem.validation import check_size

MAX_BYTES = 256 * 2**20
# More distinct edges than this do not fit into MAX_BYTES.
MAX_LINES = 25_000_000
# The JSON parser makes a Python object of every value, so memory grows with their number.
MAX_JSON_VALUES = 12_000_000
# An element of XML costs several times the memory of a JSON value.
MAX_XML_TAGS = MAX_JSON_VALUES // 6
# The parsers of GML and of NetworkX's edge lists are written in Python, and so are slow.
MAX_SLOWLY_PARSED_BYTES = 48_000_000


def check_byte_count(size: int, state: str = "") -> None:
    """Refuse a size above `MAX_BYTES`. `state` qualifies it in the message, as "unpacked" does."""
    if size > MAX_BYTES:
        where = f", {state}," if state else ""
        raise InputError(f"it is{where} larger than the limit of {MAX_BYTES >> 20} MB")


def check_xml(data: bytes) -> None:
    """Refuse XML that has too many tags, or that could grow while it is parsed."""
    if b"<!ENTITY" in data:
        raise InputError("it defines XML entities, which could expand without limit")
    check_size(data.count(b"<"), MAX_XML_TAGS, "XML tags")
