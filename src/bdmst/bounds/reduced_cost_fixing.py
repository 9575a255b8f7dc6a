"""The safe lower bound that follows from any dual values, and reduced-cost fixing.

Each terminal t has a dual value, or potential, p[t, i] at each copy i. The load of the arc (i, j)
is the sum over t of max(0, p[t, i] - p[t, j]), and its reduced cost is its cost less its load. The
flow relaxation and HiGHS only propose dual values. This module derives what they prove, in whole
numbers. docs/bounds.md has the derivation.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from bdmst.bounds.layered_graph.copy_limits import CopyLimits
from bdmst.bounds.proof_log import Array, LoggedDuals
from bdmst.bounds.subproblem import Arcs, Longs, Subproblem
from bdmst.problem.arrays import Floats, Ints, Mask

# The terms of a bound must add up to less than this in magnitude, so that no sum overflows 64 bits.
# It is 128 times the incumbent's cost, and dual values that are larger still are of no use.
MOST_MAGNITUDE = 2.0**57
# A double holds the whole numbers up to twice this, which is itself above every cutoff. So a sum
# along a path is exact for as long as it could still be at most the cutoff.
MOST_EXACT = 2**52


class Pricing(NamedTuple):
    """What some dual values make of a subproblem's arcs and centres, in whole units of cost.

    Attributes:
        arcs: For each arc, at most its reduced cost.
        centres: For each centre, at most its cost plus each terminal's least dual value there.
        duals_at: A function that gives the dual values of some copies, for a certificate.
        of_caps: The dual value of the degree cap at each copy, or None if all are 0.
    """

    arcs: Longs
    centres: Longs
    duals_at: Callable[[Ints], Iterable[Array]]
    of_caps: Longs | None = None

    def with_caps(self, of_caps: Longs, problem: Subproblem, copies: CopyLimits) -> Self:
        """Add dual values for the constraints that cap the children of each copy.

        A copy may have its most children for each arc or centre that enters it. Only the virtual
        root's value may be negative. The values times the caps must sum to under MOST_MAGNITUDE.
        """
        arcs, credits = problem.arcs, copies.max_children * of_caps
        return self._replace(
            arcs=self.arcs + of_caps[arcs.tails] - credits[arcs.heads],
            centres=self.centres - credits[problem.centres.ends].sum(axis=1),
            of_caps=of_caps,
        )


def fix_by_reduced_costs(
    problem: Subproblem, pricing: Pricing, cutoff: float, least_progress: float = 0
) -> tuple[Subproblem, Pricing]:
    """Remove the centres and arcs that no tree can use if it costs at most `cutoff`.

    Return what is left, with its bounds raised, and its part of the pricing. This is valid for any
    dual values, feasible or not: a tree has exactly one arc into each node outside its centre, so
    each such node's least reduced cost, negative or positive, is added to the bound.

    Each change costs room in a certificate. So nothing changes unless more than the share
    `least_progress` of the arcs, of the centres or of the gap is removed.
    """
    n, arcs, centres = problem.n, problem.arcs, problem.centres
    least, has_arcs = _least_entering(arcs.heads % n, pricing.arcs, n)
    if problem.is_pruned or np.abs(least).sum(dtype=float) >= MOST_MAGNITUDE:
        return problem, pricing
    sums = pricing.centres + least.sum() - least[centres.ends].sum(axis=1)
    values = np.where(sums < -MOST_EXACT, -np.inf, sums)
    # A node that no arc enters must be in the centre.
    values[(~has_arcs[centres.ends]).sum(axis=1) < (~has_arcs).sum()] = np.inf
    bounds = np.maximum(centres.bounds, values)
    is_open = bounds <= cutoff
    copy_bounds = bounds_at_depth_0(len(problem.duals), centres.ends[is_open], values[is_open])
    arc_bounds = np.minimum(pricing.arcs - least[arcs.heads % n], MOST_EXACT).astype(float)
    for layer in arcs.layers(n):
        extend_paths(copy_bounds, arcs.only(layer), arc_bounds[layer])
    is_left = arc_bounds <= cutoff
    share_of_gap = (bounds.min() - problem.bound) / max(cutoff - problem.bound, 1)
    progress = max(share_of_gap, _share_removed(is_open), _share_removed(is_left))
    if is_open.any() and progress <= least_progress:
        return problem, pricing
    problem.derivation.add_duals(lambda: _for_log(problem, pricing))
    problem = replace(problem, centres=centres._replace(bounds=bounds)).restricted(is_open, is_left)
    return problem, pricing._replace(arcs=pricing.arcs[is_left], centres=pricing.centres[is_open])


def _least_entering(nodes: Ints, reduced_costs: Longs, n: int) -> tuple[Longs, Mask]:
    """Return each node's least reduced cost, or 0 if no arc enters it, and whether any does."""
    least = np.full(n, no_arc := np.iinfo(np.int64).max)
    np.minimum.at(least, nodes, reduced_costs)
    has_arcs = least < no_arc
    return np.where(has_arcs, least, 0), has_arcs


def _share_removed(is_kept: Mask) -> float:
    return 1 - np.count_nonzero(is_kept) / len(is_kept) if len(is_kept) else 0


def _for_log(problem: Subproblem, pricing: Pricing) -> LoggedDuals:
    copies = problem.live_copies
    of_caps = None if pricing.of_caps is None else pricing.of_caps[copies]
    return LoggedDuals(copies, pricing.duals_at(copies), of_caps)


def bounds_at_depth_0(copies: int, ends: Ints, values: Floats) -> Floats:
    """Return for each copy the least bound of a centre that holds it, or else infinity."""
    bounds = np.full(copies, np.inf)
    np.minimum.at(bounds, ends.ravel(), np.repeat(values, ends.shape[1]))
    return bounds


def extend_paths(copy_bounds: Floats, layer: Arcs, arc_bounds: Floats) -> None:
    """Extend the shortest paths from the centres by one layer of arcs, in place.

    An arc's excess is its reduced cost, less what the centre's bound already counts for its head.
    A tree costs at least its centre's bound plus the excesses along any one of its paths.
    `arc_bounds` comes with the layer's excesses, and leaves with a bound on the trees that use
    each arc. `copy_bounds` gains the same for the arcs' heads.
    """
    arc_bounds += copy_bounds[layer.tails]
    np.minimum.at(copy_bounds, layer.heads, arc_bounds)
