"""From text to rows of cells, whatever separates them."""

import csv
import io
import re
from dataclasses import dataclass
from typing import NamedTuple

from bdmst.errors import InputError
from bdmst.formats.reading.cells.numbers import is_number

SAMPLE_LINES = 200
SEPARATOR_LINE = re.compile(r'\s*"?sep=(.)"?[ \t]*\n', re.IGNORECASE)
QUOTED = re.compile(r'"[^"]*"')
WORD = re.compile(r'"([^"]*)"|(\S+)')


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """No row is blank or ends in an empty cell."""

    rows: list[Row]
    separator: str | None
    """None for runs of white space."""


def split_sheet(text: str) -> Sheet:
    if declared := SEPARATOR_LINE.match(text):
        separator: str | None = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = _detect_separator(text)
    rows = _split_words(text) if separator is None else _split_fields(text, separator)
    if not rows:
        raise InputError("it holds no data")
    return Sheet(rows, separator)


def _detect_separator(text: str) -> str | None:
    """Judged on the last lines, where no title interferes."""
    lines = QUOTED.sub("q", text).rstrip().rsplit("\n", SAMPLE_LINES)[-SAMPLE_LINES:]
    lines = [line.strip(" ") for line in lines if line.strip()]
    lines = [line for line in lines if not line.startswith(("# ", "% ", "//"))] or lines
    lines = [line for line in lines if not is_number(line) or "," in line] or lines
    lines = [line for line in lines if re.search("[0-9]", line)] or lines
    for separator in "\t;|,":
        holding = [line for line in lines if separator in line.strip("\t")]
        if 2 * len(holding) > len(lines) and not _only_pads_numbers(holding, separator):
            return separator
    return None


def _only_pads_numbers(lines: list[str], separator: str) -> bool:
    """As with "1,5 2,5", or with tabs and spaces mixed."""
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


def _split_words(text: str) -> list[Row]:
    return [
        Row(number, [a or b for a, b in WORD.findall(line)] if '"' in line else line.split())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip()
    ]


def _split_fields(text: str, separator: str) -> list[Row]:
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    except ValueError:
        raise InputError(f"line 1: {separator!r} cannot separate cells") from None
    rows, line = [], 1
    try:
        for fields in reader:
            cells = [field.strip() for field in fields]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; is a quote left open?") from None
    if text.count('"') % 2 and rows and "\n" in rows[-1].cells[-1]:
        raise InputError(f"line {rows[-1].line}: a quote is never closed")
    return rows
