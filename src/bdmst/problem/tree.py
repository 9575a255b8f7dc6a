"""A spanning tree, measured from its edges alone."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError
from bdmst.problem._traversal import hang
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.validation import node_pairs

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True, eq=False)
class Tree:
    edges: Edges
    """Sorted, with the smaller node of each edge first."""
    weight: float
    diameter: int


def measure_tree(instance: Instance, edges: ArrayLike, k: int | None = None) -> Tree:
    """Check that `edges` are a spanning tree of the instance, within `k` if given, and weigh it."""
    n, labels = instance.n, instance.labels
    pairs = np.sort(node_pairs(edges, n), axis=1)
    if len(pairs) != n - 1:
        raise InputError(f"a spanning tree of {n} nodes has {n - 1} edges, not {len(pairs)}")
    pairs = pairs[np.lexsort(pairs.T[::-1])]
    for node in np.flatnonzero(hang(n, pairs, 0)[1] < 0)[:1]:
        raise InputError(
            f"the edges are not a spanning tree: "
            f"no path joins node {labels[0]!r} and node {labels[node]!r}"
        )
    weights = instance.edge_weights(pairs)
    for a, b in pairs[np.isinf(weights)][:1]:
        raise InputError(f"the graph has no edge between nodes {labels[a]!r} and {labels[b]!r}")
    path = longest_path(n, pairs)
    if k is not None and len(path) - 1 > k:
        raise InputError(
            f"the diameter is {len(path) - 1}, more than k = {k}: "
            f"see the path from node {labels[path[0]]!r} to node {labels[path[-1]]!r}"
        )
    return Tree(pairs, math.fsum(weights), len(path) - 1)


def longest_path(n: int, edges: Edges) -> list[int]:
    """The nodes along a diameter of a spanning tree. Its middle is the tree's centre."""
    end = int(hang(n, edges, 0)[1].argmax())
    parents, depths = hang(n, edges, end)
    path = [int(depths.argmax())]
    while path[-1] != end:
        path.append(int(parents[path[-1]]))
    return path


def edges_of_parents(parents: Ints) -> Edges:
    """The edges of a rooted tree whose root has a negative parent."""
    children = np.flatnonzero(parents >= 0).astype(np.int32)
    return np.column_stack([parents[children], children])


def hang_from_centre(n: int, edges: Edges) -> tuple[Ints, Ints]:
    """Parents and depths below the centre. A second centre has depth 0 and hangs from the first."""
    path = longest_path(n, edges)
    parents, depths = hang(n, edges, path[len(path) // 2])
    return parents, np.minimum(depths, hang(n, edges, path[(len(path) - 1) // 2])[1])


def as_networkx(instance: Instance, tree: Tree) -> "networkx.Graph":
    import networkx

    graph = networkx.Graph(name=instance.name)
    graph.add_nodes_from(instance.labels)
    if instance.points is not None:
        positions = zip(instance.labels, map(tuple, instance.points.tolist()), strict=True)
        networkx.set_node_attributes(graph, dict(positions), "pos")
    weights = instance.edge_weights(tree.edges).tolist()
    for (a, b), weight in zip(tree.edges.tolist(), weights, strict=True):
        graph.add_edge(instance.labels[a], instance.labels[b], weight=weight)
    return graph
