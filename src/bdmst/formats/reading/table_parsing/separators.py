"""Detection of the character that separates the cells of a text table.

Each character that most lines hold is tried on a sample of lines, as is white space, and the split
that makes the best table wins. `Fit` lists the criteria.
"""

import re
from statistics import median_low, mode
from typing import NamedTuple

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.options import NUMERIC_ROLES, SEPARATORS, Options
from bdmst.formats.reading.table_parsing.headings import has_headings, suggests_role_pair
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.place_syntax import WKT_GEOMETRY
from bdmst.formats.reading.table_parsing.sheet import Sheet

SAMPLE_LINES, SAMPLE_BYTES = 200, 2**18
# Splitting is slower than searching, so it is tried on less.
TRIED_LINES, TRIED_BYTES = 50, 2**13
SEPARATOR_LINE = re.compile(rb'\s*"?sep=(.)"?[ \t]*\n', re.IGNORECASE)
QUOTED = re.compile(r'(?<![^\s,;|])"((?:[^"]|"")*)"')
ANY_SEPARATOR = re.compile(r"[\s,;|]+")
WKT_SYSTEM = re.compile("SRID=[0-9]+;")
ROW_END = re.compile(rb";[ \t]*$", re.MULTILINE)
OTHER_SPACES = re.compile(
    b"|".join(space.encode() for space in "\xa0\u2002\u2003\u2007\u2009\u202f\u3000")
)
COMMENT_OPENINGS = ("# ", "% ", "//")
# Splitting at this control character keeps each line whole, as a single column of WKT needs.
NO_SEPARATOR = "\x1f"

NAMES = {character: name for name, character in SEPARATORS.items()}

Rows = list[list[str]]


class Fit(NamedTuple):
    """How good a table a separator gives. The criteria are in order of importance."""

    has_given_columns: bool
    has_known_headings: bool
    splits_no_number: bool
    has_header: bool
    numbers: int
    """2 for a row with two or more numbers, 1 for a row that may be an edge with one, or else 0."""
    whole_rows: int
    """The number of sampled lines, the header among them, that have the usual number of cells."""


def split_sheet(data: bytes, context: Context) -> Sheet:
    """Split text from `decoding.as_utf8` into a sheet.

    The separator is the user's, or that of a first line such as "sep=;", which Excel understands
    too. Otherwise it is detected.
    """
    if declared := SEPARATOR_LINE.match(data):
        if declared[1] in b'" ':
            raise InputError(f"line 1: {declared[1].decode()!r} cannot separate cells")
        data = b"\n" * declared[0].count(b"\n") + data[declared.end() :]
    if context.options.separator is not None:
        separator = SEPARATORS.get(context.options.separator, context.options.separator)
    elif declared:
        separator = declared[1].decode()
    else:
        lines = _last_lines(data)
        if 2 * sum(line.find(";") == len(line) - 1 for line in lines) > len(lines):
            data = ROW_END.sub(b"", data)
            lines = _last_lines(data)
        separator = _best_separator(_first_lines(data), lines, context)
    if separator is None and not data.isascii():
        data = OTHER_SPACES.sub(b" ", data)
    return Sheet.from_text(data, separator)


def loose_cells(sheet: Sheet, row: int) -> list[str]:
    """Return the cells of a row, such as a header, that may have a separator of its own."""
    cells = sheet.cells(row)
    return ANY_SEPARATOR.split(cells[0]) if len(cells) == 1 else cells


def _first_lines(data: bytes) -> list[str]:
    lines = _unquoted(data[:TRIED_BYTES].decode(errors="replace")).split("\n")
    whole = (line for line in lines[:-1] if line.strip())
    return [line for line in whole if not line.startswith(COMMENT_OPENINGS)][:TRIED_LINES]


def _last_lines(data: bytes) -> list[str]:
    """Return lines of data from the end of the text, where a title cannot be among them."""
    end = len(data) if data[-SAMPLE_BYTES:].strip() else len(data.rstrip())
    tail = data[max(0, end - SAMPLE_BYTES) : end].decode(errors="replace").rstrip()
    if end > SAMPLE_BYTES:
        tail = tail.split("\n", 1)[-1]
    lines = _unquoted(tail).rsplit("\n", SAMPLE_LINES)[-SAMPLE_LINES:]
    lines = [line.strip(" ") for line in lines if line.strip()]
    lines = [line for line in lines if not line.startswith(COMMENT_OPENINGS)] or lines
    lines = [line for line in lines if not is_number(line) or "," in line] or lines
    with_digits = [line for line in lines if re.search("[0-9]", line)]
    return with_digits if len(with_digits) > (len(lines) > 2) else lines


def _unquoted(text: str) -> str:
    """Replace each quoted cell by its content, without the characters that could split it."""
    return QUOTED.sub(lambda cell: ANY_SEPARATOR.sub("_", cell[1]) or "_", WKT_SYSTEM.sub("", text))


def _best_separator(first: list[str], last: list[str], context: Context) -> str | None:
    if last and WKT_GEOMETRY.fullmatch(last[-1]):
        return NO_SEPARATOR
    held = [
        each for each in "\t;|," if 2 * sum(each in line.strip("\t") for line in last) > len(last)
    ]
    if not held:
        return None
    last = last[-max(2, min(TRIED_LINES, TRIED_BYTES // len(last[-1]))) :]
    fits = {each: _fit(each, held, first, last, context.options) for each in [*held, None]}
    best, rival, *_ = sorted(fits, key=fits.__getitem__, reverse=True)
    is_clear = fits[best][:4] > fits[rival][:4]
    if not is_clear and fits[rival].numbers and fits[rival].splits_no_number:
        context.note(
            f"its cells were split at each {NAMES[best]}, but may end at each {NAMES[rival]} "
            f"(--separator {NAMES[rival]}); --separator {NAMES[best]} confirms it"
        )
    return best


def _fit(
    separator: str | None, held: list[str], first: list[str], last: list[str], options: Options
) -> Fit:
    top, rows = _split(first, separator), _split(last, separator)
    width = mode(map(len, rows))
    widest = 2 * width if separator is None else width  # A heading may have several words.
    headers = [row for row in top if width <= len(row) <= widest]
    usual = [row for row in rows if len(row) == width]
    numbers = median_low(sum(map(is_number, row)) for row in usual)
    # The header may be among the last lines of a short text, and so may a title.
    is_regular = len(usual) == len(rows) or all(len(row) == width for row in rows[1:])
    plain_cells = sum(not set(cell) & set(held) for cell in usual[-1])
    wordy = [row for row in headers if not any(map(is_number, row))]
    if separator is None:
        # Any text has spaces, so they count only where they alone set numbers apart.
        is_plausible = numbers > 0 and width > 1 and not _pads(held, usual)
    else:
        is_plausible = not any("\t" in cell for row in usual for cell in row)
    is_named = is_regular and any(map(suggests_role_pair, wordy))
    return Fit(
        has_given_columns=_has_given_columns(headers, usual, options),
        has_known_headings=is_named and (is_plausible or separator is not None),
        splits_no_number=separator is None or not _is_within_numbers(separator, held, last),
        has_header=is_plausible and is_regular and numbers > 0 and bool(wordy),
        numbers=is_plausible * (2 if numbers > 1 else numbers * (plain_cells > 2)),
        whole_rows=is_plausible * (len(headers) + len(usual)),
    )


def _pads(separators: list[str], words: Rows) -> bool:
    """Tell whether the spaces between words only stand beside other separators, or are tabs."""
    edges = {character for row in words for word in row for character in (word[0], word[-1])}
    return "\t" in separators or bool(edges & set(separators))


def _split(lines: list[str], separator: str | None) -> Rows:
    return [[cell.strip() for cell in line.split(separator)] for line in lines]


def _has_given_columns(headers: Rows, rows: Rows, options: Options) -> bool:
    """Tell whether the columns that the user gave exist, and hold numbers where they must."""
    headings = [ANY_SEPARATOR.sub("_", each) for each in options.given_headings()]
    if headings:
        joined = ([ANY_SEPARATOR.sub("_", cell) for cell in row] for row in headers)
        return any(has_headings(row, headings) for row in joined)
    given = options.given_numbers()
    numeric = [at for role, at in given.items() if role in NUMERIC_ROLES]
    return all(0 <= at < len(rows[0]) for at in given.values()) and any(
        all(is_number(row[at]) for at in numeric) for row in rows
    )


def _is_within_numbers(separator: str, held: list[str], lines: list[str]) -> bool:
    """Tell whether the character is only a decimal comma, or a tab that pads numbers."""
    holding = [line for line in lines if separator in line.strip("\t")]
    if separator == "\t":
        # Two tabs in a row align the columns, unless they stand for a blank cell in some lines.
        is_aligned = (
            len({len(line.split()) for line in holding}) == 1
            or len({line.count("\t") for line in holding}) > 1
        )
        is_mixed = any(
            re.search(r"[0-9] +[-.0-9]" + r"|\t\t" * is_aligned, line) for line in holding
        )
        return is_mixed and all(is_number(word) for line in holding for word in line.split())
    if separator != ",":
        return False
    others = [each for each in held if each != ","]
    is_spaced = all(len(row) > 1 and all(map(is_number, row[-2:])) for row in _split(holding, None))
    return any(
        all(is_number(cell) for row in _split(holding, other) for cell in row if "," in cell)
        for other in [*others, *([None] if is_spaced else [])]
    )
