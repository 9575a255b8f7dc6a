"""The choice of the column that names the points."""

from collections.abc import Mapping

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.site_columns import TRUTHS, rule_of
from bdmst.formats.reading.table_parsing.headings import (
    SYNONYMS,
    hinted_role,
    role_of,
    role_pairs_in,
)
from bdmst.formats.reading.table_parsing.node_names import (
    are_plainly_distinct,
    normalized,
    note_lookalikes,
)
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.table import Table

NAME_RANKS = {word: rank for rank, word in enumerate(SYNONYMS["name"].split())}


def choose_names(
    table: Table, columns: Mapping[str, int], context: Context
) -> tuple[int, list[str]] | None:
    """Return the first suitable column whose cells are filled and distinct, and those cells.

    If there is no such column, that is an error where one was meant to hold names, and otherwise
    gives None. A user who gives columns but none for the names gets no names.
    """
    if context.options.columns and "name" not in columns:
        return None
    meant, spare = name_columns(table, columns)
    faults: list[str] = []
    for column in dict.fromkeys([*meant, *spare]):
        names = table.sheet.texts(column)
        is_plain = are_plainly_distinct(names)
        if is_plain or (fault := _name_fault(table, names)) is None:
            if faults and meant and column not in meant:
                context.note(f"{faults[0]}, so the names are from {table.heading(column)}")
            note_lookalikes(() if is_plain else names, context)
            return column, names
        faults.append(fault)
    if meant:
        option = context.options.suggest_columns(name=None)
        raise InputError(f"{faults[0]}; to do without names, give {option}")
    return None


def with_likely_names(table: Table, columns: Mapping[str, int], options: Options) -> dict[str, int]:
    """Return the columns of points together with the one that would name them, if any would."""
    try:
        names = choose_names(table, columns, Context(options))
    except InputError:
        names = None
    return {**columns, "name": names[0]} if names else dict(columns)


def name_columns(table: Table, columns: Mapping[str, int]) -> tuple[list[int], list[int]]:
    """Return the columns that are meant to hold names, best first, and those that could serve."""
    if "name" in columns:
        return [columns["name"]], []
    free = [at for at in range(table.width) if at not in columns.values() and table.sampled(at)]
    texts = [at for at in free if at not in table.kinds and not _holds_gateway_rule(table, at)]
    if not table.headings:
        return texts[:1], texts[1:]
    headings = [table.heading(at) for at in range(table.width)]
    meant = [at for at in free if role_of(headings[at]) == "name"]
    meant.sort(key=lambda at: NAME_RANKS.get(headings[at].lower(), len(NAME_RANKS)))
    codes = [at for at in free if hinted_role(headings[at]) == "name"]
    if meant:
        return meant, [*codes, *texts, *(at for at in free if _has_leading_zeros(table, at))]
    # Beside exact headings such as x and y, a heading that only hints at a name is not enough.
    is_plainly_headed = role_pairs_in(list(map(role_of, headings)))
    return [], texts if is_plainly_headed else [*texts, *codes]


def _holds_gateway_rule(table: Table, column: int) -> bool:
    is_headed = rule_of(table.heading(column)) == "gateway"
    return is_headed and all(text.lower() in TRUTHS for text in table.sampled(column))


def _has_leading_zeros(table: Table, column: int) -> bool:
    """Tell whether the column holds codes such as 08100, which no quantity is written like."""
    cells = table.sheet.texts(column) if all(map(is_whole, table.sampled(column))) else []
    return any(len(text) > 1 and text.startswith("0") for text in cells)


def _name_fault(table: Table, names: list[str]) -> str | None:
    """Describe the first missing or repeated name, or return None if there is none."""
    names = list(map(normalized, names))
    if len(distinct := set(names)) == len(names) and "" not in distinct:
        return None
    location, first_rows = table.sheet.location, dict[str, int]()
    row = next(
        at for at, name in enumerate(names) if first_rows.setdefault(name, at) < at or not name
    )
    if not names[row]:
        return f"{location(row)}: the name is missing"
    return f"{location(row)}: the name {names[row]!r} is on {location(first_rows[names[row]])} too"
