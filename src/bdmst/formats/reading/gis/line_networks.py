"""The reader of lines on a map, such as streets or ducts, as the edges of a graph.

The nodes are the lines' ends, or those that the lines name in properties such as source and target.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.gis.coordinate_systems import Positions, in_system, system_of
from bdmst.formats.reading.gis.geojson import Feature
from bdmst.formats.reading.gis.map_positions import is_in_degrees
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.python_objects.attributed_graphs import (
    Graph,
    attribute_weights,
    has_named_weights,
    with_weights,
)
from bdmst.formats.reading.python_objects.dictionaries import Attributes
from bdmst.formats.reading.table_parsing.headings import role_of
from bdmst.problem._weights import WeightTable
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.metrics import metric_named
from bdmst.problem.validation import MAX_EDGES, check_points, check_size


class Polylines(NamedTuple):
    """Lines whose vertices follow each other in one array. Line i begins at `starts[i]`."""

    vertices: Positions
    starts: Ints

    def ends(self) -> Floats:
        """Return the first and the last vertex of each line, in turn."""
        firsts_and_lasts = np.column_stack([self.starts[:-1], self.starts[1:] - 1])
        return self.vertices.points.take(firsts_and_lasts.ravel(), axis=0)

    def routes(self, firsts: Ints) -> list[Floats]:
        """Return the vertices of each run of lines. Of several lines, only the outer ends count."""
        routes = np.split(self.vertices.points, self.starts[firsts[1:-1]])
        counts = zip(routes, np.diff(firsts), strict=True)
        return [route if count == 1 else route[[0, -1]] for route, count in counts]

    def lengths(self) -> Floats:
        """Return each line's length along its vertices."""
        metric, points = metric_named(self.vertices.metric), self.vertices.points
        tails = np.arange(len(points) - 1, dtype=np.int32)
        steps = np.append(
            WeightTable.of_points(metric.embed(points), metric).between(tails, tails + 1), 0
        )
        steps[self.starts[1:] - 1] = 0  # These steps lead from one line to the next.
        return np.add.reduceat(steps, self.starts[:-1])


def end_keys(lines: Sequence[Feature], options: Options) -> tuple[str, str] | None:
    """Return the two properties in which all lines name their ends, or None."""
    roles, keys = options.column_roles(), list(lines[0].properties) if lines else []
    if "source" in roles and "target" in roles:
        for key in (source := str(roles["source"]), target := str(roles["target"])):
            if not all(key in line.properties for line in lines):
                raise unknown_name("property of all lines", key, keys)
        return source, target
    spellings = {key.lower(): key for key in keys} | {key: key for key in keys}
    source, target = spellings.get("source", "source"), spellings.get("target", "target")
    is_named = all(source in line.properties and target in line.properties for line in lines)
    return (source, target) if lines and is_named else None


def named_graph(
    lines: Sequence[Feature], points: Sequence[Feature], keys: tuple[str, str]
) -> Graph:
    """Return the graph of lines that name their ends. If points have those names, all are nodes."""
    edges = [
        (str(line.properties[keys[0]]), str(line.properties[keys[1]]), _without(line, keys))
        for line in lines
    ]
    if any(line.properties[key] is None for line in lines for key in keys):
        raise InputError(f"one of its lines has a blank {keys[0]} or {keys[1]}")
    names, ends = list(map(_name, points)), [end for edge in edges for end in edge[:2]]
    nodes: dict[Hashable, Attributes] = {
        name: {} for name in (names if {*ends} <= {*names} else ends)
    }
    return Graph(nodes, edges, is_directed=False)


def _without(line: Feature, keys: Sequence[str]) -> Attributes:
    return {key: value for key, value in line.properties.items() if key not in (*keys, "id")}


def _name(point: Feature) -> str:
    return str(point.properties.get("name", point.properties.get("Name")))


def read_lines(
    lines: Sequence[Feature],
    points: Sequence[Feature],
    declared: str | None,
    context: Context,
    measures_lines: bool,
) -> Instance:
    """Read the lines as a graph, which keeps its nodes' positions and its edges' routes.

    `declared` names the map's coordinate system, and `features.read_map` explains the rest.
    """
    if (keys := end_keys(lines, context.options)) is None:
        return _read_between_ends(lines, declared, context)
    graph = named_graph(lines, points, keys)
    _note_unlinked_points(points, graph, context)
    if has_named_weights(graph, context) or not (measures_lines or context.options.metric):
        return _read_by_attribute(graph, lines, declared, context)
    polylines, firsts = _drawing(lines, declared, context)
    context.columns["weight"] = "length of line"
    weights = np.add.reduceat(polylines.lengths(), firsts[:-1])
    return _with_map(with_weights(graph, weights, context), graph, weights, polylines, firsts)


def _read_by_attribute(
    graph: Graph, lines: Sequence[Feature], declared: str | None, context: Context
) -> Instance:
    """Read lines whose shapes serve only the drawing, so that a fault in them does no harm."""
    try:
        polylines, firsts = _drawing(lines, declared, Context(context.options))
    except InputError:
        return with_weights(graph, attribute_weights(graph, context), context)
    weights = attribute_weights(graph, context, lambda: f"--metric {polylines.vertices.metric}")
    return _with_map(with_weights(graph, weights, context), graph, weights, polylines, firsts)


def _drawing(
    lines: Sequence[Feature], declared: str | None, context: Context
) -> tuple[Polylines, Ints]:
    """Return the parts of all lines, and the index of each line's first part and of the end."""
    parts = [line.parts() or [[]] for line in lines]
    firsts = np.cumsum([0, *map(len, parts)], dtype=np.int32)
    return _polylines([part for own in parts for part in own], declared, context), firsts


def _read_between_ends(
    lines: Sequence[Feature], declared: str | None, context: Context
) -> Instance:
    """Read lines that meet where their ends have the same position. The nodes count from 0."""
    parts = [(part, _without(line, ())) for line in lines for part in line.parts()]
    polylines = _polylines([part for part, _ in parts], declared, context)
    nodes: dict[Any, int] = {}
    ends = [nodes.setdefault(tuple(end), len(nodes)) for end in polylines.ends().tolist()]
    edges = list(zip(ends[::2], ends[1::2], (properties for _, properties in parts), strict=True))
    graph = Graph({node: {} for node in nodes.values()}, edges, is_directed=False)
    if context.options.format == "points":
        return _sites(np.array(list(nodes)), polylines.vertices, None)
    if "weight" in context.options.column_roles():
        weights = attribute_weights(graph, context)
    else:
        weights = _lengths(polylines, graph, context)
    junctions = _junctions_within_lines(polylines, set(nodes))
    try:
        instance = with_weights(graph, weights, context)
    except InputError as error:
        if "disconnected" not in str(error):
            raise
        raise InputError(
            f"{error}; {junctions or 'lines meet only where their ends coincide exactly'}"
        ) from None
    if junctions:
        context.note(junctions)
    return _with_map(instance, graph, weights, polylines, np.arange(len(parts) + 1, dtype=np.int32))


def _lengths(polylines: Polylines, graph: Graph, context: Context) -> Floats:
    keys = list(dict.fromkeys(str(key) for edge in graph.edges for key in edge[2]))
    context.columns["weight"] = "length of line"
    context.ignore(keys)
    costs = [key for key in keys if role_of(key) == "weight" and key.lower()[0] in "cw"]
    if costs and context.options.metric is None:
        context.note(
            f"the weight was read as each line's length, but it may be {costs[0]} "
            f"({context.options.suggest_columns(weight=costs[0])}); "
            f"--metric {polylines.vertices.metric} confirms it"
        )
    return polylines.lengths()


def _junctions_within_lines(polylines: Polylines, ends: set[tuple[float, ...]]) -> str | None:
    """Describe the ends that lie on an inner vertex of a line, where they are not joined to it."""
    points, starts = polylines.vertices.points, polylines.starts
    is_inner = np.ones(len(points), dtype=bool)
    is_inner[starts[:-1]] = is_inner[starts[1:] - 1] = False
    if count := len(ends & set(map(tuple, points[is_inner].tolist()))):
        return (
            f"at {format_count(count, 'place')} a line ends within another, and was not joined to "
            "it; split the lines at their junctions"
        )
    return None


def _polylines(parts: Sequence[Any], declared: str | None, context: Context) -> Polylines:
    check_size(len(parts), MAX_EDGES, "lines")
    try:
        vertices = np.array([vertex[:2] for part in parts for vertex in part], dtype=np.float64)
    except (TypeError, ValueError, KeyError):
        vertices = np.empty(0)
    if min(map(len, parts), default=0) < 2 or vertices.shape[1:] != (2,):
        raise InputError("one of its lines does not have two or more positions of two numbers each")
    own = Context(context.options, context.columns, context.ignored, context.notes)
    are_degrees = is_in_degrees(vertices[:1000].tolist(), declared, own)
    if system := system_of(own):
        positions = in_system(vertices, system, own.options.metric)
    else:
        positions = Positions(
            vertices[:, ::-1] if are_degrees else vertices, own.options.metric or "haversine"
        )
    positions = positions._replace(points=np.ascontiguousarray(positions.points))
    check_points(positions.points, metric_named(positions.metric), range(len(vertices)))
    return Polylines(positions, np.cumsum([0, *map(len, parts)], dtype=np.int32))


def _sites(points: Floats, like: Positions, labels: Sequence[Hashable] | None) -> Instance:
    return replace(Instance.from_points(points, like.metric, labels=labels), crs=like.crs)


def _with_map(
    instance: Instance, graph: Graph, weights: Floats, polylines: Polylines, firsts: Ints
) -> Instance:
    """Give the instance its nodes' positions, and the route of the lightest line of each edge.

    Edge i of the `graph` is drawn by the lines from `firsts[i]` up to `firsts[i + 1]`.
    """
    nodes = {label: node for node, label in enumerate(instance.labels)}
    pairs = [(nodes.get(a), nodes.get(b)) for a, b, _ in graph.edges]
    drawn = _oriented(pairs, polylines.routes(firsts))
    places = np.full((instance.n, 2), np.nan)
    routes: dict[tuple[int, int], Floats] = {}
    for edge in np.argsort(-weights, kind="stable").tolist():
        (a, b), route = pairs[edge], drawn[edge]
        if a is None or b is None:  # Its spelling was merged with another.
            return instance
        places[a], places[b] = route[0], route[-1]
        routes[min(a, b), max(a, b)] = route if a < b else route[::-1]
    if np.isnan(places).any():
        return instance
    return replace(
        instance, sites=_sites(places, polylines.vertices, instance.labels), routes=routes
    )


def _oriented(pairs: Sequence[tuple[Any, Any]], routes: list[Floats]) -> list[Floats]:
    """Reverse the routes that are drawn from target to source, as the lines that meet them show."""
    ends = [(tuple(route[0]), tuple(route[-1])) for route in routes]
    votes = Counter(
        (node, end) for pair, own in zip(pairs, ends, strict=True) for node in pair for end in own
    )
    return [
        route[::-1]
        if votes[a, last] + votes[b, first] > votes[a, first] + votes[b, last]
        else route
        for (a, b), (first, last), route in zip(pairs, ends, routes, strict=True)
    ]


def _note_unlinked_points(points: Sequence[Feature], graph: Graph, context: Context) -> None:
    """Add a note on points that no line names by any of their properties."""
    values = (point.properties.values() for point in points)
    if unlinked := sum(not any(str(each) in graph.nodes for each in own) for own in values):
        context.note(
            f"{format_count(unlinked, 'point')} that no line names as its source or target "
            f"{'was' if unlinked == 1 else 'were'} left out; --format points reads only points"
        )
