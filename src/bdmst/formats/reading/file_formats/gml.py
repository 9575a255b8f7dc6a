"""The reader of the Graph Modelling Language (GML), which NetworkX parses."""

import re

import networkx

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.python_objects.attributed_graphs import (
    Graph,
    graph_of_networkx,
    read_graph,
)
from bdmst.formats.reading.size_limits import MAX_SLOWLY_PARSED_BYTES
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

OPENING = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
# NetworkX cuts a number short, as 2e-05 to 2, unless it has the form that it writes itself. This
# matches strings and comments, which are passed over, and any other number, as the group.
ODD_NUMBER = re.compile(
    r'"[^"]*"|#.*|(?<=\s)(?![-+]?(?:\d+|\d*\.\d+(?:[eE][-+]?\d+)?)[\s\]])'
    r'((?:[-+.\d][^\s\[\]"]*|NaN|Inf)(?=[\s\]]))'
)


def read(data: bytes, context: Context) -> Instance:
    """Read an instance from the text of a GML file."""
    return read_graph(parse(data), context)


def parse(data: bytes) -> Graph:
    """Return the file's graph. Nodes are named by their labels if all differ, or else by id."""
    check_size(len(data), MAX_SLOWLY_PARSED_BYTES, "bytes of GML")
    text = ODD_NUMBER.sub(_as_string, data.decode())
    # NetworkX refuses parallel edges unless the file declares them, which many files do not.
    if not re.search(r"\bmultigraph\s", text):
        text = OPENING.sub(r"\g<0> multigraph 1 ", text, count=1)
    try:
        graph = networkx.parse_gml(text, label=None)
    except (networkx.NetworkXError, RecursionError, TypeError, AttributeError, IndexError) as error:
        raise InputError(f"it is not valid GML: {error}") from None
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    if len(set(labels.values())) == len(graph):
        graph = networkx.relabel_nodes(graph, labels)
    return graph_of_networkx(graph)


def _as_string(match: re.Match[str]) -> str:
    """Quote an odd number, which leaves it to the rules for numbers in cells."""
    return f'"{match[1]}"' if match[1] else match[0]
