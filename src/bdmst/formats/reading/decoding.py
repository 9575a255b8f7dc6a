"""Conversion of a text file to UTF-8, with detection of its encoding."""

import codecs
import re

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context

# UTF-32's marks come first, since one of them begins with a mark of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Western text has single accented letters among plain ones. This matches what another code page
# gives when it is decoded as Windows-1252: runs of such letters, or symbols inside a word.
NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][^\x00-\x7f\w\u2019\u2013\xa0°][A-Za-z]|[¹³¾¼]")
INVISIBLE = [mark.encode() for mark in "\ufeff\u200b\u200e\u200f\x1a"]


def as_utf8(data: bytes, context: Context) -> bytes:
    """Return the text as UTF-8, with LF line ends and without zero bytes or invisible marks.

    The encoding is the user's, or else that of a byte-order mark, or else it is detected. A file
    that needs no change is not copied.
    """
    encoding = context.options.encoding or _marked_encoding(data) or _unmarked(data, context)
    if encoding != "utf-8" or not data.isascii():
        data = _decode(data, encoding).encode(errors="replace")
    is_ascii = data.isascii()
    if b"\0" in data:
        raise InputError("it is not text; if it is, name its encoding with --encoding")
    for mark in INVISIBLE:
        if (not is_ascii or mark.isascii()) and mark in data:
            data = data.replace(mark, b"")
    if not data or data.isspace():
        raise InputError("it is empty")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked(data: bytes, context: Context) -> str:
    """Detect UTF-16, UTF-8 or Windows-1252 where there is no byte-order mark, or refuse."""
    for name, high_bytes in (("utf-16-le", data[1:400:2]), ("utf-16-be", data[0:400:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    if data.isascii():
        return "utf-8"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    else:
        return "utf-8"
    if b"\0" in data:
        return "latin-1"  # This decodes anything, and the caller then refuses the zero bytes.
    lenient = data.decode(errors="replace")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) >= 2 * lenient.count("\ufffd"):
        raise InputError(
            f"line {line} has a stray byte among UTF-8; correct it, or give --encoding"
        )
    western = data.decode("cp1252", errors="replace")
    if "\ufffd" in western or NOT_WESTERN.search(western):
        raise InputError(
            f"line {line} is not UTF-8 or Windows-1252; "
            f"name the encoding, as in --encoding {_likely_encoding(data)}"
        )
    context.note("it is not UTF-8, so its names are read as Windows-1252; --encoding changes that")
    return "cp1252"


def _likely_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    match = from_bytes(data[:100_000], cp_exclusion=["cp1252"]).best()
    return match.encoding if match else "cp1250"


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        raise InputError(f"it is not {encoding} ({error}); try another --encoding") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}") from None
