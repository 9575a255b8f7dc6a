"""A spanning tree, measured from its edges alone."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError
from bdmst.problem._traversal import hang
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.validation import node_pairs


@dataclass(frozen=True, eq=False)
class Tree:
    edges: Edges
    """Sorted, with the smaller node of each edge first."""
    weight: float
    diameter: int


def measure_tree(instance: Instance, edges: ArrayLike) -> Tree:
    """Check that `edges` are a spanning tree of the instance, and weigh and measure it."""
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
    return Tree(pairs, math.fsum(weights), len(longest_path(n, pairs)) - 1)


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
