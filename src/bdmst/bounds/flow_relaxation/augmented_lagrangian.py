"""The method of multipliers (augmented Lagrangian) on a subproblem's multi-commodity flow LP.

Each terminal's commodity flows from a source, through a centre, to one of the terminal's copies.
Flow conservation is relaxed, with the dual values as its multipliers and a quadratic penalty. An
iteration is one sweep of coordinate descent over the arcs, and then an update of the multipliers.
The constraints of caps are relaxed in the same way.

A terminal's own dual value is free during the iterations, and is made 0 again after them. If it
stayed at 0, raising the terminal's part of the bound would mean raising its value at nearly every
other copy, which takes many times as many sweeps.

Nothing here needs to be exact: `reduced_cost_fixing` derives what the dual values prove.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.flow_relaxation._coordinate_descent import CoordinateDescent
from bdmst.bounds.flow_relaxation.degree_constraints import DegreeConstraints
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.reduced_cost_fixing import Pricing
from bdmst.bounds.subproblem import (
    Arcs,
    Centres,
    Flows,
    Keys,
    Longs,
    Singles,
    Subproblem,
    zero_rows,
)
from bdmst.problem.arrays import Floats, Ints

SWEEPS = 50
# The update of the multipliers is handed to threads in parts of about this many.
DUALS_PER_TASK = 2**20
# The working set is the arcs and centres that have flow, and so many of those with least slack.
# An arc's slack is its reduced cost as a share of its cost. A centre's is from `_centre_slacks`.
WORKING_ARCS_PER_COPY, WORKING_CENTRES_PER_NODE = 6, 1

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


class AugmentedLagrangian:
    """The flow relaxation on a working set of arcs and centres, with one penalty parameter.

    A larger penalty moves the dual values faster and less precisely. The rows of the flow network
    are the copies, the source, and then the centres in the working set.
    """

    def __init__(
        self, problem: Subproblem, graph: LayeredGraph, pricing: Pricing, penalty: float
    ) -> None:
        self._problem, self._n, self._penalty = problem, graph.n, penalty
        self._source = len(problem.duals) - 1
        self._degrees, self._shares_entries = None, graph.limits.has_caps
        if graph.copies.is_capped.any():
            self._degrees = DegreeConstraints(problem, graph)
            pricing = self._degrees.with_entries(pricing)
        count = round(WORKING_CENTRES_PER_NODE * graph.n)
        slacks = _centre_slacks(problem.centres.ends, pricing.centres)
        centres = problem.centres.only(self._working_set(problem.centres.keys(), slacks, count))
        count = WORKING_ARCS_PER_COPY * graph.n * graph.height
        slacks = pricing.arcs / np.maximum(problem.arcs.costs, 1)
        inner = problem.arcs.only(self._working_set(problem.arcs.keys(graph.n), slacks, count))
        # Each centre costs an extra M, about one tree's cost, so opening two is never cheaper.
        big_m = max(graph.incumbent_cost if graph.incumbent else 0, problem.bound)
        fixed_costs = centres.costs + big_m
        self._duals = self._first_duals(centres, fixed_costs)
        upper, keys = self._centre_arcs(centres, fixed_costs)
        self._arcs = Arcs.joined([upper, inner])
        self._keys = np.concatenate([keys, inner.keys(graph.n)])
        self._side = self._degrees.on(centres, inner, penalty) if self._degrees else None
        self._rows = np.union1d(self._arcs.tails, self._arcs.heads).astype(np.int64)
        self._has_share = np.isin(np.arange(self._source), self._rows).reshape(-1, graph.n)
        starts = len(keys) + np.searchsorted(inner.heads, graph.n * np.arange(1, graph.height + 2))
        self._layers = list(pairwise([0, *starts.tolist()]))

    def run(self, monitor: Monitor, map_layers: Map = map) -> Subproblem:
        """Return the subproblem with its dual values and flows after SWEEPS more iterations.

        `map_layers` may spread its calls over threads, which does not change the result.
        """
        # Under a cap, all layers share the constraints that let one arc enter each node.
        map_sweeps = map if self._shares_entries else map_layers
        flows, capacities = self._inherited_flows()
        descent = self._descent(flows, capacities)
        rows = np.array_split(self._rows, 1 + len(self._rows) * self._n // DUALS_PER_TASK)
        random = np.random.default_rng(self._problem.sweeps)
        for number in range(self._problem.sweeps, self._problem.sweeps + SWEEPS):
            if monitor.stopped:
                break
            # Layers of the same parity share no row, so they can be swept at once.
            for parity in random.permutation(2):
                list(map_sweeps(partial(descent.sweep, number), self._layers[parity::2]))
                descent.average_sinks()
            list(map_layers(descent.update_multipliers, rows))
            if self._side:
                self._side.update_multipliers()
        used = capacities > 0
        return replace(
            self._problem,
            duals=self._duals_above_sinks(),
            flows=Flows(self._keys[used], flows[used], capacities[used], self._penalty),
            sweeps=self._problem.sweeps + SWEEPS,
            loads=None,
            degree_duals=self._degrees.multipliers if self._degrees else None,
        )

    def _working_set(self, keys: Keys, slacks: Floats, count: int) -> Ints:
        limit = np.partition(slacks, count)[count] if count < len(slacks) else np.inf
        is_chosen = slacks < limit
        is_chosen[np.flatnonzero(slacks == limit)[: count - is_chosen.sum()]] = True
        if self._problem.flows is not None:
            is_chosen |= np.isin(keys, self._problem.flows.keys)
        return np.flatnonzero(is_chosen).astype(np.int32)

    def _first_duals(self, centres: Centres, fixed_costs: Floats) -> Singles:
        """Return the dual values with a row added for each centre.

        A new source's values start as high as leaves no negative reduced cost on a centre's arc.
        """
        duals, n = zero_rows(self._source + 1 + len(fixed_costs), self._n), self._n
        duals[: self._source + 1] = self._problem.duals
        duals[self._source + 1 :] = own = self._problem.duals[centres.ends].min(axis=1)
        if self._problem.flows is None:
            highest = own.max(axis=0)
            least_slack = (fixed_costs - (highest - own).sum(axis=1)).min()
            duals[self._source, :n] = highest[:n] + least_slack / n
        return duals

    def _centre_arcs(self, centres: Centres, fixed_costs: Floats) -> tuple[Arcs, Keys]:
        """Return arcs from the source to each centre, free ones on to its ends, and their keys."""
        rows, width = self._source + 1 + np.arange(len(fixed_costs)), centres.ends.shape[1]
        tails = np.column_stack([np.full(len(rows), self._source), *[rows] * width])
        heads = np.column_stack([rows, centres.ends])
        costs = np.column_stack([fixed_costs, np.zeros(centres.ends.shape)])
        arcs = Arcs(
            tails.ravel().astype("i4"), heads.ravel().astype("i4"), costs.ravel().astype("f4")
        )
        return arcs, (centres.keys()[:, None] - np.arange(width + 1)).ravel()

    def _inherited_flows(self) -> tuple[Singles, Singles]:
        """Return the subproblem's flows and capacities, rescaled to this penalty parameter."""
        flows = zero_rows(len(self._keys), self._n)
        capacities = np.zeros(len(self._keys), np.float32)
        if (old := self._problem.flows) is not None:
            _, were, are = np.intersect1d(old.keys, self._keys, True, return_indices=True)
            factor = np.float32(self._penalty / old.penalty)
            flows[are] = factor * old.by_terminal[were]
            capacities[are] = factor * old.capacities[were]
        return flows, capacities

    def _descent(self, flows: Singles, capacities: Singles) -> CoordinateDescent:
        estimates = zero_rows(len(self._duals), self._n)
        estimates[:] = self._duals
        # The source supplies a unit of each commodity and its sink takes it, scaled like the flows.
        estimates[self._source, : self._n] += self._penalty
        depths, terminals = np.nonzero(self._has_share)
        shares = self._penalty / self._has_share.sum(axis=0)[terminals]
        estimates[depths * self._n + terminals, terminals] -= shares
        has_share = self._has_share.view(np.uint8)
        return CoordinateDescent(
            self._duals, estimates, has_share, self._arcs, flows, capacities, self._side
        )

    def _duals_above_sinks(self) -> Singles:
        """Shift each terminal's dual values, in place, so that they are 0 at its own copies."""
        duals, n = self._duals[: self._source + 1], self._n
        terminals, copies = np.arange(n), np.arange(self._source)
        duals[:, :n] -= duals[self._has_share.argmax(axis=0) * n + terminals, terminals]
        duals[copies, copies % n] = 0
        return duals


def _centre_slacks(ends: Ints, bounds: Longs) -> Floats:
    """Order the centres with each node's lowest first, then each node's second lowest, and so on.

    The lowest of all share a few nodes. With only those in the working set, nothing would keep the
    other nodes' dual values at depth 0 from sinking, and with them the bounds of their centres.
    """
    order = np.argsort(bounds, kind="stable")
    nodes = ends[order].ravel()
    by_node = np.argsort(nodes, kind="stable")
    ranks = np.empty(len(nodes))
    ranks[by_node] = np.arange(len(nodes)) - np.searchsorted(nodes[by_node], nodes[by_node])
    slacks = np.empty(len(order))
    slacks[order] = ranks.reshape(ends.shape).min(axis=1) + np.arange(len(order)) / len(order)
    return slacks
