"""Detection of the character that separates the cells of a text table."""

import re

from bdmst.errors import InputError
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.place_syntax import WKT_POINT
from bdmst.formats.reading.table_parsing.sheet import Sheet

SAMPLE_LINES, SAMPLE_BYTES = 200, 2**18
SEPARATOR_LINE = re.compile(rb'\s*"?sep=(.)"?[ \t]*\n', re.IGNORECASE)
QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*"')
WKT_SYSTEM = re.compile("SRID=[0-9]+;")
ROW_END = re.compile(rb";[ \t]*$", re.MULTILINE)
OTHER_SPACES = re.compile(
    b"|".join(space.encode() for space in "\xa0\u2002\u2003\u2007\u2009\u202f\u3000")
)
# Splitting at this control character keeps each line whole, as a single column of WKT needs.
NO_SEPARATOR = "\x1f"


def split_sheet(data: bytes) -> Sheet:
    """Split text from `decoding.as_utf8` into a sheet.

    A first line such as "sep=;", which Excel understands too, declares the separator. Otherwise it
    is the first of tab, semicolon, bar and comma that most of the sampled lines hold, or else white
    space.
    """
    if declared := SEPARATOR_LINE.match(data):
        if declared[1] in b'" ':
            raise InputError(f"line 1: {declared[1].decode()!r} cannot separate cells")
        data = b"\n" * declared[0].count(b"\n") + data[declared.end() :]
        return Sheet.from_text(data, declared[1].decode())
    lines = _sample(data)
    if 2 * sum(line.find(";") == len(line) - 1 for line in lines) > len(lines):
        data = ROW_END.sub(b"", data)
        lines = _sample(data)
    separator = _separator_of(lines)
    if separator is None and not data.isascii():
        data = OTHER_SPACES.sub(b" ", data)
    return Sheet.from_text(data, separator)


def _sample(data: bytes) -> list[str]:
    """Return lines of data from the end of the text, where a title cannot be among them."""
    end = len(data) if data[-SAMPLE_BYTES:].strip() else len(data.rstrip())
    tail = data[max(0, end - SAMPLE_BYTES) : end].decode(errors="replace").rstrip()
    if end > SAMPLE_BYTES:
        tail = tail.split("\n", 1)[-1]
    lines = QUOTED.sub("q", WKT_SYSTEM.sub("", tail)).rsplit("\n", SAMPLE_LINES)[-SAMPLE_LINES:]
    lines = [line.strip(" ") for line in lines if line.strip()]
    lines = [line for line in lines if not line.startswith(("# ", "% ", "//"))] or lines
    lines = [line for line in lines if not is_number(line) or "," in line] or lines
    with_digits = [line for line in lines if re.search("[0-9]", line)]
    return with_digits if len(with_digits) > (len(lines) > 2) else lines


def _separator_of(lines: list[str]) -> str | None:
    for separator in "\t;|,":
        holding = [line for line in lines if separator in line.strip("\t")]
        if 2 * len(holding) > len(lines) and not _only_pads_numbers(holding, separator):
            return separator
    return NO_SEPARATOR if lines and WKT_POINT.fullmatch(lines[-1]) else None


def _only_pads_numbers(lines: list[str], separator: str) -> bool:
    """Tell whether spaces are the true separator, as in "1,5 2,5" or where tabs mix with them."""
    if separator == "\t":
        mixed = any(re.search(r"[0-9] +[-.0-9]|\t\t", line) for line in lines)
        return mixed and all(is_number(word) for line in lines for word in line.split())
    return separator == "," and all(
        len(words := line.split()) > 1
        and all(is_number(word) for word in words if "," in word)
        and is_number(words[-1])
        and is_number(words[-2])
        for line in lines
    )
