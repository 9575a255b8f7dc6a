"""Raise a subproblem's prices towards the optimum of its linear relaxation.

Every terminal sends a flow from a source, through a centre, to one of its own copies. Nothing
here needs to be exact: `elimination` derives only what the resulting prices prove.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.flow_relaxation._coordinate_descent import Sweeper
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.reduced_cost_fixing import Slacks
from bdmst.bounds.subproblem import Arcs, Centres, Flows, Keys, Singles, Subproblem, blank_rows
from bdmst.problem.arrays import Floats, Ints

SWEEPS = 50
# A round works on the arcs and centres that have flow, and on so many of the tightest.
ARCS_PER_COPY, CENTRES = 6, 64

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


class Round:
    """The rows are the copies, the source, and then the centres that are worked on."""

    def __init__(
        self, problem: Subproblem, graph: LayeredGraph, slacks: Slacks, supply: float
    ) -> None:
        """The more `supply` each terminal has, the faster and the rougher the prices move."""
        self._problem, self._n, self._supply = problem, graph.n, supply
        self._source = len(problem.prices) - 1
        centres = problem.centres.only(
            self._chosen(problem.centres.keys(), slacks.centres, CENTRES)
        )
        count = ARCS_PER_COPY * graph.n * graph.height
        inner = problem.arcs.only(self._chosen(problem.arcs.keys(graph.n), slacks.arcs, count))
        # With a fee of a whole tree, a second centre never pays.
        fees = centres.costs + max(graph.best_cost if graph.best else 0, problem.bound)
        self._prices = self._first_prices(centres, fees)
        upper, keys = self._arcs_through(centres, fees)
        self._arcs = Arcs.joined([upper, inner])
        self._keys = np.concatenate([keys, inner.keys(graph.n)])
        starts = len(keys) + np.searchsorted(inner.heads, graph.n * np.arange(1, graph.height + 2))
        self._layers = list(pairwise([0, *starts.tolist()]))

    def run(self, monitor: Monitor, each: Map = map) -> Subproblem:
        """`each` may spread its calls over threads, which does not change the result."""
        flows, levels = self._inherited_flows()
        sweeper = self._sweeper(flows, levels)
        rows = list(pairwise([*range(0, self._source, self._n), len(self._prices)]))
        random = np.random.default_rng(self._problem.sweeps)
        for number in range(self._problem.sweeps, self._problem.sweeps + SWEEPS):
            if monitor.stopped:
                break
            # Every other layer has no row in common.
            for first in random.permutation(2):
                list(each(partial(sweeper.sweep, number), self._layers[first::2]))
            list(each(sweeper.move_prices, rows))
        used = levels > 0
        return replace(
            self._problem,
            prices=self._prices[: self._source + 1],
            flows=Flows(self._keys[used], flows[used], levels[used], self._supply),
            sweeps=self._problem.sweeps + SWEEPS,
        )

    def _chosen(self, keys: Keys, slacks: Floats, count: int) -> Ints:
        limit = np.partition(slacks, count)[count] if count < len(slacks) else np.inf
        is_chosen = slacks < limit
        is_chosen[np.flatnonzero(slacks == limit)[: count - is_chosen.sum()]] = True
        if self._problem.flows is not None:
            is_chosen |= np.isin(keys, self._problem.flows.keys)
        return np.flatnonzero(is_chosen).astype(np.int32)

    def _first_prices(self, centres: Centres, fees: Floats) -> Singles:
        """A new source gets the highest prices at which no centre is overpaid."""
        prices, n = blank_rows(self._source + 1 + len(fees), self._n), self._n
        prices[: self._source + 1] = self._problem.prices
        prices[self._source + 1 :] = own = self._problem.prices[centres.ends].min(axis=1)
        if self._problem.flows is None:
            highest = own.max(axis=0)
            prices[self._source, :n] = highest[:n] + (fees - (highest - own).sum(axis=1)).min() / n
        return prices

    def _arcs_through(self, centres: Centres, fees: Floats) -> tuple[Arcs, Keys]:
        """From the source to each centre at its fee, and from there to its ends for free."""
        rows, width = self._source + 1 + np.arange(len(fees)), centres.ends.shape[1]
        tails = np.column_stack([np.full(len(rows), self._source), *[rows] * width])
        heads = np.column_stack([rows, centres.ends])
        costs = np.column_stack([fees, np.zeros(centres.ends.shape)])
        arcs = Arcs(
            tails.ravel().astype("i4"), heads.ravel().astype("i4"), costs.ravel().astype("f4")
        )
        return arcs, (centres.keys()[:, None] - np.arange(width + 1)).ravel()

    def _inherited_flows(self) -> tuple[Singles, Singles]:
        flows, levels = blank_rows(len(self._keys), self._n), np.zeros(len(self._keys), np.float32)
        if (old := self._problem.flows) is not None:
            _, were, are = np.intersect1d(old.keys, self._keys, True, return_indices=True)
            factor = np.float32(self._supply / old.supply)
            flows[are], levels[are] = factor * old.by_terminal[were], factor * old.levels[were]
        return flows, levels

    def _sweeper(self, flows: Singles, levels: Singles) -> Sweeper:
        potentials = blank_rows(len(self._prices), self._n)
        potentials[:] = self._prices
        potentials[self._source, : self._n] += self._supply
        owners = np.full(len(potentials), self._n, np.int32)
        owners[: self._source] = np.arange(self._source) % self._n
        return Sweeper(self._prices, potentials, owners, self._arcs, flows, levels)
