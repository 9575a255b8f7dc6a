"""The reader of graphs with attributes, which NetworkX, GraphML, GML and JSON all lead to."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.weights import from_edge_list
from bdmst.formats.reading.layout_detection.weight_column import choose_weight
from bdmst.formats.reading.options import means_no_column
from bdmst.formats.reading.python_objects.dictionaries import Attributes, table_of_dictionaries
from bdmst.formats.reading.table_parsing.node_names import merge_unicode_variants, note_lookalikes
from bdmst.formats.reading.table_parsing.number_syntax import as_number
from bdmst.formats.reading.tables import read_table
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size


class Graph(NamedTuple):
    """A graph as it was given: the attributes of each node by name, and each edge with its own."""

    nodes: Mapping[Hashable, Attributes]
    edges: Sequence[tuple[Hashable, Hashable, Attributes]]
    is_directed: bool


def graph_of_networkx(graph: Any) -> Graph:
    """Convert any NetworkX graph, and keep its parallel edges."""
    check_size(len(graph))
    return Graph(dict(graph.nodes(data=True)), list(graph.edges(data=True)), graph.is_directed())


def read_graph(graph: Graph, context: Context) -> Instance:
    """Read the graph's edges, weighted by one of their attributes.

    The nodes' coordinates are read instead with the format "points", or if the nodes have
    attributes and there are no edges.
    """
    first = next(iter(graph.nodes.values()), {})
    is_located = "pos" in first or (len(graph.nodes) > 1 and bool(first))
    if context.options.format == "points" or (is_located and not graph.edges):
        context.ignore(["the edges"] if graph.edges else [])
        return _read_nodes(graph.nodes, context)
    positions = {label: position for position, label in enumerate(graph.nodes)}
    try:
        pairs = np.array([(positions[a], positions[b]) for a, b, _ in graph.edges], dtype=np.int32)
    except KeyError as error:
        raise InputError(f"an edge names the node {error}, which is not listed") from None
    labels, pairs = merge_unicode_variants(list(positions), pairs.reshape(-1, 2))
    note_lookalikes(labels, context)
    return from_edge_list(labels, pairs, _weights(graph, context), context, graph.is_directed)


def _read_nodes(nodes: Mapping[Hashable, Attributes], context: Context) -> Instance:
    if all("pos" in fields for fields in nodes.values()) and not context.options.columns:
        context.columns["position"] = "pos"
        points = [fields["pos"] for fields in nodes.values()]
        return Instance.from_points(points, context.options.metric or "euclidean", labels=[*nodes])
    context.options = replace(context.options, format="points")
    table = table_of_dictionaries(list(nodes.values()), "node", context)
    instance = read_table(table, context)
    return instance if "name" in context.columns else replace(instance, labels=tuple(nodes))


def _weights(graph: Graph, context: Context) -> Floats:
    keys = {str(key): key for _, _, fields in graph.edges for key in fields}
    roles = context.options.column_roles()
    if "weight" in roles:
        name = None if means_no_column(roles["weight"], keys) else str(roles["weight"])
    else:
        name = _weight_name(graph, keys, context)
    context.ignore(each for each in keys if each != name)
    if name is None:
        return np.ones(len(graph.edges))
    if name not in keys:
        raise unknown_name("edge attribute", name, keys)
    context.columns["weight"] = name
    weights = _numbers(graph, keys[name])
    for edge in np.flatnonzero(~np.isfinite(weights))[:1]:
        a, b, fields = graph.edges[edge]
        value = fields.get(keys[name])
        fault = f"no attribute {name!r}" if value is None else f"the {name} {value!r}"
        raise InputError(f"the edge between nodes {a!r} and {b!r} has {fault}")
    return weights


def _weight_name(graph: Graph, keys: Mapping[str, Any], context: Context) -> str | None:
    if "weight" in keys or not graph.edges:
        return "weight" if graph.edges else None
    flags = {key for key, value in graph.edges[0][2].items() if isinstance(value, bool)}
    numeric = [
        name
        for name, key in keys.items()
        if key not in flags and np.isnan(_numbers(graph, key)).mean() < 0.5
    ]
    return choose_weight({name: name for name in numeric}, context)


def _numbers(graph: Graph, key: Any) -> Floats:
    """Return each edge's attribute as a number, even if it is stored as text, or else NaN."""
    return np.array([_number(fields.get(key)) for _, _, fields in graph.edges], dtype=np.float64)


def _number(value: Any) -> float:
    try:
        # A comma may be a decimal mark or may group thousands, so it is refused.
        is_text = isinstance(value, str) and "," not in value
        return as_number(value.strip(), ".") if is_text else float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
