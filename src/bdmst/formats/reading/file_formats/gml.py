"""The reader of the Graph Modelling Language (GML), which is nested lists of keys and values.

NetworkX's reader is not used, because it keeps only the start of a number such as 2e-05.
"""

import html
import re
from collections.abc import Hashable, Iterator
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.python_objects.attributed_graphs import Graph, read_graph
from bdmst.formats.reading.python_objects.dictionaries import Attributes
from bdmst.formats.reading.size_limits import MAX_SLOWLY_PARSED_BYTES
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

# A comment matches no group. Anything else that is not a key with a value, or a "]", is a fault.
ENTRY = re.compile(
    r"""\#.*
    | (?P<key>[A-Za-z]\w*+) (?:\s|\#.*)*+
      (?: (?P<list>\[) | "(?P<text>[^"]*)" | (?P<whole>[-+]?[0-9]{1,18})(?![^\s\]])
        | (?P<word>[^\s\[\]"]+) )
    | (?P<end>\]) | (?P<fault>\S+)""",
    re.VERBOSE,
)
ENTITY = re.compile(r"&#?\w+;")
# NetworkX writes a list as a repeated key, and opens a list of one value with this.
LIST_START = "_networkx_list_start"

Entries = list[tuple[str, Any]]


def read(data: bytes, context: Context) -> Instance:
    """Read an instance from the text of a GML file."""
    return read_graph(parse(data), context)


def parse(data: bytes) -> Graph:
    """Return the file's graph. Nodes are named by their labels if all differ, or else by id."""
    check_size(len(data), MAX_SLOWLY_PARSED_BYTES, "bytes of GML")
    if len(graphs := list(_lists("graph", _entries(data.decode())))) != 1:
        raise InputError(f"it holds {len(graphs)} graphs, not one")
    try:
        nodes = list(map(_attributes, _lists("node", graphs[0])))
        links = list(map(_attributes, _lists("edge", graphs[0])))
    except RecursionError:
        raise InputError("it is GML that is nested too deeply") from None
    ids = [_take(node, "id", "a node") for node in nodes]
    if len(set(ids)) < len(ids):
        raise InputError("two of its nodes have the same id")
    labels = [str(node["label"]) for node in nodes if "label" in node]
    names: dict[Hashable, Hashable] = dict(
        zip(ids, labels if len(set(labels)) == len(ids) else ids, strict=True)
    )
    edges = [_edge(link, names) for link in links]
    return Graph(dict(zip(names.values(), nodes, strict=True)), edges, ("directed", 1) in graphs[0])


def _entries(text: str) -> Entries:
    """Return the outermost list. A number that is not whole stays text, for the rules on cells."""
    open_lists: list[Entries] = [[]]
    for match in ENTRY.finditer(text):
        if (kind := match.lastgroup) == "fault" or (kind == "end" and len(open_lists) == 1):
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"line {line}: it is not valid GML at {match[0][:40]!r}")
        if kind == "end":
            open_lists.pop()
        elif kind == "list":
            inner: Entries = []
            open_lists[-1].append((match["key"], inner))
            open_lists.append(inner)
        elif kind is not None:
            value = int(match[kind]) if kind == "whole" else _unescaped(match[kind])
            open_lists[-1].append((match["key"], value))
    if len(open_lists) > 1:
        raise InputError("it is GML with a [ that is never closed: it is truncated")
    return open_lists[0]


def _unescaped(text: str) -> str:
    return ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def _lists(key: str, entries: Entries) -> Iterator[Entries]:
    return (value for name, value in entries if name == key and isinstance(value, list))


def _attributes(entries: Entries) -> dict[str, Any]:
    """Return the values by key. Those of a repeated key become a list."""
    repeats: dict[str, list[Any]] = {}
    for key, value in entries:
        if value != LIST_START:
            repeats.setdefault(key, []).append(_attributes(value) if type(value) is list else value)
    return {key: values[0] if len(values) == 1 else values for key, values in repeats.items()}


def _take(attributes: dict[str, Any], key: str, owner: str) -> Hashable:
    if not isinstance(value := attributes.pop(key, None), int | str):
        raise InputError(f"it is not valid GML: {owner} has no {key}, or has several")
    return value


def _edge(
    link: dict[str, Any], names: dict[Hashable, Hashable]
) -> tuple[Hashable, Hashable, Attributes]:
    link.pop("key", None)  # It only tells parallel edges apart.
    source, target = _take(link, "source", "an edge"), _take(link, "target", "an edge")
    if source not in names or target not in names:
        unknown = target if source in names else source
        raise InputError(f"an edge names the node {unknown!r}, which is not listed")
    return names[source], names[target], link
