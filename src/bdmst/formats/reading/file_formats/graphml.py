"""The reader of GraphML.

NetworkX's reader is not used, because it drops nested graphs, the defaults of attributes, and all
but one of the parallel edges that share an id.
"""

import re
from collections.abc import Hashable, Iterator, Mapping
from xml.etree.ElementTree import Element, ParseError, fromstring

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.python_objects.attributed_graphs import Graph, read_graph
from bdmst.formats.reading.python_objects.dictionaries import Attributes
from bdmst.formats.reading.size_limits import check_xml
from bdmst.problem.instance import Instance

# These elements describe links or nodes that a simple graph in one file does not have.
UNREAD_ELEMENTS = {"hyperedge": "hyperedges", "locator": "parts that lie in other files"}
NAMESPACE = re.compile(r"^\{.*\}")

Keys = Mapping[str | None, Element]
"""The declaration of each attribute, by the id with which its values refer to it."""


def read(data: bytes, context: Context) -> Instance:
    """Read an instance from the text of a GraphML file."""
    return read_graph(parse(data), context)


def parse(data: bytes) -> Graph:
    """Return the file's only graph, together with all graphs that are nested in it.

    A node that holds a graph is only a group, and is left out, unless an edge ends at it.
    """
    root = _root(data)
    if len(graphs := root.findall("graph")) != 1:
        raise InputError(f"it holds {len(graphs)} graphs, not one")
    keys = {key.get("id"): key for key in root.iterfind("key")}
    edges = [
        (_required(edge, "source"), _required(edge, "target"), attributes)
        for edge, attributes in _with_attributes(root, "edge", keys)
    ]
    ends = dict.fromkeys(end for edge in edges for end in edge[:2])
    nodes: dict[Hashable, Attributes] = {}
    for node, attributes in _with_attributes(root, "node", keys):
        if (name := _required(node, "id")) in nodes and attributes != nodes[name]:
            raise InputError(f"two of its nodes have the id {name!r}")
        if node.find("graph") is None or name in ends:
            nodes[name] = attributes
    nodes |= {end: {} for end in ends if end not in nodes}
    return Graph(nodes, edges, is_directed=graphs[0].get("edgedefault") == "directed")


def _root(data: bytes) -> Element:
    check_xml(data)
    try:
        root = fromstring(data.decode().lstrip())
    except ParseError as error:
        raise InputError(f"it is not valid GraphML: {error}") from None
    for element in root.iter():
        element.tag = NAMESPACE.sub("", element.tag)
        if element.tag in UNREAD_ELEMENTS:
            raise InputError(
                f"it is GraphML with {UNREAD_ELEMENTS[element.tag]}, which are not read"
            )
    return root


def _required(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise InputError(f"it is not valid GraphML: one of its {element.tag}s has no {name}")
    return value


def _with_attributes(root: Element, tag: str, keys: Keys) -> Iterator[tuple[Element, Attributes]]:
    """Yield every node or every edge, at any depth, with its own and its default attributes."""
    defaults: dict[str, object] = {}
    for key in keys.values():
        if key.get("for", "all") in (tag, "all") and (default := key.find("default")) is not None:
            defaults |= _values(default, key)
    for element in root.iter(tag):
        attributes = dict(defaults)
        for data in element.findall("data"):
            if data.get("key") not in keys:
                raise InputError(f"it is not valid GraphML: it has no key {data.get('key')!r}")
            attributes |= _values(data, keys[data.get("key")])
        yield element, attributes


def _values(data: Element, key: Element) -> dict[str, object]:
    if len(data):
        return _drawn_values(data)
    text = (data.text or "").strip()
    value = text.lower() in ("true", "1") if key.get("attr.type") == "boolean" else text
    return {key.get("attr.name") or key.get("id") or "": value}


def _drawn_values(data: Element) -> dict[str, object]:
    """Return the position and the label from the drawing that the editor yEd stores."""
    values: dict[str, object] = {}
    if (box := data.find(".//Geometry")) is not None:
        values |= {"x": box.get("x"), "y": box.get("y")}
    if label := data.findtext(".//NodeLabel") or data.findtext(".//EdgeLabel"):
        values["label"] = label
    return values
