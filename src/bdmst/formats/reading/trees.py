"""The reader of tree files, whichever program wrote them, and of lists of links.

Either is a table with one edge in each row, a graph in JSON, GraphML, GML or DIMACS, or a map
whose lines name their ends.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.file_formats import dimacs, json_text
from bdmst.formats.reading.files import Content, content_of, path_in_errors
from bdmst.formats.reading.gis import geojson, line_networks
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.python_objects.node_link import as_graph, graph_parts, links_of
from bdmst.formats.reading.table_parsing.headings import hinted_role, role_of
from bdmst.formats.reading.table_parsing.number_syntax import FORMULA_ERROR
from bdmst.formats.reading.table_parsing.separators import split_sheet
from bdmst.formats.reading.table_parsing.sheet import Sheet, cell
from bdmst.formats.writing.escaping import from_spreadsheet, on_one_line
from bdmst.problem.arrays import Edges
from bdmst.problem.instance import Instance
from bdmst.problem.names import NodeNames
from bdmst.problem.validation import MAX_NODES, check_size, node_pairs

# This matches DIMACS edges that lack the "p" line. It needs two or more lines like "e 1 2", since a
# single one may be a table's row about a node named "e".
BARE_DIMACS = re.compile(rb"(c\b.*\n)*+(e( +\d+){2}( +\S+)?+ *\n){2,}+")

Ends = list[tuple[str, str]]
"""The ends of all edges, two for each edge, as pairs of a location in the file and a name."""


def read_tree(path: Path, instance: Instance, encoding: str | None = None) -> Edges:
    """Return the edges in a file as pairs of positions in the instance.

    Whether they form a tree is not checked. A file that cannot be read, or that names an unknown
    node, raises `InputError`.
    """
    context = Context(Options(encoding=encoding))
    with path_in_errors(path):
        content = content_of(path, context)
        if content.format != "json_text":
            return _positions(_ends_in(content, context, partial(_tree_ends, instance)), instance)
        pairs = _pairs_in_json(value := json_text.parse(content.value, context))
        # If all nodes are numbers they are positions, as in bdmst's own JSON.
        if pairs is not None and not any(isinstance(end, str) for pair in pairs for end in pair):
            return node_pairs(pairs, instance.n)
        return _positions(_json_ends(value), instance)


def read_links(path: Path, instance: Instance, kind: str) -> Edges:
    """Return the links in a file as pairs of positions in the instance.

    A tree that is misread shows by being none, but a list of links does not. So here a node goes
    only by its name, and no row is taken for a title. Among several sheets, the one is read whose
    name begins with `kind`.
    """
    context, names = (
        Context(Options(), choose_sheet=partial(_sheet_named, kind)),
        NodeNames(instance),
    )
    with path_in_errors(path):
        content = content_of(path, context)
        if content.format == "json_text":
            ends = _json_ends(json_text.parse(content.value, context))
        else:
            ends = _ends_in(content, context, partial(_link_ends, names))
        nodes = [names.position(name, where, from_spreadsheet(name)) for where, name in ends]
        links = np.array(nodes, np.int32).reshape(-1, 2)
        for location, name in (ends[2 * at] for at in np.flatnonzero(links[:, 0] == links[:, 1])):
            raise InputError(f"{location}: a link joins {name!r} to itself")
        return links


def _sheet_named(kind: str, sheets: Mapping[str, Sheet]) -> str:
    if len(names := [name for name in sheets if name.lower().startswith(kind)]) != 1:
        raise InputError(
            f"it has the sheets {', '.join(sheets)}; name just one of them {kind!r}, or save that "
            "one as a file of its own"
        )
    return names[0]


def _ends_in(content: Content, context: Context, table_ends: Callable[[Sheet], Ends]) -> Ends:
    name, value = content
    if name == "workbook":
        return table_ends(value)
    if name == "map":
        return _map_ends(value)
    if name in ("graphml", "gml"):
        return _ends(import_module(f"bdmst.formats.reading.file_formats.{name}").parse(value).edges)
    if name == "dimacs" or BARE_DIMACS.fullmatch(value.rstrip() + b"\n"):
        return dimacs.tree_ends(value)
    if name != "table":
        raise InputError(f"edges cannot be read from the format {name.replace('_', ' ')}")
    return table_ends(split_sheet(value, context))


def _ends(edges: Sequence[Sequence[object]]) -> Ends:
    return [
        (f"edge {number}", str(end)) for number, edge in enumerate(edges, 1) for end in edge[:2]
    ]


def _map_ends(source: geojson.Map) -> Ends:
    lines = source.of_kinds(geojson.LINES)
    if (keys := line_networks.end_keys(lines, Options())) is None:
        raise InputError("expected a map whose lines have the properties source and target")
    return _ends(line_networks.named_graph(lines, [], keys).edges)


def _pairs_in_json(value: Any) -> list[list[Any]] | None:
    edges = value.get("edges") if isinstance(value, dict) else value
    if isinstance(edges, list) and all(isinstance(edge, list) and len(edge) > 1 for edge in edges):
        return [list(map(_whole_if_possible, edge[:2])) for edge in edges]
    return None


def _json_ends(value: Any) -> Ends:
    if (pairs := _pairs_in_json(value)) is not None:
        if isinstance(value, dict) and "edge_weights" in value and "nodes" in value:
            # This is bdmst's own JSON, whose edges are positions among its nodes.
            names = value["nodes"]
            pairs = [[names[a], names[b]] for a, b in node_pairs(pairs, len(names))]
        return _ends(pairs)
    if geojson.is_geojson(value):
        return _map_ends(geojson.map_of(value, is_converted=False))
    if graph_parts(value):
        return _ends(as_graph(value, Options()).edges)
    if not isinstance(edges := value.get("edges") if isinstance(value, dict) else value, list):
        raise InputError('expected "edges", a list of pairs, or links with a source and a target')
    return _ends(links_of(edges, Options()))


def _whole_if_possible(node: object) -> object:
    return int(node) if isinstance(node, float) and node.is_integer() else node


def _tree_ends(instance: Instance, sheet: Sheet) -> Ends:
    """Return the ends in the source and target columns, or else in the first two columns."""
    check_size(len(sheet), 2 * MAX_NODES, "rows of a tree")
    rows, columns = list(enumerate(sheet.rows())), (0, 1)
    known = {*_spellings(instance), "0", str(instance.n)}
    for index, row in rows:
        is_edge = len(row) > 1 and any(text in known for text in row[:2])
        roles = list(map(role_of if is_edge else hinted_role, row))
        if "source" in roles and "target" in roles and not (is_edge and len(rows) < instance.n):
            rows, columns = rows[index + 1 :], (roles.index("source"), roles.index("target"))
            break
        if is_edge:
            rows = rows[index:]
            break
    return _ends_in_columns(sheet, rows, columns, known.__contains__)


def _link_ends(names: NodeNames, sheet: Sheet) -> Ends:
    """Return the ends in the source and target columns, or else in all rows' first two columns."""

    def is_node(text: str) -> bool:
        return names.find(text) is not None

    rows, columns = list(enumerate(sheet.rows())), (0, 1)
    for index, row in takewhile(lambda numbered: not any(map(is_node, numbered[1])), rows):
        if {"source", "target"} <= set(roles := list(map(hinted_role, row))):
            rows, columns = rows[index + 1 :], (roles.index("source"), roles.index("target"))
            break
    return _ends_in_columns(sheet, rows, columns, is_node)


def _ends_in_columns(
    sheet: Sheet,
    rows: Sequence[tuple[int, list[str]]],
    columns: Sequence[int],
    is_node: Callable[[str], bool],
) -> Ends:
    """Return the ends in some numbered rows of the sheet, leaving out comments."""
    return [
        (sheet.location(index), cell(row, column))
        for index, row in rows
        if is_node(row[0]) or not row[0].startswith("#") or FORMULA_ERROR.fullmatch(row[0])
        for column in columns
    ]


def _spellings(instance: Instance) -> dict[str, int]:
    """Map each node's name, both as it is and in its normalized form, to its position."""
    names = list(enumerate(map(str, instance.labels)))
    return {_normalized_name(name): at for at, name in names} | {name: at for at, name in names}


def _normalized_name(name: str) -> str:
    return unicodedata.normalize("NFKC", on_one_line(name))


def _positions(ends: Sequence[tuple[str, str]], instance: Instance) -> Edges:
    """Look the ends up by name, or failing that, as numbers that all count from 0 or from 1."""
    by_name = _spellings(instance)
    numberings = [{str(first + at): at for at in range(instance.n)} for first in (0, 1)]
    typed = [name for _, name in ends]
    for names in (list(map(from_spreadsheet, typed)), typed, list(map(_normalized_name, typed))):
        for positions in (by_name, *numberings):
            if all(name in positions for name in names):
                return np.array([positions[name] for name in names], np.int32).reshape(-1, 2)
    location, name = next(end for end in ends if end[1] not in by_name)
    raise InputError(f"{location}: the instance has no node {name!r}")
