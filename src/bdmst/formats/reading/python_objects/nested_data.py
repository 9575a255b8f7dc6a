"""The search for an instance in parsed JSON, or in Python's dictionaries and lists of that shape.

Every value, from the outside in, is asked whether it is a map, a graph or a table. If it is none,
or only a doubtful table, the search goes on within it. The usual rule for ambiguity then chooses
among the finds.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context, format_names
from bdmst.formats.reading.gis.features import read_map
from bdmst.formats.reading.gis.geojson import LIST, is_geojson, map_of
from bdmst.formats.reading.python_objects.attributed_graphs import read_graph
from bdmst.formats.reading.python_objects.dictionaries import table_of_dictionaries
from bdmst.formats.reading.python_objects.node_link import as_graph, graph_parts
from bdmst.formats.reading.table_parsing.headings import has_headings, suggests_role_pair
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.formats.reading.tables import evidence_of_instance, read_sheet, read_table
from bdmst.formats.reading.unsupported_formats import (
    AS_POINTS,
    AS_TABLE,
    unknown_format,
    unsupported_format,
)
from bdmst.problem.instance import Instance

MOST_VALUES_SEARCHED, MOST_ALTERNATIVES, SAMPLE_ROWS = 1000, 8, 50
# A list of texts under one of these keys heads the rows beside it.
HEADER_KEYS = ("columns", "fields", "header", "headers")

Path = tuple[Any, ...]


class Find(NamedTuple):
    """A value that may be an instance. A table that does not look like one has no `evidence`."""

    path: Path
    evidence: Evidence | None
    read: Callable[[Context], Instance]
    rows: float = math.inf
    may_hold_more: bool = False
    """Whether it is a doubtful list of objects, which may only wrap the instance."""


def read_nested(value: Any, context: Context) -> Instance:
    """Read the instance that the value is, or that it holds at any depth."""
    if isinstance(value, Mapping) and value.get("type") == "Topology":
        raise unsupported_format("TopoJSON", AS_POINTS)
    finds = list(_search(value, context))
    if not finds:
        fields = f" (fields: {format_names([*value])})" if isinstance(value, Mapping) else ""
        raise unknown_format(f"it is JSON{fields} with no table, graph or map in it", AS_TABLE)
    finds = [each for each in finds if not _is_wrapper(each, finds)]
    likely = [each for each in finds if each.evidence is not None]
    # If none is likely, the largest is read, so that the refusal is about that one.
    chosen = _choose(likely, context) if likely else max(finds, key=lambda each: each.rows)
    if chosen.path and isinstance(value, Mapping):
        context.ignore(f"the field {key}" for key in value if key != chosen.path[0])
    if len(chosen.path) > 1:
        context.columns["field"] = _path_name(chosen.path)
    return chosen.read(context)


def _is_wrapper(find: Find, finds: Sequence[Find]) -> bool:
    """Tell whether a doubtful table holds one with more rows."""
    depth = len(find.path)
    return any(each.rows > find.rows and each.path[:depth] == find.path for each in finds)


def _choose(finds: Sequence[Find], context: Context) -> Find:
    """Return the find that the user chose, or the likeliest. The outermost one wins a tie.

    A less likely one that has more rows is named in a note.
    """
    if len(finds) == 1 or context.options.instance is not None:
        return finds[context.chosen_instance(len(finds))]
    best = max(finds, key=lambda each: each.evidence or Evidence.GUESS)
    equals = [each for each in finds if each.evidence == best.evidence]
    is_outermost = len(equals) == 1 or len(best.path) < len(equals[1].path)
    alternatives = [
        Alternative(
            each,
            _path_name(each.path),
            f"--instance {number}",
            best.evidence or Evidence.GUESS,
            is_default=each is best and is_outermost,
        )
        for number, each in enumerate(finds, 1)
        if each.evidence == best.evidence or each.rows > best.rows
    ]
    return decide("the instance", alternatives[:MOST_ALTERNATIVES], context)


def _path_name(path: Path) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    return "".join(steps).removeprefix(".") or "the whole"


def _search(root: Any, context: Context) -> Iterator[Find]:
    """Yield the finds, outer ones first. Within a list's items, doubtful ones are fragments."""
    waiting: deque[tuple[Path, Any, bool]] = deque([((), root, False)])
    for _ in range(MOST_VALUES_SEARCHED):
        if not waiting:
            return
        path, value, is_one_of_many = waiting.popleft()
        find = _examine(path, value, context)
        if find and not (is_one_of_many and find.evidence in (None, Evidence.GUESS)):
            yield find
        if find is None or find.may_hold_more:
            is_one_of_many |= isinstance(value, LIST) and len(value) > 1
            inner = _containers_in(value, bool(find))
            waiting.extend(((*path, key), item, is_one_of_many) for key, item in inner)


def _containers_in(value: Any, is_table: bool) -> Iterator[tuple[Any, Any]]:
    """Yield the lists and objects within a value. Of a table, only rows that hold tables count."""
    items = value.items() if isinstance(value, Mapping) else enumerate(value)
    for key, item in islice(items, MOST_VALUES_SEARCHED):
        if isinstance(item, (Mapping, *LIST)) and item and (not is_table or _is_nested(item)):
            yield key, item


def _is_nested(value: Any) -> bool:
    items = value.values() if isinstance(value, Mapping) else value[:1]
    return any(isinstance(item, (Mapping, *LIST)) for item in items)


def _examine(path: Path, value: Any, context: Context) -> Find | None:
    if is_geojson(value):
        is_lone = isinstance(value, Mapping) and value["type"] in ("Point", "Feature")
        evidence: Evidence | None = Evidence.GUESS if is_lone else Evidence.SHAPE
        return Find(path, evidence, partial(_read_geojson, value), rows=1 if is_lone else math.inf)
    if graph_parts(value):
        return Find(path, Evidence.SHAPE, lambda own: read_graph(as_graph(value, own.options), own))
    if (rows := _rows_of(value, context)) is None:
        return None
    evidence = _evidence_of_rows(rows, isinstance(value, Mapping), context)
    may_hold_more = isinstance(rows[0], Mapping) and evidence in (None, Evidence.GUESS)
    return Find(path, evidence, partial(_read_rows, rows), len(rows), may_hold_more)


def _evidence_of_rows(rows: Sequence[Any], is_keyed: bool, context: Context) -> Evidence | None:
    """Judge a table by its first rows. `is_keyed` says that they were the fields of an object."""
    sample = rows[:SAMPLE_ROWS]
    try:
        evidence = evidence_of_instance(_cells(sample, context), context)
    except InputError:
        return None
    if isinstance(rows[0], Mapping):
        return Evidence.GUESS if evidence and is_keyed and _are_unrelated(sample) else evidence
    # A part of a matrix or of an edge list does not look like one.
    return Evidence.SHAPE if evidence == Evidence.GUESS and len(rows) > len(sample) else evidence


def _rows_of(value: Any, context: Context) -> Sequence[Any] | None:
    """Return a table's rows, which are all objects or all lists, or None if it is no table."""
    if isinstance(value, Mapping):
        return _rows_of_object(value, context)
    if value and all(isinstance(item, dict | Mapping) for item in value):
        return list(value)
    is_table = value and all(isinstance(item, LIST) for item in value) and not _is_nested(value[0])
    return list(value) if is_table else None


def _rows_of_object(fields: Mapping[Any, Any], context: Context) -> Sequence[Any] | None:
    """Return the rows of an object whose keys are headings, or else are the names of its rows."""
    lists = {key: item for key, item in fields.items() if isinstance(item, LIST) and item}
    objects = {key: item for key, item in fields.items() if isinstance(item, Mapping)}
    if headed := _rows_under_header(lists):
        return headed
    columns = {key: item for key, item in lists.items() if not _is_nested(item)}
    is_even = len({len(item) for item in columns.values()}) == 1
    # Rows all begin with the same kind of value, whereas one column may have texts and another not.
    kinds = {isinstance(item[0], str) and not is_number(item[0]) for item in columns.values()}
    if is_even and (
        _are_headings(columns, context) or (len(kinds) > 1 and len(columns) == len(fields))
    ):
        return _transposed({key: dict(enumerate(item)) for key, item in columns.items()})
    if objects and _are_columns(objects, context):
        return _transposed(objects)
    if fields and len(objects) == len(fields):
        return [{"name": key, **item} for key, item in objects.items()]
    if is_even and len(columns) == len(fields):
        return [[key, *item] for key, item in columns.items()]
    return None


def _are_headings(keys: Mapping[Any, Any], context: Context) -> bool:
    texts = list(map(str, islice(keys, SAMPLE_ROWS)))
    return suggests_role_pair(texts) or has_headings(texts, context.options.given_headings())


def _are_columns(objects: Mapping[Any, Mapping[Any, Any]], context: Context) -> bool:
    """Tell whether each object is a column that maps its rows' keys to cells, as pandas writes."""
    first = next(iter(objects.values()))
    if _are_headings(first, context) or not set(first).isdisjoint(objects):
        return False
    is_numbered = list(map(str, islice(first, 3))) == ["0", "1", "2"] and len(objects) > 1
    return is_numbered or _are_headings(objects, context)


def _are_unrelated(rows: Sequence[Mapping[Any, Any]]) -> bool:
    """Tell the nested parts of a document from the rows of one table, which share most fields."""
    shared = set.intersection(*map(set, rows)) - {"name"}
    return any(map(_is_nested, rows)) and 2 * len(shared) < max(map(len, rows)) - 1


def _rows_under_header(lists: Mapping[Any, Sequence[Any]]) -> list[Sequence[Any]] | None:
    headers = [lists[key] for key in HEADER_KEYS if key in lists and isinstance(lists[key][0], str)]
    tables = [item for item in lists.values() if all(isinstance(row, LIST) for row in item)]
    is_headed = len(headers) == len(tables) == 1 and len(headers[0]) == len(tables[0][0])
    return [headers[0], *tables[0]] if is_headed else None


def _transposed(columns: Mapping[Any, Mapping[Any, Any]]) -> list[Sequence[Any]]:
    """Return the header and the rows of columns, each of which maps a row's key to its cell."""
    keys = dict.fromkeys(key for column in columns.values() for key in column)
    return [list(columns), *([column.get(key) for column in columns.values()] for key in keys)]


def _cells(rows: Sequence[Any], context: Context) -> Sheet | Table:
    if isinstance(rows[0], Mapping):
        return table_of_dictionaries(rows, "record", context)
    return Sheet.from_rows(rows, "row", 1)


def _read_geojson(value: Any, context: Context) -> Instance:
    return read_map(map_of(value, is_converted=False), context)


def _read_rows(rows: Sequence[Any], context: Context) -> Instance:
    cells = _cells(rows, context)
    return read_table(cells, context) if isinstance(cells, Table) else read_sheet(cells, context)
