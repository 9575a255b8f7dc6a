"""Reduced-cost fixing, and the safe lower bound that follows from any dual values.

Each terminal t has a dual value, or potential, p[t, i] at each copy i. The load of the arc (i, j)
is the sum over t of max(0, p[t, i] - p[t, j]), and its reduced cost is its cost less its load. The
flow relaxation only proposes dual values. This module derives what they prove, with margins for
rounding. docs/bounds.md has the derivation.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bdmst.bounds._loads import arc_loads
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import LANES, Arcs, Centres, Mask, Singles, Subproblem
from bdmst.problem.arrays import Floats, Ints

# The largest relative error of one operation in single precision, which has 24 significant bits.
SINGLE_ERROR = 2.0**-24
# A sum in double precision errs by at most 2^-53 of the terms' magnitudes for each addition, so
# this allows for 2^13 = 8,192 additions. A dual value or a least reduced cost goes through at most
# about 2 n on its way into a centre's bound, and `memory.subproblems_that_fit` keeps n below 3,700.
# The margin has no term of its own for adding a central edge's cost, or for the sums along paths.
# Each of those additions errs by at most 1/16 of a unit of cost while the sum is below 2^50.
DOUBLE_ERROR = 2.0**-40
# The dual values of centres are gathered in chunks of this many, to save memory.
DUALS_AT_ONCE = 2**17
# With more centres than this, the dominance test is skipped.
MOST_CENTRES_FOR_DOMINANCE = 200
# A subproblem keeps its arcs' loads, which saves the next pricing pass, only if they add at most
# this share to the memory of its dual values. The memory budget can then leave them out.
MOST_LOADS_PER_DUAL = 1 / 8


class Slacks(NamedTuple):
    """How far each arc and centre is from tight. The lowest are the likeliest to carry flow.

    Attributes:
        arcs: Each arc's reduced cost, as a share of its cost.
        centres: Each centre's cost plus its dual values.
    """

    arcs: Floats
    centres: Floats


def fix_by_reduced_costs(problem: Subproblem, graph: LayeredGraph) -> tuple[Subproblem, Slacks]:
    """Remove the centres and arcs that no tree lighter than the incumbent can use.

    Return what is left, with its bounds raised, and its slacks. This is valid for any dual values,
    feasible or not: a tree has exactly one arc into each node outside its centre, so each such
    node's least reduced cost, negative or positive, is added to the bound.

    Dominated arcs go too. A lighter tree may use one, but no tree that is optimal overall does.
    """
    n, duals, centres = graph.n, problem.duals, problem.centres
    undominated = _undominated(problem.arcs, centres, graph)
    arcs = problem.arcs.only(undominated)
    if problem.loads is None:
        loads = arc_loads(duals, arcs.tails, arcs.heads)
    else:
        loads = problem.loads[undominated]
    reduced, nodes = reduced_costs(arcs.costs, loads, duals.shape[1]), arcs.heads % n
    # A node without arcs gets a finite value that rules out every centre but its own.
    least = np.full(n, 2 * graph.incumbent_cost)
    np.minimum.at(least, nodes, reduced)
    objectives = centres.costs + dual_sums(duals, centres.ends)
    error = DOUBLE_ERROR * (np.abs(least).sum() + np.abs(duals[:n]).max(axis=0).sum(dtype=float))
    values = objectives + least.sum() - least[centres.ends].sum(axis=1) - error
    if not np.isfinite(values).all():
        raise FloatingPointError("bug: the dual values of a bound have overflowed")
    centres = centres._replace(bounds=np.maximum(centres.bounds, values))
    is_open = centres.bounds <= graph.cutoff
    copy_bounds = bounds_at_depth_0(len(duals), centres.ends[is_open], values[is_open])
    arc_bounds = reduced - least[nodes]
    for layer in pairwise(np.searchsorted(arcs.heads, n * np.arange(1, graph.height + 2))):
        extend_paths(copy_bounds, arcs.only(slice(*layer)), arc_bounds[slice(*layer)])
    is_left = arc_bounds <= graph.cutoff
    kept = loads[is_left] if is_left.sum() <= MOST_LOADS_PER_DUAL * duals.size else None
    problem = replace(problem, centres=centres.only(is_open), arcs=arcs.only(is_left), loads=kept)
    slacks = Slacks(reduced[is_left] / np.maximum(problem.arcs.costs, 1), objectives[is_open])
    return problem, slacks


def reduced_costs(costs: Singles, loads: Singles, terms: int) -> Floats:
    """Return each cost less its load, which is raised to cover the rounding of its `terms`."""
    # With m terms in each lane, a term is rounded once as a difference, m - 1 times in its lane,
    # and 4 times as the lanes are added. No term is negative, so the true load is at most the sum
    # over (1 - SINGLE_ERROR)^(m + 4). Another 4 cover the higher orders, for any m up to 8,000.
    roundings = terms // LANES + 8
    reduced: Floats = costs - loads.astype(float) * (1 + roundings * SINGLE_ERROR)
    return reduced


def dual_sums(duals: Singles, ends: Ints) -> Floats:
    """Return for each centre the sum of all terminals' dual values there."""
    return np.concatenate([own.sum(axis=1, dtype=float) for own in centre_duals(duals, ends)])


def centre_duals(duals: Singles, ends: Ints) -> Iterator[Singles]:
    """Yield each terminal's least dual value among a centre's ends, for a few centres at a time."""
    for chunk in np.array_split(ends, 1 + len(ends) * duals.shape[1] // DUALS_AT_ONCE):
        yield reduce(np.minimum, (duals[column] for column in chunk.T))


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


def _undominated(arcs: Arcs, centres: Centres, graph: LayeredGraph) -> Mask | slice:
    """Select the arcs that, for some centre, cost no more than linking their head to it directly.

    An optimal tree has no other arc, because the link is cheaper and makes no node deeper. A
    degree cap may forbid the link, so with one all arcs are kept.
    """
    if graph.limits.max_degree is not None or len(centres.ends) > MOST_CENTRES_FOR_DOMINANCE:
        return slice(None)
    n, (nodes, places) = graph.n, np.unique(centres.ends, return_inverse=True)
    pairs = np.column_stack([np.repeat(nodes, n), np.tile(np.arange(n), len(nodes))])
    links = graph.edge_costs(pairs).reshape(len(nodes), n)
    links[np.arange(len(nodes)), nodes] = -1
    dearest = links[places.reshape(centres.ends.shape)].min(axis=1).max(axis=0, initial=-1)
    is_kept: Mask = arcs.costs <= dearest[arcs.heads % n]
    return is_kept
