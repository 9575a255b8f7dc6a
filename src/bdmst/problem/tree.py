"""A spanning tree, measured from its edges alone."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_NODES, arc_keys, node_pairs

if TYPE_CHECKING:
    import networkx

Roots: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Tree:
    """With several roots it is a forest, in which each part holds one of them."""

    edges: Edges
    """Sorted, with the smaller node of each edge first."""
    weight: float
    diameter: int
    depth: int
    """The most edges between a node and its root, or the centre if there are no roots."""
    roots: Roots = ()

    def degrees(self) -> np.typing.NDArray[np.intp]:
        """The edges at each node, up to the last that has any."""
        return np.bincount(self.edges.ravel())

    @property
    def degree(self) -> int:
        """The most edges at one node."""
        return int(self.degrees().max(initial=0))


def measure_tree(instance: Instance, edges: ArrayLike, roots: Roots = ()) -> Tree:
    """Check that `edges` span the instance, in one part for each root if any, and weigh them."""
    n, labels = instance.n, instance.labels
    pairs = _sorted_pairs(node_pairs(edges, n))
    parents, depths = _rooted_if_spanning(instance, pairs, roots)
    weights = instance.edge_weights(pairs)
    for a, b in pairs[np.isinf(weights)][:1]:
        raise InputError(f"the graph has no edge between nodes {labels[a]!r} and {labels[b]!r}")
    ends = _farthest_in_each_part(parents, depths) if len(roots) > 1 else int(depths.argmax())
    diameter = int(breadth_first_search(n, pairs, ends)[1].max())
    depth = int(depths.max()) if roots else diameter // 2
    return Tree(pairs, math.fsum(weights.tolist()), diameter, depth, roots)


def _sorted_pairs(pairs: Edges) -> Edges:
    keys = np.sort(arc_keys(np.column_stack([np.minimum(*pairs.T), np.maximum(*pairs.T)])))
    return np.column_stack(np.divmod(keys, MAX_NODES)).astype(np.int32)


def _rooted_if_spanning(instance: Instance, pairs: Edges, roots: Roots) -> tuple[Ints, Ints]:
    n, labels, parts = instance.n, instance.labels, len(roots) or 1
    if len(pairs) != n - parts:
        kind = "spanning tree of" if parts == 1 else f"forest with {parts} roots and"
        raise InputError(f"a {kind} {n} nodes has {n - parts} edges, not {len(pairs)}")
    parents, depths = breadth_first_search(n, pairs, roots or 0)
    for node in np.flatnonzero(depths < 0)[:1]:
        start = "a root" if roots else f"node {labels[0]!r}"
        raise InputError(
            f"the edges are not a spanning {'tree' if parts == 1 else 'forest'}: "
            f"no path joins {start} and node {labels[node]!r}"
        )
    return parents, depths


def _farthest_in_each_part(parents: Ints, depths: Ints) -> Ints:
    tops = roots_of(parents)
    deepest = np.zeros_like(depths)
    np.maximum.at(deepest, tops, depths)
    ends = np.flatnonzero(depths == deepest[tops]).astype(np.int32)
    return ends[np.unique(tops[ends], return_index=True)[1]]


def roots_of(parents: Ints) -> Ints:
    """The root above each node. A root has a negative parent."""
    tops = np.where(parents < 0, np.arange(len(parents), dtype=np.int32), parents)
    while not np.array_equal(higher := tops[tops], tops):
        tops = higher
    return tops


def longest_path(n: int, edges: Edges) -> list[int]:
    """The nodes along a diameter of a spanning tree. Its middle is the tree's centre."""
    end = int(breadth_first_search(n, edges, 0)[1].argmax())
    parents, depths = breadth_first_search(n, edges, end)
    path = [int(depths.argmax())]
    while path[-1] != end:
        path.append(int(parents[path[-1]]))
    return path


def edges_of_parents(parents: Ints) -> Edges:
    """The edges of a rooted tree whose root has a negative parent."""
    children = np.flatnonzero(parents >= 0).astype(np.int32)
    return np.column_stack([parents[children], children])


def rooted_at_centre(n: int, tree: Tree) -> tuple[Ints, Ints]:
    """Parents and depths below the roots, or else the centre.

    A second centre has depth 0 and hangs from the first.
    """
    if tree.roots:
        return breadth_first_search(n, tree.edges, tree.roots)
    path = longest_path(n, tree.edges)
    parents, depths = breadth_first_search(n, tree.edges, path[len(path) // 2])
    return parents, np.minimum(
        depths, breadth_first_search(n, tree.edges, path[(len(path) - 1) // 2])[1]
    )


def as_networkx(instance: Instance, tree: Tree) -> "networkx.Graph":
    """With names, weights and any coordinates; with roots, also each node's `root` and `hops`."""
    import networkx

    graph = networkx.Graph(name=instance.name)
    graph.add_nodes_from(instance.labels)
    if instance.points is not None:
        positions = zip(instance.labels, map(tuple, instance.points.tolist()), strict=True)
        networkx.set_node_attributes(graph, dict(positions), "pos")
    if tree.roots:
        parents, depths = rooted_at_centre(instance.n, tree)
        for label, top, hops in zip(instance.labels, roots_of(parents), depths, strict=True):
            graph.add_node(label, root=instance.labels[top], hops=int(hops))
    weights = instance.edge_weights(tree.edges).tolist()
    for (a, b), weight in zip(tree.edges.tolist(), weights, strict=True):
        graph.add_edge(instance.labels[a], instance.labels[b], weight=weight)
    return graph
