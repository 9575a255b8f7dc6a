"""Tree files with the user's node names: CSV and GraphML, and the table of all such formats."""

import csv
import io
from collections.abc import Callable

import numpy as np

from bdmst.formats.writing.earth import longitudes_and_latitudes
from bdmst.formats.writing.escaping import for_spreadsheet, on_one_line
from bdmst.formats.writing.maps import tree_as_geojson, tree_as_geopackage, tree_as_kml
from bdmst.problem.instance import Instance
from bdmst.problem.tree import Tree, as_networkx


def tree_as_csv(instance: Instance, tree: Tree) -> str:
    """Write a row for each edge: its source, target and weight, and perhaps whether it is built."""
    names = [for_spreadsheet(str(label)) for label in instance.labels]
    source, target = ([names[node] for node in ends] for ends in tree.edges.T.tolist())
    columns = {"source": source, "target": target, "weight": tree.edge_weights(instance).tolist()}
    if tree.built is not None:
        columns["built"] = np.where(tree.built, "yes", "no").tolist()
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()


def tree_as_graphml(instance: Instance, tree: Tree) -> bytes:
    """Write GraphML with the edges' weights, and the nodes' coordinates if they have any."""
    import networkx

    # XML cannot hold control characters.
    graph = networkx.relabel_nodes(as_networkx(instance, tree), lambda v: on_one_line(str(v)))
    graph.name = on_one_line(instance.name)
    for node, root in networkx.get_node_attributes(graph, "root").items():
        graph.nodes[node]["root"] = on_one_line(str(root))
    axes, points = ["x", "y", "z"], instance.placed.points
    if instance.placed.is_on_earth:
        axes, points = ["lon", "lat"], longitudes_and_latitudes(instance.placed)
    if points is not None:
        for (_, data), point in zip(graph.nodes(data=True), points.tolist(), strict=False):
            del data["pos"]
            data.update(zip(axes, point, strict=False))
    file = io.BytesIO()
    networkx.write_graphml_xml(graph, file, named_key_ids=True)
    return file.getvalue()


WRITERS: dict[str, Callable[[Instance, Tree], str | bytes]] = {
    ".csv": tree_as_csv,
    ".graphml": tree_as_graphml,
    ".geojson": tree_as_geojson,
    ".kml": tree_as_kml,
    ".gpkg": tree_as_geopackage,
}
