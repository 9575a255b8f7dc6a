"""The reader of NetworkX's edge lists, in which a dictionary of attributes follows two nodes."""

import networkx

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.python_objects.attributed_graphs import graph_of_networkx, read_graph
from bdmst.formats.reading.size_limits import MAX_SLOWLY_PARSED_BYTES
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size


def read(data: bytes, context: Context) -> Instance:
    """Read a graph from lines such as `a b {'weight': 18}`."""
    check_size(len(data), MAX_SLOWLY_PARSED_BYTES, "bytes of edges with attributes")
    graph = networkx.MultiGraph()
    for number, line in enumerate(data.decode().split("\n"), 1):
        if line.strip() and not line.startswith("#"):
            graph.add_edges_from([_edge_on(line, number)])
    return read_graph(graph_of_networkx(graph), context)


def _edge_on(line: str, number: int) -> object:
    try:
        [edge] = networkx.parse_edgelist([line], comments=None).edges(data=True)
    except (TypeError, ValueError):
        raise InputError(f"line {number}: expected two nodes and a dictionary") from None
    return edge
