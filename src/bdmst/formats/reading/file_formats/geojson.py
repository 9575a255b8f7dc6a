"""The reader of GeoJSON points, and of lines that name their source and target as bdmst's do."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.instance_building.points import read_points
from bdmst.formats.reading.options import means_no_column
from bdmst.formats.reading.python_objects.attributed_graphs import Graph, read_graph
from bdmst.formats.reading.python_objects.dictionaries import Attributes, table_of_dictionaries
from bdmst.formats.reading.table_parsing.headings import find_column
from bdmst.problem.instance import Instance

TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "MultiPoint", "Point")
LINES = ("LineString", "MultiLineString")
# These codes mark coordinate systems in degrees: WGS 84 (two), ETRS89, NAD83, GDA94 and GDA2020.
IN_DEGREES = ("CRS84", "4326", "4258", "4269", "4283", "7844")


def is_geojson(value: Any) -> bool:
    """Tell whether parsed JSON is GeoJSON, or a bare list of its features."""
    first = value[0] if isinstance(value, list) and value else value
    return (
        isinstance(first, Mapping)
        and first.get("type") in TYPES
        and any(key in first for key in ("features", "geometry", "geometries", "coordinates"))
    )


def read_features(value: Any, context: Context) -> Instance:
    """Read the graph that the lines form, or else the points.

    With the format "points", the lines are never read. Points are in degrees unless `crs` names a
    system that is not in `IN_DEGREES`.
    """
    features = _features(value)
    if context.options.format != "points" and (graph := as_graph(value)):
        _note_what_is_left_out(features, graph, context)
        return read_graph(graph, context)
    others = [feature for feature in features if not _positions(feature)]
    shapes = _by_kind(others)
    if len(features) == len(others):
        raise InputError(
            f"it is GeoJSON with no points ({shapes or 'no features'}); "
            "lines are read only if they have the properties source and target"
        )
    if others:
        context.note(f"only its points were read, and not its {shapes}")
    system = json.dumps(value["crs"]) if isinstance(value, Mapping) and value.get("crs") else None
    is_projected = system is not None and not any(name in system for name in IN_DEGREES)
    return _read_points(features, ("x", "y") if is_projected else ("lon", "lat"), context)


def as_graph(value: Any) -> Graph | None:
    """Return the graph of the lines, or None unless there are some and all name both their ends."""
    features = _features(value)
    lines = [_properties(feature) for feature in features if _kind(feature) in LINES]
    if not lines or not all("source" in line and "target" in line for line in lines):
        return None
    edges = [(str(line.pop("source")), str(line.pop("target")), line) for line in lines]
    names = [str(_properties(each).get("name")) for each in features if _kind(each) == "Point"]
    ends = [end for edge in edges for end in edge[:2]]
    nodes: dict[Any, Attributes] = {
        name: {} for name in (names if set(ends) <= set(names) else ends)
    }
    return Graph(nodes, edges, is_directed=False)


def _note_what_is_left_out(features: list[Attributes], graph: Graph, context: Context) -> None:
    """Add notes on other shapes, and on points that no line names by any of their properties."""
    keys = ([each.get("id"), *_properties(each).values()] for each in features if _positions(each))
    if unlinked := sum(not any(str(key) in graph.nodes for key in own) for own in keys):
        context.note(
            f"{format_count(unlinked, 'point')} that no line names as its source or target "
            f"{'was' if unlinked == 1 else 'were'} left out; --format points reads only points"
        )
    if others := [each for each in features if not _positions(each) and _kind(each) not in LINES]:
        context.note(f"only its points and lines were read, and not its {_by_kind(others)}")


def _by_kind(features: list[Attributes]) -> str:
    counts = Counter(map(_kind, features))
    return ", ".join(format_count(count, f"{kind} feature") for kind, count in counts.items())


def _read_points(features: list[Attributes], axes: tuple[str, str], context: Context) -> Instance:
    rows = []
    for feature in features:
        fields = _properties(feature) | ({"id": feature["id"]} if "id" in feature else {})
        for position in _positions(feature):
            own = {f"geometry {axis}": at for axis, at in zip((*axes, "z"), position, strict=False)}
            rows.append(dict.fromkeys(f"geometry {axis}" for axis in axes) | own | fields)
    table, columns = table_of_dictionaries(rows, "point", context), {axes[0]: 0, axes[1]: 1}
    name = context.options.column_roles().get("name")
    if name is not None and not means_no_column(name, table.headings):
        columns["name"] = find_column(name, table.headings, table.width)
    return read_points(replace(table, decimal="."), columns, context)


def _features(value: Any) -> list[Attributes]:
    if isinstance(value, Mapping):
        value = value.get("features", value.get("geometries", [value]))
    if not isinstance(value, list | tuple) or not all(isinstance(each, Mapping) for each in value):
        raise InputError("it is GeoJSON whose features are not a list of objects")
    return [each if each.get("type") == "Feature" else {"geometry": each} for each in value]


def _kind(feature: Attributes) -> str:
    geometry = feature.get("geometry")
    return str(geometry.get("type")) if isinstance(geometry, Mapping) else "unlocated"


def _properties(feature: Attributes) -> dict[str, Any]:
    return dict(fields) if isinstance(fields := feature.get("properties"), Mapping) else {}


def _positions(feature: Attributes) -> list[Any]:
    if _kind(feature) not in ("Point", "MultiPoint"):
        return []
    found = feature["geometry"].get("coordinates")
    positions = [found] if _kind(feature) == "Point" else found
    if not isinstance(positions, list | tuple) or not all(
        isinstance(each, list | tuple) for each in positions
    ):
        raise InputError(f"a point has the coordinates {str(found)[:40]}")
    return list(positions)
