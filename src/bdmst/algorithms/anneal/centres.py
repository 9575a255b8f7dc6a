"""Starting centres for the annealer on a weight matrix, a sparse graph or under a planner's rules.

There the annealer can hardly move its centre, so it must start at a good one. Centres are ranked by
the lower bounds of Wong's dual ascent, or by simpler measures where that would take too long.
"""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.bounds.branch_and_bound.root_subproblem import all_centres
from bdmst.bounds.dual_ascent.ascent import COARSEST, FINE, DualAscent, StepRule
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.centre import most_outlying, shortest_tree
from bdmst.problem.instance import Adjacency, Instance
from bdmst.problem.limits import Limits
from bdmst.problem.neighbours import nearest_neighbours
from bdmst.problem.reach import reach

CENTRES_KEPT = 30
NEIGHBOURS_JUDGED = 10
# Up to so many arcs in the layered graph, an ascent takes a fraction of the search's time.
MOST_ARCS_FOR_ASCENT, MOST_ARCS_FOR_FINE_STEPS = 4_000_000, 400_000
MEDIUM_STEPS = StepRule(0.5)
# A larger sparse graph still gets the coarsest ascent, up to so many copies, because hops alone
# mislead where long edges run round the rim, as in a triangulation.
MOST_COPIES_FOR_ASCENT = 150_000
ASCENT_TIME_SHARE = 0.3
# This does not follow the user's memory limit, because a seed must give one tree on any machine.
MOST_BYTES_FOR_ASCENT = 1_600_000_000
# Checking that centres reach all nodes may visit about this many arcs.
ARCS_SEARCHED = 20_000_000
# Without an ascent, a sparse graph's middle is found from this many outlying nodes.
OUTLIERS = 4


def promising_centres(instance: Instance, limits: Limits, monitor: Monitor) -> Ints:
    """Return a few centres, best first, as rows of one node, or of two if k is odd.

    Each of them reaches all nodes within k // 2 edges.
    """
    k = limits.k
    assert k is not None
    stage = monitor.within(ASCENT_TIME_SHARE * monitor.remaining)
    centres = _by_lower_bound(instance, Limits(k) if limits.is_uniform else limits, stage)
    if not instance.lacks_edges:
        return _by_light_edges(instance, k) if centres is None else centres[:CENTRES_KEPT]
    if centres is None:
        centres = (
            np.empty(0, np.int32) if instance.graph is None else _middlemost(instance.graph, k)
        )
    stage = monitor.within(ASCENT_TIME_SHARE * monitor.remaining)
    return _that_reach_all(instance, k, centres, stage)


def _by_lower_bound(instance: Instance, limits: Limits, monitor: Monitor) -> Ints | None:
    """Rank the centres by a dual ascent's bounds, or return None if size or time allows none."""
    if (rule := _step_rule(instance, limits.height)) is None:
        return None
    graph = LayeredGraph(instance, limits, None, Monitor())
    # Ranking every edge takes all the dual values, for which a large graph has no room.
    ranks_all = rule is not COARSEST
    ascent = DualAscent(graph, MOST_BYTES_FOR_ASCENT, rule, keeps_duals=ranks_all)
    found = ascent.run(0, monitor)
    if monitor.stopped:
        return None
    if ranks_all:
        centres = all_centres(graph, next(ascent.duals()).astype(np.float32))
        return _lowest_first(centres.ends, centres.bounds)
    # Each node names its best centre, so an edge may be named by both of its ends.
    ranked = np.sort(_lowest_first(found.centres, found.values), axis=1)
    return ranked[np.sort(np.unique(ranked, axis=0, return_index=True)[1])]


def _step_rule(instance: Instance, height: int) -> StepRule | None:
    copies = instance.n * height
    if (arcs := instance.n * copies) <= MOST_ARCS_FOR_ASCENT:
        return FINE if arcs <= MOST_ARCS_FOR_FINE_STEPS else MEDIUM_STEPS
    return COARSEST if instance.graph is not None and copies <= MOST_COPIES_FOR_ASCENT else None


def _lowest_first(centres: Ints, bounds: Floats) -> Ints:
    return centres[np.argsort(bounds, kind="stable")[: np.isfinite(bounds).sum()]]


def _middlemost(graph: Adjacency, k: int) -> Ints:
    """Rank all centres by their hops from the farthest of a few outlying nodes."""
    n, arcs = graph.n, graph.arcs()
    outliers, farthest = [0], np.zeros(n, np.int32)
    for _ in range(OUTLIERS):
        outliers.append(int(breadth_first_search(n, arcs, np.unique(outliers))[1].argmax()))
        farthest = np.maximum(farthest, breadth_first_search(n, arcs, outliers[-1])[1])
    centres = arcs[arcs[:, 0] < arcs[:, 1]] if k % 2 else np.arange(n, dtype=np.int32)[:, None]
    return centres[np.argsort(farthest[centres].sum(axis=1), kind="stable")]


def _that_reach_all(instance: Instance, k: int, centres: Ints, monitor: Monitor) -> Ints:
    """Return the first few centres that reach all nodes, or else one that is known to.

    A node that one centre fails to reach rules out most of the others.
    """
    found: list[Ints] = []
    arcs = instance.n**2 if instance.graph is None else len(instance.graph.columns)
    for _ in range(ARCS_SEARCHED // arcs):
        if not len(centres) or len(found) == CENTRES_KEPT or monitor.stopped:
            break
        centre, centres = centres[0], centres[1:]
        depths = reach(instance, centre).depths
        if depths.max() <= k // 2:
            found.append(centre)
        else:
            distances = reach(instance, most_outlying(instance, depths)).depths
            centres = centres[distances[centres].min(axis=1) <= k // 2]
    return np.array(found or [_feasible_centre(instance, k)])


def _feasible_centre(instance: Instance, k: int) -> Ints:
    """Return a centre that reaches all nodes within k // 2 edges, where some edges are missing."""
    levels = Start.of_tree(instance.n, shortest_tree(instance, enough=k)[0], Limits(k)).levels
    return np.flatnonzero(levels == 0).astype(np.int32)


def _by_light_edges(instance: Instance, k: int) -> Ints:
    """Return the centres whose lightest edges, and whose neighbours' too, weigh least."""
    near, weights = nearest_neighbours(instance, NEIGHBOURS_JUDGED)
    spreads = weights.sum(axis=1)
    scores = spreads + spreads[near].mean(axis=1)
    nodes = np.arange(instance.n, dtype=np.int32)
    if k % 2 == 0:
        near, weights = nodes[:, None], np.zeros((instance.n, 1))
    pairs = np.column_stack([np.repeat(nodes, near.shape[1]), near.ravel()])
    totals = scores[pairs].sum(axis=1) + weights.ravel()
    return pairs[np.argsort(totals, kind="stable")[:CENTRES_KEPT], : 1 + k % 2]
