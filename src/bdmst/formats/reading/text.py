"""From a file's bytes to its text, however it was saved."""

import codecs
import gzip
import io
import re
import warnings
import zlib
from pathlib import Path

from bdmst.errors import InputError

MAX_BYTES = 256 * 2**20

# UTF-32's marks come first, since one of them begins with a mark of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Western text has single accents among plain letters. Other code pages, misread, do not.
NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][^\x00-\x7f\w\u2019\u2013\xa0°][A-Za-z]|[¹³¾¼]")
INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F, 0x1A])


def read_text(path: Path, encoding: str | None = None) -> str:
    """With \\n for every kind of line end."""
    data = _read_bytes(path)
    if data.startswith(WORKBOOK_SIGNATURES):
        raise InputError("it is a workbook or an archive; save it as CSV")
    text = _decode(data, encoding or _marked_encoding(data) or _unmarked_encoding(path, data))
    if "\0" in text:
        raise InputError("it is not text; if it is, name its encoding with --encoding")
    if not text.isascii() or "\x1a" in text:
        text = text.translate(INVISIBLE)
    if not text.strip():
        raise InputError("it is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("its gzip data is truncated or damaged") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if max(len(data), path.stat().st_size) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES >> 20} MB")
    return data


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_encoding(path: Path, data: bytes) -> str:
    for name, high_bytes in (("utf-16-le", data[1:400:2]), ("utf-16-be", data[0:400:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    try:
        data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    else:
        return "utf-8"
    if b"\0" in data:
        return "latin-1"  # decodes anything, and the caller then refuses the zero bytes
    lenient = data.decode(errors="replace")
    if sum(not character.isascii() for character in lenient) >= 2 * lenient.count("\ufffd"):
        raise InputError(
            f"line {line} has a stray byte among UTF-8; correct it, or give --encoding"
        )
    western = data.decode("cp1252", errors="replace")
    if "\ufffd" in western or NOT_WESTERN.search(western):
        raise InputError(
            f"line {line} is not UTF-8 or Windows-1252; "
            f"name the encoding, as in --encoding {_likely_encoding(data)}"
        )
    warnings.warn(
        f"{path} is not UTF-8, so its names are read as Windows-1252; --encoding changes that",
        stacklevel=2,
    )
    return "cp1252"


def _likely_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    match = from_bytes(data[:100_000], cp_exclusion=["cp1252"]).best()
    return match.encoding if match else "cp1250"


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        raise InputError(f"it is not {encoding} ({error}); try another --encoding") from None
