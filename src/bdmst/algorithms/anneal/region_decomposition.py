"""Decomposition of a large tree into regions, subproblems that can be solved independently.

The points are split into boxes by random axis-parallel cuts. An edge from a child in one box to a
parent outside it couples two subproblems, and a bound on the parent's level separates them. In the
child's region the parent is a fixed node on a level that leaves the child below it. In its own
region it may go no deeper than that level. Any solutions of the regions then combine into a tree
within the limits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bdmst.algorithms.level_encoding.levels import LevelConstraints, Start
from bdmst.problem._traversal import depths_and_heights
from bdmst.problem.arrays import Floats, Ints, Mask
from bdmst.problem.limits import Limits

# A cut falls at a random quantile in this range, so that the borders differ from round to round.
CUT_SHARES = 0.3, 0.7
POINTS_SAMPLED_FOR_AN_AXIS = 100
# A centre of up to this many nodes is among the fixed nodes of every region.
MOST_SHARED_CENTRES = 16


def split(points: Floats, nodes: Ints, size: int, random: np.random.Generator) -> Iterator[Ints]:
    """Yield the nodes in boxes of at most `size`, by recursive cuts across the widest axis."""
    if len(nodes) <= size:
        yield nodes
        return
    sample = points[nodes[random.integers(len(nodes), size=POINTS_SAMPLED_FOR_AN_AXIS)]]
    axis = int(sample.std(axis=0).argmax())
    is_low = points[nodes, axis] < np.quantile(sample[:, axis], random.uniform(*CUT_SHARES))
    if not 0.1 < is_low.mean() < 0.9:  # Many points coincide.
        is_low = np.arange(len(nodes)) < len(nodes) * random.uniform(*CUT_SHARES)
    yield from split(points, nodes[is_low], size, random)
    yield from split(points, nodes[~is_low], size, random)


@dataclass(frozen=True)
class Region:
    """The subproblem of one box, whose node i stands for the whole tree's `nodes[i]`."""

    nodes: Ints
    constraints: LevelConstraints
    start: Start


class Decomposition:
    """The regions of a tree for the given boxes. Nodes in no box keep their parents."""

    def __init__(
        self, parents: Ints, limits: Limits, boxes: Sequence[Ints], shares: tuple[float, float]
    ) -> None:
        """Fix the bounds on levels that separate the boxes.

        A node's slack is the number of levels that the deepest path through it leaves unused. The
        node starts on its depth plus a share of its slack, which leaves that share to the nodes
        above it. The first of the `shares` is for nodes in a box. The second, which must be no
        smaller, is for the nodes in no box, which lie below them.
        """
        n = len(parents)
        self._parents, self._limits, self._boxes = parents, limits, boxes
        self._box_of = np.full(n, -1, np.int32)
        for number, box in enumerate(boxes):
            self._box_of[box] = number
        self._own = own = limits.by_node(n)
        depths, heights = depths_and_heights(parents, limits.height - own.max_depths)
        spare = np.where(parents < 0, 0, limits.height - heights - depths)
        self._levels = (depths + np.where(self._box_of >= 0, *shares) * spare).astype(np.int32)
        leaving = np.flatnonzero((parents >= 0) & (self._box_of != self._box_of[parents]))
        self._edges_out = np.bincount(parents[leaving], minlength=n)
        # A gateway may give way to a neighbour, if both have room for their edges to other boxes.
        may_sink = limits.chooses_roots & (own.max_depths > 0) & (self._edges_out < own.max_degrees)
        self._is_fixed = (parents < 0) & ~(may_sink & (self._box_of >= 0))
        self._may_rise = own.may_be_centre & (self._edges_out <= own.max_centre_children)
        self._max_levels = np.where(self._is_fixed, 0, own.max_depths).astype(np.int32)
        np.minimum.at(self._max_levels, parents[leaving], self._levels[leaving] - 1)
        centre = np.flatnonzero(self._is_fixed).astype(np.int32)
        self._shared = centre if len(centre) <= MOST_SHARED_CENTRES else centre[:0]

    def region(self, number: int) -> Region:
        """Return the subproblem of one box, with the parents outside it as fixed nodes."""
        box = self._boxes[number]
        children = box[self._parents[box] >= 0]
        nodes = np.unique(np.concatenate([box, self._parents[children], self._shared]))
        own = np.searchsorted(nodes, children)
        parents = np.full(len(nodes), -1, np.int32)
        parents[own] = np.searchsorted(nodes, self._parents[children])
        is_inside = self._box_of[nodes] == number
        fixed_nodes = np.flatnonzero(self._is_fixed[nodes] | ~is_inside).astype(np.int32)
        levels, max_levels = self._levels[nodes], self._max_levels[nodes]
        fixed_levels = np.where(self._is_fixed[nodes], 0, self._limits.height).astype(np.int32)
        np.minimum.at(fixed_levels, parents[own], levels[own] - 1)
        levels[fixed_nodes] = max_levels[fixed_nodes] = fixed_levels[fixed_nodes]
        constraints = LevelConstraints(
            self._limits.height,
            fixed_nodes,
            max_levels,
            *self._caps(nodes, is_inside, parents[own]),
            self._may_rise[nodes],
            free_centres=len(nodes) - len(children) - len(fixed_nodes),
        )
        return Region(nodes, constraints, Start(levels, parents))

    def _caps(self, nodes: Ints, is_inside: Mask, parents: Ints) -> tuple[Ints | None, Ints]:
        """Return a region's `max_degrees` and `centre_degrees`. Only its box has spare degrees."""
        caps = self._own.max_degrees[nodes]
        at_centre = np.where(is_inside, caps - self._own.max_centre_children[nodes], 0)
        in_use = np.bincount(parents, minlength=len(nodes))
        caps = np.where(is_inside, caps - self._edges_out[nodes], in_use).astype(np.int32)
        return caps if self._limits.has_caps else None, at_centre
