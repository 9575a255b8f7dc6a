"""Write a tree with the user's node names."""

import csv
import io

from bdmst.formats.writing.escaping import for_spreadsheet, on_one_line
from bdmst.problem.instance import Instance
from bdmst.problem.tree import Tree, as_networkx


def tree_as_csv(instance: Instance, tree: Tree) -> str:
    names = [for_spreadsheet(str(label)) for label in instance.labels]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["source", "target", "weight"])
    for (a, b), weight in zip(tree.edges, instance.edge_weights(tree.edges).tolist(), strict=True):
        writer.writerow([names[a], names[b], weight])
    return text.getvalue()


def tree_as_graphml(instance: Instance, tree: Tree) -> bytes:
    import networkx

    # XML cannot hold control characters.
    graph = networkx.relabel_nodes(as_networkx(instance, tree), lambda v: on_one_line(str(v)))
    graph.name = on_one_line(instance.name)
    on_sphere = instance.metric is not None and instance.metric.on_sphere
    for _, data in graph.nodes(data=True):
        axes = ("lat", "lon") if on_sphere else ("x", "y", "z")
        data.update(zip(axes, data.pop("pos", ()), strict=False))
    file = io.BytesIO()
    networkx.write_graphml_xml(graph, file, named_key_ids=True)
    return file.getvalue()
