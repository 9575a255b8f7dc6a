"""Construction of an instance from a table with one point in each row."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.coordinates import read_positions
from bdmst.formats.reading.instance_building.used_columns import report_columns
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
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

TOTAL = re.compile(r"(grand |sub)?total|sum|gesamt|somme", re.IGNORECASE)
NAME_RANKS = {word: rank for rank, word in enumerate(SYNONYMS["name"].split())}


def read_points(table: Table, chosen: Mapping[str, int], context: Context) -> Instance:
    """Build the points whose positions, and perhaps names, are in the `chosen` columns."""
    check_size(len(table))
    columns = dict(chosen)
    points, metric = read_positions(table, columns, context)
    if not np.isfinite(points).all():
        row, axis = np.argwhere(~np.isfinite(points))[0]
        raise InputError(f"{table.sheet.location(row)}: a coordinate is {points[row, axis]}")
    _refuse_total_row(table, points)
    names = _names(table, columns, context)
    report_columns(table, columns, context)
    try:
        instance = Instance.from_points(points, metric)
    except InputError:
        # Checking the names again is slow, so they are passed only to let the error name the node.
        instance = Instance.from_points(points, metric, labels=names)
    return instance if names is None else replace(instance, labels=tuple(names))


def _refuse_total_row(table: Table, points: Floats) -> None:
    is_labelled = any(map(TOTAL.match, table.sample[-1]))
    if is_labelled and np.allclose(points[:-1].sum(axis=0), points[-1], rtol=0.01):
        raise InputError(
            f"{table.sheet.location(len(points) - 1)} is a total, not a point; remove it"
        )


def _names(table: Table, columns: dict[str, int], context: Context) -> list[str] | None:
    """Return the names in the first suitable column whose cells are filled and distinct.

    If there is no such column, that is an error where one was meant to hold names, and otherwise
    gives None. A user who gives columns but none for the names gets no names.
    """
    if context.options.columns and "name" not in columns:
        return None
    meant, spare = _name_columns(table, columns)
    faults: list[str] = []
    for column in dict.fromkeys([*meant, *spare]):
        names = table.sheet.texts(column)
        is_plain = are_plainly_distinct(names)
        if is_plain or (fault := _name_fault(table, names)) is None:
            if faults and meant and column not in meant:
                context.note(f"{faults[0]}, so the names are from {table.heading(column)}")
            note_lookalikes(() if is_plain else names, context)
            columns["name"] = column
            return names
        faults.append(fault)
    if meant:
        raise InputError(f"{faults[0]}; to do without names, give --columns name=none")
    return None


def _name_columns(table: Table, columns: Mapping[str, int]) -> tuple[list[int], list[int]]:
    """Return the columns that are meant to hold names, best first, and those that could serve."""
    if "name" in columns:
        return [columns["name"]], []
    free = [at for at in range(table.width) if at not in columns.values() and table.sampled(at)]
    texts = [at for at in free if at not in table.kinds]
    if not table.headings:
        return texts[:1], texts[1:]
    headings = [table.heading(at) for at in range(table.width)]
    meant = [at for at in free if role_of(headings[at]) == "name"]
    meant.sort(key=lambda at: NAME_RANKS.get(headings[at].lower(), len(NAME_RANKS)))
    codes = [at for at in free if hinted_role(headings[at]) == "name"]
    if meant:
        return meant, [*codes, *texts]
    # Beside exact headings such as x and y, a heading that only hints at a name is not enough.
    is_plainly_headed = role_pairs_in(list(map(role_of, headings)))
    return [], texts if is_plainly_headed else [*texts, *codes]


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
