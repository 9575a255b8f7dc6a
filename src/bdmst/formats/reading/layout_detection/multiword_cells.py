"""Repair of names and headings of several words, in tables whose cells are split at spaces."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.layout_detection.name_column import with_likely_names
from bdmst.formats.reading.table_parsing.headings import (
    has_headings,
    hinted_role,
    role_pairs_in,
    suggests_role_pair,
)
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.validation import MAX_NODES

WIDE_GAP = re.compile(r"\s{2,}|\t")
# These words, such as "(km)" or "coord", only complete the heading before them.
SUFFIX = re.compile(r"[(\[].*|(no|nr|[NE]|coord(inate)?s?|pos(ition)?)\.?", re.IGNORECASE)
POSSIBLE_SUFFIX = re.compile(rf"{SUFFIX.pattern}|id|name|number|code", re.IGNORECASE)


def join_multiword_names(sheet: Sheet, comments: Sequence[int]) -> Sheet:
    """Return the sheet with the words of a name like "New York" joined before its coordinates."""
    if sheet.separator is not None or len(sheet) > MAX_NODES + 1:
        return sheet
    may_be_named = ~sheet.starting_with("0123456789-+.#%/")
    if may_be_named.sum() < 2 or not np.ptp(sheet.without(comments).widths[1:]):
        return sheet
    rows = sheet.rows()
    if len({len(row) for row in rows if is_number(row[-1])}) < 2:
        return sheet
    joined = Sheet.from_rows(map(_joined, rows, may_be_named), sheet.row_word, 1)
    return replace(joined, separator=None, lines=sheet.lines)


def _joined(row: list[str], may_be_named: bool) -> list[str]:
    words = next((index for index, text in enumerate(row) if is_number(text)), 0)
    if not may_be_named or words < 2 or len(row) - words < 2:
        return row
    return [" ".join(row[:words]), *row[words:]]


def multiword_headings(
    sheet: Sheet, row: int, words: list[str], table: Table, context: Context
) -> list[str]:
    """Return the headings for a header that has more words than the data has columns.

    Wide gaps and suffixes such as "(km)" show where a heading ends. If they leave it open, the
    split is a guess with a note, or is refused. The headings are blank instead if the user gave the
    columns by number.
    """
    width = table.sheet.usual_width()
    by_gaps = WIDE_GAP.split(sheet.line(row).strip().lstrip("#%~ "))
    given = context.options.given_headings()
    if len(by_gaps) == width and (suggests_role_pair(by_gaps) or has_headings(by_gaps, given)):
        return by_gaps
    for headings in (by_gaps, words, _with_suffixes_joined(words, SUFFIX)):
        if _is_sure_as_far_as_needed(headings):
            return headings
    if context.options.gives_layout() and not given:
        return [""] * width
    guesses = [words[:width], _with_suffixes_joined(words, POSSIBLE_SUFFIX)[:width]]
    guess = next(filter(suggests_role_pair, guesses), [])
    subject = f"{sheet.location(row)}, where {len(words)} words head {width} columns,"
    if not guess:
        raise InputError(f"{subject} cannot be split into headings; give --columns their numbers")
    roles = list(map(hinted_role, guess))
    columns = {role: roles.index(role) for role in role_pairs_in(roles)[0]}
    if "source" not in columns:
        columns = with_likely_names(Table(guess, table.sheet), columns, context.options)
    option = context.options.suggest_columns(**{role: at + 1 for role, at in columns.items()})
    alternative = Alternative(guess, " | ".join(guess), option, Evidence.GUESS, is_default=True)
    return decide(subject, [alternative], context)


def _with_suffixes_joined(words: Sequence[str], suffix: re.Pattern[str]) -> list[str]:
    headings: list[str] = []
    for word in words:
        if headings and suffix.fullmatch(word):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _is_sure_as_far_as_needed(headings: Sequence[str]) -> bool:
    """Tell whether every heading, up to the last one that is used, has a role of its own."""
    roles = list(map(hinted_role, headings))
    last = max((at for at, role in enumerate(roles) if role not in (None, "name")), default=0)
    is_suffix = map(POSSIBLE_SUFFIX.fullmatch, headings[1 : last + 1])
    return bool(role_pairs_in(roles)) and all(roles[: last + 1]) and not any(is_suffix)
