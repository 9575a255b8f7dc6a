"""The reader of JSON: GeoJSON, node-link graphs, bdmst's results, and lists of objects or rows."""

import json
from collections.abc import Hashable, Mapping
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.file_formats import geojson
from bdmst.formats.reading.python_objects.attributed_graphs import Graph, read_graph
from bdmst.formats.reading.python_objects.dictionaries import table_of_dictionaries
from bdmst.formats.reading.size_limits import MAX_JSON_VALUES
from bdmst.formats.reading.table_parsing.headings import suggests_role_pair
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.tables import read_sheet, read_table
from bdmst.formats.reading.unsupported_formats import AS_MAP, unsupported_format
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

END_KEYS = (("source", "target"), ("from", "to"))


def read(data: bytes, context: Context) -> Instance:
    """Read an instance from the text of a JSON file."""
    return read_value(parse(data), context)


def parse(data: bytes) -> Any:
    """Return the text's JSON value, or a list of values if it has one on each line (JSON Lines)."""
    check_size(
        sum(map(data.count, (b",", b"[", b"{", b"\n"))), MAX_JSON_VALUES, "JSON values and lines"
    )
    try:
        try:
            return json.loads(data)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
        return json.loads(b"[%b]" % b",\n".join(line for line in data.splitlines() if line.strip()))
    except RecursionError:
        raise InputError("it is JSON that is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"it is not valid JSON: {error}") from None


def read_value(value: Any, context: Context) -> Instance:
    """Read an instance from parsed JSON, or from Python's dictionaries and lists of that shape."""
    if geojson.is_geojson(value):
        return geojson.read_features(value, context)
    if graph := as_graph(value):
        return read_graph(graph, context)
    if isinstance(value, Mapping):
        return _read_object(value, context)
    if all(isinstance(item, Mapping) for item in value):
        return read_table(table_of_dictionaries(value, "record", context), context)
    if all(isinstance(item, list | tuple) for item in value):
        return read_sheet(Sheet.from_rows(value, "row", 1), context)
    raise InputError("it is a JSON list, but not of records or of rows")


def as_graph(value: Any) -> Graph | None:
    """Return the graph of an object that lists "nodes" and "links" or "edges", or else None."""
    if not isinstance(value, Mapping) or not isinstance(nodes := value.get("nodes"), list):
        return None
    if not isinstance(links := value.get("links", value.get("edges")), list):
        return None
    if "algorithm" in value:
        return _result_as_graph(value)
    attributes = [node if isinstance(node, Mapping) else {"id": node} for node in nodes]
    names = [_name(node.get("id", node.get("name", at))) for at, node in enumerate(attributes)]
    if len(set(names)) < len(names):
        raise InputError("two of its nodes have the same id")
    edges = list(map(_link, links))
    if all(isinstance(end, int) for edge in edges for end in edge[:2]):
        # Older writers name the nodes, and link them by position.
        known = {name: name for name in names}
        by_number = (
            known if any(isinstance(name, int) for name in names) else dict(enumerate(names))
        )
        edges = [(by_number.get(a, a), by_number.get(b, b), fields) for a, b, fields in edges]
    return Graph(dict(zip(names, attributes, strict=True)), edges, bool(value.get("directed")))


def _link(link: Any) -> tuple[Any, Any, dict[str, Any]]:
    if isinstance(link, list) and len(link) in (2, 3):
        return _name(link[0]), _name(link[1]), {"weight": link[2]} if link[2:] else {}
    for ends in END_KEYS:
        if isinstance(link, Mapping) and all(end in link for end in ends):
            fields = {key: item for key, item in link.items() if key not in ends}
            return _name(link[ends[0]]), _name(link[ends[1]]), fields
    raise InputError(f"the link {str(link)[:40]} has no source and target")


def _name(value: Any) -> Hashable:
    return value if isinstance(value, int | str) else json.dumps(value, default=str)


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


def _read_object(fields: Mapping[Any, Any], context: Context) -> Instance:
    """Read an object that wraps one list, or maps headings to columns or names to nodes."""
    if fields.get("type") == "Topology":
        raise unsupported_format("TopoJSON", AS_MAP)
    lists = {key: item for key, item in fields.items() if isinstance(item, list | tuple) and item}
    tables = [key for key, item in lists.items() if isinstance(item[0], Mapping | list | tuple)]
    if len(tables) == 1:
        context.ignore(f"the field {key}" for key in fields if key != tables[0])
        return read_value(lists[tables[0]], context)
    if (
        not tables
        and len(lists) == len(fields)
        and len({len(item) for item in lists.values()}) == 1
    ):
        rows: list[Any] = [[key, *item] for key, item in lists.items()]
        if suggests_role_pair(list(map(str, lists))):
            rows = list(zip(*rows, strict=True))
        return read_sheet(Sheet.from_rows(rows, "row", 1), context)
    if fields and all(isinstance(item, Mapping) for item in fields.values()):
        return read_value([{"name": key, **item} for key, item in fields.items()], context)
    keys = ", ".join(map(str, list(fields)[:6])) or "none"
    raise InputError(
        f"it is a JSON object (fields: {keys}), but not GeoJSON, nodes and links, or one list"
    )
