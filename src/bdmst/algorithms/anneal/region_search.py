"""Simulated annealing of a large point set by decomposition into regions, on all threads.

Each round goes from coarse to fine. It first takes the few upper nodes, whose edges are long, then
ever more nodes, and at last all. Each such set is decomposed anew, and each of its regions gets one
cycle of reannealing.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.anneal.reannealing import Worker
from bdmst.algorithms.anneal.region_decomposition import Decomposition, split
from bdmst.algorithms.level_encoding.levels import edges_with_centre
from bdmst.algorithms.level_encoding.neighbour_lists import neighbour_lists
from bdmst.problem._traversal import depths_and_heights
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import among
from bdmst.problem.neighbours import OutOfTime


class RegionSearch:
    """One search by regions, which improves `parents` in place and counts its `moves`.

    The tree is within the limits whenever the search stops. Without a time limit it does not depend
    on the number of threads.
    """

    def __init__(
        self, instance: Instance, limits: Limits, parents: Ints, seed: int, monitor: Monitor
    ) -> None:
        assert instance.points is not None and instance.metric is not None
        self._instance, self._limits, self._monitor = instance, limits, monitor
        self._coordinates = instance.metric.embed(instance.points)
        self._random = np.random.default_rng(seed)
        self.parents, self.moves = parents, 0

    def run(self, cycles: float, threads: int) -> None:
        """Improve the tree for the work of `cycles` full rounds, or until the monitor stops."""
        self._report()
        upper_share = tuning.FIRST_UPPER_SHARE
        with ThreadPoolExecutor(threads) as self._pool:
            for stages in self._schedule(cycles):
                for nodes in self._upper_node_sets():
                    if self._monitor.stopped:
                        return
                    self._improve_all(nodes, stages, upper_share)
                upper_share = 1

    def _schedule(self, cycles: float) -> Iterator[int]:
        """Yield the number of cooling stages for each round.

        The first round is a quench. Each round is timed, so that the last can end with the time
        limit.
        """
        stages, left, usual = 1, cycles * tuning.STAGES, tuning.STAGES + tuning.REGION_SET_UP
        while stages > 0:
            began = self._monitor.elapsed
            yield stages
            pace = (self._monitor.elapsed - began) / (stages + tuning.REGION_SET_UP)
            affordable = self._monitor.remaining / pace
            if affordable < math.inf:
                usual = round(
                    affordable / max(1, round(affordable / (tuning.STAGES + tuning.REGION_SET_UP)))
                )
            stages = math.ceil(min(left, max(1, usual - tuning.REGION_SET_UP)))
            left -= stages

    def _upper_node_sets(self) -> Iterator[Ints]:
        """Yield ever larger sets of the nodes with the tallest subtrees, and at last all nodes.

        Each set includes the parents of all its nodes.
        """
        n, wanted = self._instance.n, tuning.FIRST_UPPER_SET
        while wanted * tuning.UPPER_SET_GROWTH / 2 < n:
            heights = depths_and_heights(self.parents)[1]
            too_low = np.partition(heights, n - wanted)[n - wanted]
            yield np.flatnonzero(heights > too_low).astype(np.int32)
            wanted *= tuning.UPPER_SET_GROWTH
        yield np.arange(n, dtype=np.int32)

    def _improve_all(self, nodes: Ints, stages: int, upper_share: float) -> None:
        """Decompose the nodes into regions, and improve these in parallel."""
        boxes = list(split(self._coordinates, nodes, tuning.REGION_NODES, self._random))
        shares = upper_share * self._random.random(), upper_share
        decomposition = Decomposition(self.parents.copy(), self._limits, boxes, shares)
        seeds = self._random.integers(2**63, size=len(boxes)).tolist()
        improve = partial(self._improve, decomposition, stages)
        self.moves += sum(self._pool.map(improve, range(len(boxes)), seeds))
        self._report()

    def _report(self) -> None:
        edges = edges_with_centre(self.parents, self._limits)
        self._monitor.note(self.moves, self._instance.edge_weights(edges).sum())

    def _improve(self, decomposition: Decomposition, stages: int, number: int, seed: int) -> int:
        """Reanneal one region, write its parents into the tree, and return the moves tried."""
        if self._monitor.stopped:
            return 0
        region = decomposition.region(number)
        nodes, is_free = region.nodes, np.ones(len(region.nodes), bool)
        is_free[region.constraints.fixed_nodes] = False
        if (region.start.parents < 0).all():
            return 0
        part = among(self._instance, nodes)
        try:
            lists = neighbour_lists(part, tuning.REGION_LIST, self._monitor)
        except OutOfTime:
            return 0
        annealer = Annealer(part.table, lists, region.constraints)
        worker = Worker(annealer, part, lists.rough_mst_cost() * is_free.mean(), self._monitor)
        candidate = worker.load(region.start)
        if candidate.cost > 0:
            candidate = worker.reanneal(candidate, stages, np.random.default_rng(seed))
        self.parents[nodes[is_free]] = np.append(nodes, -1)[candidate.parents[is_free]]
        return worker.moves
