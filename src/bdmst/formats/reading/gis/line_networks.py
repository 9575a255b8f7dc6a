"""The reader of lines on a map, such as streets or ducts, as the edges of a graph.

The nodes are the lines' ends, or those that the lines name in properties such as source and target.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.gis.geojson import LINES, POINTS, Feature, Map
from bdmst.formats.reading.gis.polylines import Polylines, polylines_of, sites_at, with_routes
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.python_objects.attributed_graphs import (
    Graph,
    attribute_weights,
    has_named_weights,
    with_weights,
)
from bdmst.formats.reading.python_objects.dictionaries import Attributes
from bdmst.formats.reading.table_parsing.headings import role_of
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance

Position = tuple[float, ...]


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
    name = point.properties.get("name", point.properties.get("Name"))
    return "" if name is None else str(name)


def read_lines(source: Map, context: Context) -> Instance:
    """Read the map's lines as a graph, which keeps its nodes' positions and its edges' routes."""
    lines, points = source.of_kinds(LINES), source.of_kinds(POINTS)
    keys = end_keys(lines, context.options)
    if keys is None or context.options.format == "points":
        return _read_between_ends(source, context)
    graph = named_graph(lines, points, keys)
    _note_unlinked_points(points, graph, context)
    if has_named_weights(graph, context) or (source.is_geojson and not context.options.metric):
        return _read_by_attribute(graph, lines, source, context)
    polylines, firsts = _drawing(lines, source, context)
    context.columns["weight"] = "length of line"
    weights = np.add.reduceat(polylines.lengths(), firsts[:-1])
    return with_routes(with_weights(graph, weights, context), graph, weights, polylines, firsts)


def _read_by_attribute(
    graph: Graph, lines: Sequence[Feature], source: Map, context: Context
) -> Instance:
    """Read lines whose shapes serve only the drawing, so that a fault in them does no harm."""
    try:
        polylines, firsts = _drawing(lines, source, Context(context.options))
    except InputError:
        return with_weights(graph, attribute_weights(graph, context), context)
    weights = attribute_weights(graph, context, lambda: f"--metric {polylines.vertices.metric}")
    return with_routes(with_weights(graph, weights, context), graph, weights, polylines, firsts)


def _drawing(lines: Sequence[Feature], source: Map, context: Context) -> tuple[Polylines, Ints]:
    """Return the parts of all lines, and the index of each line's first part and of the end."""
    parts = [line.parts() or [[]] for line in lines]
    firsts = np.cumsum([0, *map(len, parts)], dtype=np.int32)
    return polylines_of([part for own in parts for part in own], source, context), firsts


def _read_between_ends(source: Map, context: Context) -> Instance:
    """Read lines that meet where their ends have the same position."""
    parts = [(part, line) for line in source.of_kinds(LINES) for part in line.parts()]
    polylines = polylines_of([part for part, _ in parts], source, context)
    ends = [tuple(end[:2]) for part, _ in parts for end in (part[0], part[-1])]
    names = _names_of_ends(ends, source.of_kinds(POINTS))
    if context.options.format == "points":
        places = dict(zip(ends, polylines.ends(), strict=True))
        return sites_at(np.array([*places.values()]), polylines.vertices, [*names.values()])
    pairs = zip(ends[::2], ends[1::2], parts, strict=True)
    edges = [(names[a], names[b], _without(line, ())) for a, b, (_, line) in pairs]
    graph = Graph({name: {} for name in names.values()}, edges, is_directed=False)
    if "weight" in context.options.column_roles():
        weights = attribute_weights(graph, context)
    else:
        weights = _lengths(polylines, graph, context)
    instance = _joined(graph, weights, polylines, context)
    return with_routes(
        instance, graph, weights, polylines, np.arange(len(parts) + 1, dtype=np.int32)
    )


def _names_of_ends(ends: Sequence[Position], points: Sequence[Feature]) -> dict[Position, Hashable]:
    """Number the distinct ends from 0, but give one the name of a point that lies on it."""
    numbers: dict[Position, Hashable] = {end: at for at, end in enumerate(dict.fromkeys(ends))}
    given = {tuple(at[:2]): _name(point) for point in points for at in point.parts()}
    names = numbers | {end: given[end] for end in numbers if given.get(end)}
    return names if len(set(map(str, names.values()))) == len(names) else numbers


def _joined(graph: Graph, weights: Floats, polylines: Polylines, context: Context) -> Instance:
    """Build the graph, and tell of lines that touch but are not joined, which may disconnect it."""
    advice = "lines meet only where their ends coincide exactly"
    if count := polylines.count_ends_within_lines():
        advice = (
            f"at {format_count(count, 'place')} a line ends within another, and was not joined to "
            "it; split the lines at their junctions"
        )
        context.note(advice)
    try:
        return with_weights(graph, weights, context)
    except InputError as error:
        raise InputError(f"{error}; {advice}" if "disconnected" in str(error) else error) from None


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


def _note_unlinked_points(points: Sequence[Feature], graph: Graph, context: Context) -> None:
    """Add a note on points that no line names by any of their properties."""
    values = (point.properties.values() for point in points)
    if unlinked := sum(not any(str(each) in graph.nodes for each in own) for own in values):
        context.note(
            f"{format_count(unlinked, 'point')} that no line names as its source or target "
            f"{'was' if unlinked == 1 else 'were'} left out; --format points reads only points"
        )
