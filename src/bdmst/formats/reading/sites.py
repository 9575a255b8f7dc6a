"""The reader of each site's own rules: a table with a name, and max_degree, max_hops or gateway.

The table may be a text or a workbook, or the attributes of a map's points or of a graph's nodes.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import Any

from bdmst.arguments import is_a
from bdmst.errors import InputError, unknown_name, wrong_type
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.file_formats import json_text
from bdmst.formats.reading.files import Content, content_of, path_in_errors
from bdmst.formats.reading.gis import geojson
from bdmst.formats.reading.layout_detection.header import TITLE_ROWS
from bdmst.formats.reading.layout_detection.name_column import NAME_RANKS
from bdmst.formats.reading.python_objects.node_link import as_graph, graph_parts
from bdmst.formats.reading.site_columns import (
    SITE_RULES,
    TRUTHS,
    SiteColumns,
    rule_of,
    site_columns,
)
from bdmst.formats.reading.table_parsing.headings import role_of
from bdmst.formats.reading.table_parsing.number_syntax import as_number, is_absent, marks_fitting
from bdmst.formats.reading.table_parsing.separators import split_sheet
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.formats.writing.escaping import from_spreadsheet
from bdmst.problem.instance import Instance
from bdmst.problem.names import NodeNames
from bdmst.problem.rules import Site, Sites

FORMS = "a file name, a DataFrame, a graph, or a mapping like {'Ash': {'max_hops': 2}}"
COLUMNS = "a column max_degree, max_hops or gateway"
LEAST_VALUES = {"max_degree": 1, "max_hops": 0}


def read_sites(source: Any, instance: Instance, context: Context) -> Sites:
    """Read the rules from a file or a Python object. Doubts become notes in the context."""
    if isinstance(source, Mapping) and _are_mappings(source.values()):
        for key in (key for own in source.values() for key in own if not rule_of(str(key))):
            raise unknown_name("rule of a site", key, SITE_RULES)
    if not isinstance(source, str | os.PathLike):
        return _by_name(_sheet_of_object(source), instance, context)
    with path_in_errors(path := Path(source)):
        if (own := instance.file) and own.site_columns and _is_same_file(own.path, path):
            sites = _interpreted(own.site_columns, range(instance.n), context)
            sites.own_columns = tuple(filter(rule_of, own.site_columns.headings))
            return sites
        context.choose_sheet = _sheet_with_rules
        return _by_name(_sheet_of(content_of(path, context), context), instance, context)


def _is_same_file(first: Path, second: Path) -> bool:
    with suppress(OSError):
        return first.samefile(second)
    return False


def _sheet_with_rules(sheets: Mapping[str, Sheet]) -> str:
    if len(names := [name for name in sheets if _header_row(sheets[name]) is not None]) != 1:
        raise InputError(f"just one of its sheets ({', '.join(sheets)}) must have {COLUMNS}")
    return names[0]


def _header_row(sheet: Sheet) -> int | None:
    """Return the first row that names a rule, if it is near the top."""
    top = range(min(len(sheet), TITLE_ROWS))
    return next((at for at in top if any(map(rule_of, sheet.cells(at)))), None)


def _sheet_of(content: Content, context: Context) -> Sheet:
    name, value = content
    if name in ("table", "workbook"):
        return split_sheet(value, context) if name == "table" else value
    if name == "map":
        return _sheet_of_map(value)
    if name in ("graphml", "gml"):
        graph = import_module(f"bdmst.formats.reading.file_formats.{name}").parse(value)
        return _sheet_of_object(graph.nodes)
    if name != "json_text":
        raise InputError(f"the rules of sites cannot be read from {name.replace('_', ' ')}")
    if geojson.is_geojson(value := json_text.parse(value, context)):
        return _sheet_of_map(geojson.map_of(value, is_converted=False))
    return _sheet_of_object(as_graph(value, context.options).nodes if graph_parts(value) else value)


def _sheet_of_map(source: geojson.Map) -> Sheet:
    sites = (each for each in source.features if each.kind not in geojson.LINES)
    return _sheet_of_dictionaries([site.properties for site in sites])


def _sheet_of_object(source: Any) -> Sheet:
    if is_a(source, "networkx", "Graph"):
        source = dict(source.nodes(data=True))
    if is_a(source, "pandas", "DataFrame"):
        rows = source.astype(object).where(source.notna(), None).to_numpy().tolist()
        named = ([name, *row] for name, row in zip(source.index, rows, strict=True))
        return Sheet.from_rows([[source.index.name, *source.columns], *named], "row", -1)
    if isinstance(source, Mapping) and _are_mappings(source.values()):
        return _sheet_of_dictionaries(
            [{"name": name} | _rules_in(own) for name, own in source.items()]
        )
    if isinstance(source, list | tuple) and _are_mappings(source):
        return _sheet_of_dictionaries(source)
    raise wrong_type("sites", FORMS, source)


def _are_mappings(values: Iterable[Any]) -> bool:
    return all(isinstance(value, Mapping) for value in values)


def _rules_in(attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    return {key: value for key, value in attributes.items() if role_of(str(key)) != "name"}


def _sheet_of_dictionaries(rows: Sequence[Mapping[Any, Any]]) -> Sheet:
    keys = list(dict.fromkeys(key for row in rows for key in row))
    keys = ["name", *SITE_RULES] if keys in ([], ["name"]) else keys
    return Sheet.from_rows([keys, *([row.get(key) for key in keys] for row in rows)], "site", 0)


def _by_name(sheet: Sheet, instance: Instance, context: Context) -> Sites:
    """Read a table below the first row that names a rule."""
    if (header := _header_row(sheet)) is None:
        doubts = "".join(f"; {doubt}" for doubt in _misspellings(sheet.cells(0)))
        raise InputError(f"the sites need {COLUMNS}{doubts}")
    headings, rows, names = sheet.cells(header), sheet[header + 1 :], NodeNames(instance)
    comments = [
        row
        for row in rows.starting_with("#").nonzero()[0].tolist()
        if names.find(rows.cells(row)[0]) is None and rows.widths[row] == 1
    ]
    if not len(rows := rows.without(comments)):
        return Sites()
    Table(headings, rows).check_widths()
    columns = site_columns(headings, rows)
    assert columns is not None
    texts = rows.texts(_name_column(headings, rows, instance, names))
    nodes = list(map(names.position, texts, columns.locations, map(from_spreadsheet, texts)))
    return _interpreted(columns, nodes, context)


def _name_column(headings: Sequence[str], rows: Sheet, instance: Instance, names: NodeNames) -> int:
    """Return the column headed like the instance's names or like any, or the only one that fits."""
    own = instance.origin.columns.get("name") if instance.origin else None
    if own in headings:
        return headings.index(own)
    if headed := [at for at, heading in enumerate(headings) if role_of(heading) == "name"]:
        return min(headed, key=lambda at: NAME_RANKS.get(headings[at].lower(), len(NAME_RANKS)))
    free = [at for at, each in enumerate(headings) if not (rule_of(each) or role_of(each))]
    fitting = [at for at in free if None not in map(names.find, rows.texts(at))]
    if len(found := fitting or free) != 1:
        raise InputError("it is not clear which column names the sites; give it the heading name")
    return found[0]


def _interpreted(columns: SiteColumns, nodes: Sequence[int], context: Context) -> Sites:
    """Return the rules in the columns, each row of which is about one of the `nodes`."""
    found: dict[int, dict[str, Any]] = {}
    for at, cells in columns.cells.items():
        rule = str(rule_of(columns.headings[at]))
        for node, location, text in zip(nodes, columns.locations, cells, strict=True):
            if not is_absent(text) and text.lower() != "nan":
                value = _value(rule, text, location)
                if found.setdefault(node, {}).setdefault(rule, value) != value:
                    raise InputError(f"{location}: this site already has another {rule}")
    context.notes += _misspellings(columns.headings)
    if {own.get("gateway") for own in found.values()} - {None} == {True}:
        context.note("a blank cell also lets a site be a gateway; write no where it may not be one")
    return Sites(Site(node, **found[node]) for node in sorted(found))


def _value(rule: str, text: str, location: str) -> int | bool:
    if rule == "gateway":
        if text.lower() not in TRUTHS:
            raise InputError(f"{location}: gateway must be yes or no, not {text!r}")
        return TRUTHS[text.lower()]
    # A number such as 1,000 has two readings, and is refused.
    values = {as_number(text, mark) for mark in marks_fitting(text)}
    if len(values) != 1 or not (value := values.pop()).is_integer() or value < LEAST_VALUES[rule]:
        raise InputError(
            f"{location}: {rule} must be a whole number from {LEAST_VALUES[rule]}, not {text!r}"
        )
    return int(value)


def _misspellings(headings: Sequence[str]) -> list[str]:
    """Describe the headings that resemble a rule which the table lacks."""
    missing = sorted(set(SITE_RULES) - set(map(rule_of, headings)))
    return [
        f"the column {heading!r} is ignored (did you mean {close!r}?)"
        for heading in headings
        if not rule_of(heading)
        for close in get_close_matches(heading.lower(), missing, n=1, cutoff=0.65)
    ]
