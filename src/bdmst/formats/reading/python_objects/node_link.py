"""The recognition of a graph in JSON, or in dictionaries: an object that lists nodes and links."""

import json
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.python_objects.attributed_graphs import Graph
from bdmst.formats.reading.python_objects.dictionaries import Attributes
from bdmst.formats.reading.table_parsing.headings import hinted_role, is_identifier, role_of

NODE_KEYS, LINK_KEYS = ("nodes", "vertices", "sites"), ("links", "edges", "arcs", "connections")
END_ROLES = ("source", "target")
OWN_KEYS = {"id", "name", "source", "from"}

Link = tuple[Any, Any, Attributes]


def graph_parts(value: Any) -> tuple[Any, Sequence[Any]] | None:
    """Return the nodes and the links of an object that has both, or else None."""
    if not isinstance(value, Mapping):
        return None
    nodes = [value[key] for key in NODE_KEYS if isinstance(value.get(key), list | Mapping)]
    links = [value[key] for key in LINK_KEYS if isinstance(value.get(key), list)]
    # A web service may give the addresses of its other pages as links too.
    is_graph = nodes and links and ("nodes" in value or all(map(_has_ends, links[0][:1])))
    return (nodes[0], links[0]) if is_graph else None


def _has_ends(link: Any) -> bool:
    is_object = isinstance(link, Mapping)
    return bool(_end_keys(_unwrapped(link), Options())) if is_object else isinstance(link, list)


def as_graph(value: Mapping[str, Any], options: Options) -> Graph:
    """Return the graph of an object that has `graph_parts`, or of a result of bdmst."""
    if "algorithm" in value and "runs" in value:
        return _result_as_graph(value)
    nodes, links = graph_parts(value) or ((), ())
    if isinstance(nodes, Mapping):
        nodes = [{**_attributes(node), "id": key} for key, node in nodes.items()]
    attributes = list(map(_attributes, nodes))
    edges = links_of(links, options)
    names, by_end = _match_ends(
        attributes, dict.fromkeys(end for edge in edges for end in edge[:2])
    )
    if len(set(names)) < len(names):
        raise InputError("two of its nodes have the same id")
    edges = [(by_end.get(a, a), by_end.get(b, b), fields) for a, b, fields in edges]
    return Graph(dict(zip(names, attributes, strict=True)), edges, bool(value.get("directed")))


def links_of(links: Sequence[Any], options: Options) -> list[Link]:
    """Return the ends and the other fields of links, which are objects or short lists."""
    edges: list[Link] = []
    keys = None
    for link in map(_unwrapped, links):
        if isinstance(link, list) and len(link) in (2, 3):
            edges.append((_name(link[0]), _name(link[1]), {"weight": link[2]} if link[2:] else {}))
            continue
        fields = dict(link) if isinstance(link, (dict, Mapping)) else {}
        if not (keys and keys[0] in fields and keys[1] in fields):
            keys = _end_keys(fields, options)
        if keys is None:
            raise InputError(
                f"the link {str(link)[:40]} has no source and target; --columns can name them"
            )
        edges.append((_name(fields.pop(keys[0])), _name(fields.pop(keys[1])), fields))
    return edges


def _unwrapped(item: Any) -> Any:
    """Return the fields of a node or link. Cytoscape puts them into an object named data."""
    if type(item) is not dict or not isinstance(inner := item.get("data"), dict):
        return item
    return item | inner if inner.keys() & OWN_KEYS and not item.keys() & OWN_KEYS else item


def _attributes(node: Any) -> Attributes:
    return _unwrapped(node) if isinstance(node, Mapping) else {"id": node}


def _end_keys(link: Attributes, options: Options) -> tuple[str, str] | None:
    given = options.column_roles()
    for source, target in (map(given.get, END_ROLES), END_ROLES, ("from", "to")):
        if source in link and target in link:
            return str(source), str(target)
    for role_by in (role_of, hinted_role):
        keys = {role_by(str(key)): key for key in reversed(list(link))}
        if "source" in keys and "target" in keys:
            return keys["source"], keys["target"]
    return None


def _match_ends(
    nodes: Sequence[Attributes], ends: Mapping[Hashable, None]
) -> tuple[list[Hashable], dict[Hashable, Hashable]]:
    """Return the nodes' names, and the name that each end of a link refers to.

    The links may refer to the nodes by any of their fields, or by position, and may write a number
    as text. The first way that covers all ends counts. If none does, the ends stay as they are.
    """
    own = [_name(node.get("id", node.get("name", at))) for at, node in enumerate(nodes)]
    has_names = all("id" in node or "name" in node for node in nodes)
    if has_names and ends.keys() <= set(own):
        return own, {}
    for keys in _possible_keys(nodes, all(isinstance(end, int) for end in ends)):
        positions = {str(key): at for at, key in enumerate(keys)}
        if len(positions) == len(nodes) and all(str(end) in positions for end in ends):
            names = own if has_names else keys
            return names, {end: names[positions[str(end)]] for end in ends}
    return own, {}


def _possible_keys(
    nodes: Sequence[Attributes], are_ends_integers: bool
) -> Iterator[list[Hashable]]:
    """Yield what the links may call the nodes: identifiers, then positions, then other fields."""
    fields = list(nodes[0]) if nodes else []
    keys = [field for field in fields if field != "name" and is_identifier(str(field))]
    for field in sorted(keys, key=lambda key: key != "id"):
        yield [_name(node.get(field)) for node in nodes]
    if are_ends_integers and not any(isinstance(node.get("id"), int) for node in nodes):
        yield list(range(len(nodes)))
    for field in fields:
        yield [_name(node.get(field)) for node in nodes]


def _name(value: Any) -> Hashable:
    return value if isinstance(value, (int, str)) else json.dumps(value, default=str)


def _result_as_graph(result: Mapping[str, Any]) -> Graph:
    names = dict(enumerate(map(_name, result["nodes"])))
    try:
        weighted = zip(result["edges"], result["edge_weights"], strict=True)
        edges = [(names[a], names[b], {"weight": weight}) for (a, b), weight in weighted]
    except (KeyError, ValueError, TypeError):
        raise InputError(
            "it is a result of bdmst without a weight for each edge; give it to check or --start"
        ) from None
    return Graph({name: {} for name in names.values()}, edges, is_directed=False)
