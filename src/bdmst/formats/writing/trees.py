"""Tree files with the user's node names: CSV, GraphML and GeoJSON."""

import csv
import io
import json
from collections.abc import Callable
from typing import Any

from bdmst.formats.writing.earth import longitudes_and_latitudes, short_way
from bdmst.formats.writing.escaping import for_spreadsheet, on_one_line
from bdmst.problem.instance import Instance
from bdmst.problem.tree import Tree, as_networkx, rooted_at_centre, roots_of


def tree_as_csv(instance: Instance, tree: Tree) -> str:
    """Write a table with the source, target and weight of an edge in each row."""
    names = [for_spreadsheet(str(label)) for label in instance.labels]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["source", "target", "weight"])
    for (a, b), weight in zip(tree.edges, instance.edge_weights(tree.edges).tolist(), strict=True):
        writer.writerow([names[a], names[b], weight])
    return text.getvalue()


def tree_as_graphml(instance: Instance, tree: Tree) -> bytes:
    """Write GraphML with the edges' weights, and the nodes' coordinates if they have any."""
    import networkx

    # XML cannot hold control characters.
    graph = networkx.relabel_nodes(as_networkx(instance, tree), lambda v: on_one_line(str(v)))
    graph.name = on_one_line(instance.name)
    for node, root in networkx.get_node_attributes(graph, "root").items():
        graph.nodes[node]["root"] = on_one_line(str(root))
    axes, points = ["x", "y", "z"], instance.points
    if instance.is_on_earth:
        axes, points = ["lon", "lat"], longitudes_and_latitudes(instance)
    if points is not None:
        for (_, data), point in zip(graph.nodes(data=True), points.tolist(), strict=False):
            del data["pos"]
            data.update(zip(axes, point, strict=False))
    file = io.BytesIO()
    networkx.write_graphml_xml(graph, file, named_key_ids=True)
    return file.getvalue()


def tree_as_geojson(instance: Instance, tree: Tree) -> str:
    """Write a point for each node and a line for each edge, cut in two at the 180th meridian."""
    names, places = list(map(str, instance.labels)), longitudes_and_latitudes(instance).tolist()
    parents, depths = rooted_at_centre(instance.n, tree)
    features = [
        _feature(
            "Point", place, name=name, hops=depth, **({"root": names[top]} if tree.roots else {})
        )
        for name, place, depth, top in zip(
            names, places, depths.tolist(), roots_of(parents), strict=True
        )
    ]
    for (a, b), weight in zip(tree.edges, instance.edge_weights(tree.edges).tolist(), strict=True):
        lines = short_way(places[a], places[b])
        shape = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
        features.append(_feature(*shape, source=names[a], target=names[b], weight=weight))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _feature(kind: str, coordinates: Any, **properties: Any) -> str:
    geometry = {"type": kind, "coordinates": coordinates}
    return json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})


WRITERS: dict[str, Callable[[Instance, Tree], str | bytes]] = {
    ".csv": tree_as_csv,
    ".graphml": tree_as_graphml,
    ".geojson": tree_as_geojson,
}
