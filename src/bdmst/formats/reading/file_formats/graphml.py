"""The reader of GraphML, which NetworkX parses."""

import re
import warnings
from xml.etree.ElementTree import ParseError

import networkx

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.python_objects.attributed_graphs import (
    Graph,
    graph_of_networkx,
    read_graph,
)
from bdmst.formats.reading.size_limits import MAX_JSON_VALUES
from bdmst.formats.reading.unsupported_formats import AS_TABLE, SAMPLE_BYTES, unsupported_format
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

ROOT = re.compile(rb"<([A-Za-z][\w:.-]*)")
NAMESPACE = b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"'
# An element costs several times the memory of a JSON value.
MAX_TAGS = MAX_JSON_VALUES // 6


def read(data: bytes, context: Context) -> Instance:
    """Read an instance from the text of a GraphML file."""
    return read_graph(parse(data), context)


def parse(data: bytes) -> Graph:
    """Return the file's only graph, with default attributes applied to its edges."""
    if b"<graphml" not in data[:SAMPLE_BYTES]:
        root = match[1].decode() if (match := ROOT.search(data)) else "none"
        raise unsupported_format(
            f"XML with the root element {root}", f"give GraphML, or {AS_TABLE}"
        )
    if b"<!ENTITY" in data:
        raise InputError("it defines XML entities, which could expand without limit")
    check_size(data.count(b"<"), MAX_TAGS, "XML tags")
    if NAMESPACE[9:] not in data[:SAMPLE_BYTES]:
        data = re.sub(rb"<graphml", NAMESPACE, re.sub(rb'\sxmlns="[^"]*"', b"", data), count=1)
    try:
        # NetworkX warns of ports and of attributes with no type, and neither matters here.
        with warnings.catch_warnings(action="ignore"):
            reader = networkx.readwrite.graphml.GraphMLReader(force_multigraph=True)
            graphs = list(reader(string=data.decode().lstrip()))
    except (ParseError, networkx.NetworkXError, ValueError, KeyError, RecursionError) as error:
        raise InputError(f"it is not valid GraphML: {error}") from None
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} graphs, not one")
    graph, defaults = graph_of_networkx(graphs[0]), graphs[0].graph.get("edge_default", {})
    return graph._replace(edges=[(a, b, defaults | fields) for a, b, fields in graph.edges])
