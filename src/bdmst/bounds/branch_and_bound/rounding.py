"""The primal heuristic of branch and bound, which rounds a fractional tree to a real one."""

import numpy as np

from bdmst.bounds.flow_relaxation.solution import FractionalTree
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.tree import Tree, measure_tree


def round_to_tree(
    solution: FractionalTree, problem: Subproblem, graph: LayeredGraph
) -> Tree | None:
    """Put each node at its median depth, and join it to the nearest node that lies higher.

    The centre is the one with the largest share. Return None if that gives no tree within the
    limits.
    """
    centre = problem.centres.ends[solution.centre_shares.argmax()]
    depths = np.clip((solution.within_depth < 0.5).sum(axis=0), 1, graph.height)
    depths[centre] = 0
    weights = np.where(depths < depths[:, None], graph.instance.dense(), np.inf)[depths > 0]
    if np.isinf(weights.min(axis=1)).any():
        return None
    edges = np.column_stack([weights.argmin(axis=1), np.flatnonzero(depths)])
    central_edge = [centre] if graph.limits.free_centres == 2 else []
    tree = measure_tree(graph.instance, np.vstack([edges, *central_edge]), graph.limits.roots)
    return None if graph.limits.fault(graph.instance, tree) else tree
