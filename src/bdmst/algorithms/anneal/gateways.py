"""Starting gateways for the annealer, which moves a gateway to a neighbour but hardly further.

They are drawn far from each other, as in k-means++ (Arthur and Vassilvitskii 2007). Points then get
a few steps of Lloyd's algorithm. Distances count hops where edges are missing.
"""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.divisive_tree import group_means
from bdmst.problem.arrays import Floats, Ints, Mask
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import is_sparse
from bdmst.problem.mst import components
from bdmst.problem.reach import reach
from bdmst.problem.tree import highest_of_each

# Gateways are drawn in at most about this many batches, each of which takes a pass over the nodes.
MOST_BATCHES = 30
LLOYD_STEPS = 4


def spread_gateways(
    instance: Instance, limits: Limits, random: np.random.Generator, monitor: Monitor
) -> Ints:
    """Return the roots, followed by as many gateways as are to be chosen."""
    n, roots = instance.n, np.array(limits.roots, np.int32)
    is_free = limits.by_node(n).may_be_centre.copy()
    is_free[roots] = False
    gateways = np.append(roots, _one_in_each_component(instance, roots, is_free, random))
    distances = _distances(instance, gateways)
    while (lacking := limits.centres - len(gateways)) > 0:
        count = lacking if monitor.stopped else min(lacking, 1 + limits.centres // MOST_BATCHES)
        candidates = np.setdiff1d(np.flatnonzero(is_free), gateways).astype(np.int32)
        # The largest of these keys are a sample in proportion to the squared distance.
        keys = distances[candidates] / np.sqrt(random.exponential(size=len(candidates)))
        drawn = candidates[np.argsort(-keys, kind="stable")[:count]]
        gateways = np.append(gateways, drawn)
        if not monitor.stopped:
            np.minimum(distances, _distances(instance, drawn), out=distances)
    for _ in range(0 if instance.points is None else LLOYD_STEPS):
        gateways = _nearest_to_centroids(instance, gateways, is_free)
    return gateways


def _one_in_each_component(
    instance: Instance, roots: Ints, is_free: Mask, random: np.random.Generator
) -> Ints:
    parts = components(instance)
    drawn = highest_of_each(parts, (is_free * (1 + random.permutation(instance.n))).astype("i4"))
    return np.delete(drawn, parts[roots])


def _distances(instance: Instance, sources: Ints) -> Floats:
    if is_sparse(instance):
        depths = reach(instance, sources).depths
        return np.where(depths < 0, instance.n, depths).astype(float)
    distances = np.full(instance.n, np.inf)
    for source in sources.tolist():
        np.minimum(distances, instance.table.rows(source, source + 1)[0], out=distances)
    return distances


def _nearest_to_centroids(instance: Instance, gateways: Ints, is_free: Mask) -> Ints:
    """Move each free gateway to the free node of its cell that is nearest the cell's centroid."""
    from scipy.spatial import KDTree

    assert instance.points is not None and instance.metric is not None
    points, parts = instance.metric.embed(instance.points), components(instance)
    cells = KDTree(points[gateways]).query(points)[1]
    cells[gateways] = np.arange(len(gateways))
    offsets = np.square(points - group_means(points, cells)[cells]).sum(axis=1)
    is_candidate = is_free & (parts == parts[gateways][cells])
    order = np.lexsort((offsets, ~is_candidate, cells))
    nearest = order[np.unique(cells[order], return_index=True)[1]]
    return np.where(is_free[gateways], nearest, gateways).astype(np.int32)
