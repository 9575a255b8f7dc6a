"""Spanning trees: checking a list of edges, measuring it, and rooting it.

Every reported tree is measured here from its edges alone, whatever its algorithm claims.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Floats, Ints, Mask
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_NODES, arc_keys, node_pairs

if TYPE_CHECKING:
    import networkx

Roots: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Tree:
    """A spanning tree of an instance, with its measurements.

    With several roots it is a forest, which has one root in each component. The methods and
    the property `first_node` are internal.

    Attributes:
        edges: An array with a row of two node positions for each edge. The smaller position comes
            first, and the rows are sorted.
        weight: The sum of the weights of the edges.
        diameter: The number of edges on a longest path.
        depth: The most edges between a node and its root. Without roots it is `diameter // 2`, the
            depth below the tree's centre.
        roots: The positions of the roots, chosen gateways included, or () if there are none.
        built: For each edge, whether it is a link that exists and so weighs nothing; or None if no
            built links were given.
        dropped: The positions of the nodes that were left out because they cannot be reached.
    """

    edges: Edges
    weight: float
    diameter: int
    depth: int
    roots: Roots = ()
    built: Mask | None = None
    dropped: tuple[int, ...] = ()

    def edge_weights(self, instance: Instance) -> Floats:
        """Return what each edge adds to the tree's weight."""
        weights = instance.edge_weights(self.edges)
        return weights if self.built is None else np.where(self.built, 0, weights)

    @property
    def first_node(self) -> int:
        """The lowest position that is not dropped."""
        return min(set(range(len(self.dropped) + 1)) - set(self.dropped))

    def degrees(self) -> np.typing.NDArray[np.intp]:
        """Return the number of edges at each node, up to the last node that has any."""
        return np.bincount(self.edges.ravel())

    @property
    def degree(self) -> int:
        """The largest number of edges at any one node."""
        return int(self.degrees().max(initial=0))


def measure_tree(instance: Instance, edges: ArrayLike, roots: Roots = ()) -> Tree:
    """Return the `Tree` that `edges` form, or raise `InputError` if they do not span the instance.

    Given roots, the edges must form a forest that has one of them in each component.
    """
    n, labels = instance.n, instance.labels
    pairs = sorted_pairs(node_pairs(edges, n))
    parents, depths = _rooted_if_spanning(instance, pairs, roots)
    weights = instance.edge_weights(pairs)
    for a, b in pairs[np.isinf(weights)][:1]:
        raise InputError(f"the graph has no edge between nodes {labels[a]!r} and {labels[b]!r}")
    ends = highest_of_each(roots_of(parents), depths) if len(roots) > 1 else int(depths.argmax())
    diameter = int(breadth_first_search(n, pairs, ends)[1].max())
    depth = int(depths.max()) if roots else diameter // 2
    return Tree(pairs, math.fsum(weights.tolist()), diameter, depth, roots)


def sorted_pairs(pairs: Edges) -> Edges:
    """Return the edges in the order of `Tree.edges`."""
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


def highest_of_each(parts: Ints, values: Ints) -> Ints:
    """Return for each part, in ascending order, its first node with the highest value.

    `parts` has a number from 0 to n - 1 for each node, and no value is negative.
    """
    highest = np.zeros_like(values)
    np.maximum.at(highest, parts, values)
    ends = np.flatnonzero(values == highest[parts]).astype(np.int32)
    return ends[np.unique(parts[ends], return_index=True)[1]]


def roots_of(parents: Ints) -> Ints:
    """Return the root above each node, in a forest whose roots have a negative parent."""
    tops = np.where(parents < 0, np.arange(len(parents), dtype=np.int32), parents)
    while not np.array_equal(higher := tops[tops], tops):
        tops = higher
    return tops


def longest_path(n: int, edges: Edges, member: int = 0) -> list[int]:
    """Return the nodes along a longest path of the tree that holds the node `member`.

    Its middle is the tree's centre.
    """
    end = int(breadth_first_search(n, edges, member)[1].argmax())
    parents, depths = breadth_first_search(n, edges, end)
    path = [int(depths.argmax())]
    while path[-1] != end:
        path.append(int(parents[path[-1]]))
    return path


def edges_of_parents(parents: Ints) -> Edges:
    """Return the (parent, child) edges of a forest whose roots have a negative parent."""
    children = np.flatnonzero(parents >= 0).astype(np.int32)
    return np.column_stack([parents[children], children])


def rooted_at_centre(n: int, tree: Tree) -> tuple[Ints, Ints]:
    """Return each node's parent and depth below the tree's roots, or else below its centre.

    If the diameter is odd, the centre is an edge. Both its ends then have depth 0, and one is the
    parent of the other. A dropped node has the parent and the depth -1.
    """
    if tree.roots:
        return breadth_first_search(n, tree.edges, tree.roots)
    path = longest_path(n, tree.edges, tree.first_node)
    parents, depths = breadth_first_search(n, tree.edges, path[len(path) // 2])
    return parents, np.minimum(
        depths, breadth_first_search(n, tree.edges, path[(len(path) - 1) // 2])[1]
    )


def as_networkx(instance: Instance, tree: Tree) -> "networkx.Graph":
    """Return the tree as a NetworkX graph on the instance's labels.

    Edges have a `weight`. Nodes have a `pos` if they have positions, and a `root` and `hops` if
    the tree has roots. Where they apply, edges have `built`, and nodes `dropped`.
    """
    import networkx

    graph = networkx.Graph(name=instance.name)
    graph.add_nodes_from(instance.labels)
    if (points := instance.placed.points) is not None:
        positions = zip(instance.labels, map(tuple, points.tolist()), strict=True)
        networkx.set_node_attributes(graph, dict(positions), "pos")
    if tree.roots:
        parents, depths = rooted_at_centre(instance.n, tree)
        for label, top, hops in zip(instance.labels, roots_of(parents), depths, strict=True):
            if hops >= 0:
                graph.add_node(label, root=instance.labels[top], hops=int(hops))
    if tree.dropped:
        networkx.set_node_attributes(graph, False, "dropped")
        graph.add_nodes_from((instance.labels[node] for node in tree.dropped), dropped=True)
    pairs = [(instance.labels[a], instance.labels[b]) for a, b in tree.edges.tolist()]
    for pair, weight in zip(pairs, tree.edge_weights(instance).tolist(), strict=True):
        graph.add_edge(*pair, weight=weight)
    if tree.built is not None:
        built = zip(pairs, tree.built.tolist(), strict=True)
        networkx.set_edge_attributes(graph, dict(built), "built")
    return graph
