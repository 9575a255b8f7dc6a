"""The geometry of a map's lines: their ends, their lengths, and the routes that they give edges."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.gis.coordinate_systems import Positions, in_system, system_of
from bdmst.formats.reading.gis.geojson import Map
from bdmst.formats.reading.gis.map_positions import is_in_degrees
from bdmst.formats.reading.python_objects.attributed_graphs import Graph
from bdmst.problem._weights import WeightTable
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.metrics import metric_named
from bdmst.problem.validation import check_points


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

    def count_ends_within_lines(self) -> int:
        """Count the positions at which a line ends on an inner vertex of a line."""
        is_inner = np.ones(len(self.vertices.points), dtype=bool)
        is_inner[self.starts[:-1]] = is_inner[self.starts[1:] - 1] = False
        inner = set(map(tuple, self.vertices.points[is_inner].tolist()))
        return len(inner.intersection(map(tuple, self.ends().tolist())))


def polylines_of(parts: Sequence[Any], source: Map, context: Context) -> Polylines:
    """Convert the coordinates of some lines of the map `source`, and choose their metric."""
    try:
        vertices = np.array([vertex[:2] for part in parts for vertex in part], dtype=np.float64)
    except (TypeError, ValueError, KeyError):
        vertices = np.empty(0)
    if min(map(len, parts), default=0) < 2 or vertices.shape[1:] != (2,):
        raise InputError("one of its lines does not have two or more positions of two numbers each")
    own = replace(context)  # The metric that is settled here must not look like the user's.
    are_degrees = is_in_degrees(vertices, source, own)
    metric = own.options.metric or "haversine"
    if system := system_of(own):
        positions = in_system(vertices, system, own.options.metric)
    else:
        positions = Positions(vertices[:, ::-1] if are_degrees else vertices, metric)
    points = np.ascontiguousarray(vertices if positions.is_mirrored else positions.points)
    check_points(points, metric_named(positions.metric), range(len(points)))
    starts = np.cumsum([0, *map(len, parts)], dtype=np.int32)
    return Polylines(Positions(points, positions.metric, positions.crs), starts)


def sites_at(points: Floats, like: Positions, labels: Sequence[Hashable]) -> Instance:
    """Return these points as an instance, with the metric and the coordinate system of others."""
    return replace(Instance.from_points(points, like.metric, labels=labels), crs=like.crs)


def with_routes(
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
        instance, sites=sites_at(places, polylines.vertices, instance.labels), routes=routes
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
