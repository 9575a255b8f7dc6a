"""An algorithm in Python: try random orders of the nodes, and attach each node greedily."""

import numpy as np


def search(task):
    """Yield one tree after another. The study keeps the best, and stops us at the time limit."""
    weights, random = task.instance.dense(), np.random.default_rng(task.seed)
    while True:
        yield greedy_tree(weights, random.permutation(task.instance.n), task.k)


def greedy_tree(weights, order, k):
    """Make the first node the centre, or the first two if k is odd, and attach the others."""
    centres = 1 + k % 2
    edges = [(order[0], order[1])] if centres == 2 else []
    depths = dict.fromkeys(order[:centres], 0)
    parents = list(order[:centres])  # the nodes that are shallow enough to take a child
    for node in order[centres:]:
        parent = parents[weights[node, parents].argmin()]
        edges.append((parent, node))
        depths[node] = depths[parent] + 1
        if depths[node] < k // 2:
            parents.append(node)
    return edges
