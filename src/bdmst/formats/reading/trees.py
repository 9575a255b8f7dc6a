"""Read anyone's tree: JSON, GraphML, or a table with one edge per row."""

import json
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.cells.headings import role_of
from bdmst.formats.reading.cells.sheet import split_sheet
from bdmst.formats.reading.files import blaming
from bdmst.formats.reading.text import read_text
from bdmst.formats.writing.escaping import from_spreadsheet, on_one_line
from bdmst.problem.arrays import Edges
from bdmst.problem.instance import Instance
from bdmst.problem.validation import node_pairs

Ends = list[tuple[str, str]]
"""Each edge's two nodes in turn: where the node stands in the file, and its name."""


def read_tree(path: Path, instance: Instance, encoding: str | None = None) -> Edges:
    """The edges as positions in the instance. Whether they form a tree is not checked."""
    with blaming(path):
        text = read_text(path, encoding).lstrip()
        if text.startswith(("{", "[")):
            return _from_json(text, instance)
        ends = _graphml_ends(text) if text.startswith("<") else _table_ends(text, instance)
        return _positions(ends, instance)


def _from_json(text: str, instance: Instance) -> Edges:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON: {error}") from None
    edges = data.get("edges") if isinstance(data, dict) else data
    if not isinstance(edges, list) or not all(isinstance(e, list) and len(e) > 1 for e in edges):
        raise InputError('expected "edges": a list of pairs')
    pairs: list[Any] = [[_whole_if_possible(node) for node in edge[:2]] for edge in edges]
    if any(isinstance(node, str) for pair in pairs for node in pair):
        ends = [(f"edge {i}", str(node)) for i, pair in enumerate(pairs, 1) for node in pair]
        return _positions(ends, instance)
    return node_pairs(pairs, instance.n)


def _whole_if_possible(node: object) -> object:
    return int(node) if isinstance(node, float) and node.is_integer() else node


def _graphml_ends(text: str) -> Ends:
    try:
        edges = ElementTree.fromstring(text).iterfind(".//{*}edge")
    except ElementTree.ParseError as error:
        raise InputError(f"it is not GraphML: {error}") from None
    return [
        (f"edge {number}", edge.get(end, ""))
        for number, edge in enumerate(edges, 1)
        for end in ("source", "target")
    ]


def _table_ends(text: str, instance: Instance) -> Ends:
    rows, columns = split_sheet(text).rows, (0, 1)
    known = {*_spellings(instance), "0", str(instance.n)}
    for index, row in enumerate(rows):
        roles = [role_of(cell) for cell in row.cells]
        is_edge = len(row.cells) > 1 and any(cell in known for cell in row.cells[:2])
        if "source" in roles and "target" in roles and not (is_edge and len(rows) < instance.n):
            rows, columns = rows[index + 1 :], (roles.index("source"), roles.index("target"))
            break
        if is_edge:
            rows = rows[index:]
            break
    return [
        (f"line {row.line}", row.cell(column))
        for row in rows
        if row.cells[0] in known or not row.cells[0].startswith("#")
        for column in columns
    ]


def _spellings(instance: Instance) -> dict[str, int]:
    """Each name as it is, and without the differences that nobody can see."""
    names = list(enumerate(map(str, instance.labels)))
    return {_plain(name): at for at, name in names} | {name: at for at, name in names}


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", on_one_line(name))


def _positions(ends: Sequence[tuple[str, str]], instance: Instance) -> Edges:
    """By name; failing that, by numbering all nodes from 0 or from 1."""
    by_name = _spellings(instance)
    numberings = [{str(first + at): at for at in range(instance.n)} for first in (0, 1)]
    typed = [name for _, name in ends]
    for names in (list(map(from_spreadsheet, typed)), typed, list(map(_plain, typed))):
        for positions in (by_name, *numberings):
            if all(name in positions for name in names):
                return np.array([positions[name] for name in names], np.int32).reshape(-1, 2)
    place, name = next(end for end in ends if end[1] not in by_name)
    raise InputError(f"{place}: the instance has no node {name!r}")
