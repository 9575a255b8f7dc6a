"""The reader of graphs with attributes, which NetworkX, GraphML, GML and JSON all lead to."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.weights import by_distance, from_edge_list
from bdmst.formats.reading.layout_detection.weight_column import choose_weight
from bdmst.formats.reading.options import means_no_column
from bdmst.formats.reading.python_objects.dictionaries import Attributes
from bdmst.formats.reading.python_objects.placed_nodes import (
    distance_option,
    read_nodes,
    read_sites,
)
from bdmst.formats.reading.table_parsing.headings import hinted_role
from bdmst.formats.reading.table_parsing.node_names import merge_unicode_variants, note_lookalikes
from bdmst.formats.reading.table_parsing.number_syntax import as_number
from bdmst.problem.arrays import Edges, Floats
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

LengthOption = Callable[[], str | None]
"""A function that gives the option with which edges weigh their length, if they have one."""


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
    """Read the graph's edges, weighted by one of their attributes or by the option `metric`.

    The nodes' coordinates are read instead with the format "points", or if the nodes have
    attributes and there are no edges.
    """
    first = next(iter(graph.nodes.values()), {})
    is_located = "pos" in first or (len(graph.nodes) > 1 and any(graph.nodes.values()))
    if context.options.format == "points" or (is_located and not graph.edges):
        context.ignore(["the edges"] if graph.edges else [])
        return read_nodes(graph.nodes, context)
    if (metric := context.options.metric) and not has_named_weights(graph, context):
        context.ignore(_attribute_keys(graph))
        return _read_by_distance(graph, context)
    if metric and distance_option(graph.nodes, context):
        raise InputError(
            f"the metric {metric} needs points, but its edges have weights; "
            f"with {context.options.suggest_columns(weight=None)}, they weigh their length instead"
        )
    weights = attribute_weights(graph, context, lambda: distance_option(graph.nodes, context))
    return with_weights(graph, weights, context)


def with_weights(graph: Graph, weights: Floats, context: Context) -> Instance:
    """Build the instance in which the graph's edges have these weights."""
    labels, pairs = merge_unicode_variants(list(graph.nodes), _pairs(graph))
    note_lookalikes(labels, context)
    return from_edge_list(labels, pairs, weights, context, graph.is_directed)


def _pairs(graph: Graph) -> Edges:
    positions = {label: position for position, label in enumerate(graph.nodes)}
    try:
        pairs = np.array([(positions[a], positions[b]) for a, b, _ in graph.edges], dtype=np.int32)
    except KeyError as error:
        raise InputError(f"an edge names the node {error}, which is not listed") from None
    return pairs.reshape(-1, 2)


def _read_by_distance(graph: Graph, context: Context) -> Instance:
    sites = read_sites(graph.nodes, context)
    kept = {label: position for position, label in enumerate(sites.labels)}
    pairs = np.array([kept.get(label, -1) for label in graph.nodes], np.int32)[_pairs(graph)]
    return by_distance(sites, pairs[(pairs >= 0).all(axis=1)], context)


def has_named_weights(graph: Graph, context: Context) -> bool:
    """Tell whether the user, or an attribute's name such as cost, says what the edges weigh."""
    keys, roles = _attribute_keys(graph), context.options.column_roles()
    if "weight" in roles:
        return not means_no_column(roles["weight"], keys)
    names = _numeric_attributes(graph, keys)
    return "weight" in keys or any(hinted_role(name) == "weight" for name in names)


def attribute_weights(
    graph: Graph, context: Context, length_option: LengthOption = lambda: None
) -> Floats:
    """Return each edge's weight by the attribute that the user or the names choose, or else 1."""
    keys, roles = _attribute_keys(graph), context.options.column_roles()
    if "weight" in roles:
        name = None if means_no_column(roles["weight"], keys) else str(roles["weight"])
    elif "weight" in keys or not graph.edges:
        name = "weight" if graph.edges else None
    else:
        headings = {name: name for name in _numeric_attributes(graph, keys)}
        name = choose_weight(headings, context, length_option=length_option)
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


def _attribute_keys(graph: Graph) -> dict[str, Any]:
    return {str(key): key for _, _, fields in graph.edges for key in fields}


def _numeric_attributes(graph: Graph, keys: Mapping[str, Any]) -> list[str]:
    """Return the attributes that could be the weight.

    One that is named like a weight counts even if edges lack it, so that this fault is reported.
    Any other must be a number on every edge.
    """
    flags = {
        key for _, _, fields in graph.edges[:1] for key in fields if isinstance(fields[key], bool)
    }
    return [
        name
        for name, key in keys.items()
        if key not in flags and _could_be_weight(name, np.isnan(_numbers(graph, key)))
    ]


def _could_be_weight(name: str, is_missing: Any) -> bool:
    return bool(is_missing.mean() < 0.5 if hinted_role(name) == "weight" else not is_missing.any())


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
