"""Simulated annealing on the level encoding, with geometric cooling.

In each stage a sweep of level moves is followed by a sweep of subtree moves. Both accept a move by
the Metropolis criterion. `reannealing` chooses the temperatures.
"""

import numpy as np

from libc.math cimport log, lround, pow

from bdmst._monitor cimport Monitor
from bdmst._random cimport uniform
from bdmst.algorithms.anneal._optimal_recombination cimport Recombination, node_cost
from bdmst.algorithms.level_encoding._decoder cimport LevelDecoder
from bdmst.algorithms.level_encoding._level_moves cimport LevelMix, sweep_levels
from bdmst.algorithms.level_encoding._state cimport THRESHOLD_COUNT, State
from bdmst.algorithms.level_encoding._subtree_moves cimport sweep_subtrees

# This is above zero, so that a quench still accepts moves that leave the cost as it is.
cdef float QUENCH_TEMPERATURE = 1e-9


cdef class Annealer(LevelDecoder):
    """Holds one tree, which it anneals or recombines with another. Each thread has its own."""

    cdef Recombination recombination

    def __init__(self, table, lists, constraints):
        super().__init__(table, lists, constraints)
        cdef int i
        self.recombination = Recombination(self.state.n)
        self.state.thresholds = <float*>self.arena.take(THRESHOLD_COUNT, sizeof(float))
        for i in range(THRESHOLD_COUNT):
            self.state.thresholds[i] = -log((i + 0.5) / <double>THRESHOLD_COUNT)

    def costs(self):
        """Return the cost of each node's edge to its parent. Their sum is the tree's cost."""
        cdef double[::1] costs = np.empty(self.state.n)
        cdef int node
        for node in range(self.state.n):
            costs[node] = node_cost(&self.state, node)
        return np.asarray(costs)

    def cool(self, double hot, double cold, int stages, mix, Monitor monitor not None):
        """Anneal the current tree in `stages` stages, and return the number of moves tried.

        The temperature falls geometrically from `hot` towards `cold`, and the last stages are a
        quench, which accepts no real loss. A stage that the monitor cuts short is counted in full.
        """
        cdef LevelMix level_mix = vars(mix)
        cdef State* state = &self.state
        cdef long long level_moves = round(mix.level_moves * state.n), subtree_moves, moves = 0
        cdef double mean_subtree_moves = mix.subtree_moves * state.n
        cdef double subtree_ramp = mix.subtree_ramp, subtree_heat = mix.subtree_heat, progress
        cdef int stage, warm_stages = stages - mix.quench_stages
        cdef float temperature
        with nogil:
            for stage in range(stages):
                if monitor.should_stop():
                    break
                temperature = QUENCH_TEMPERATURE
                if stage < warm_stages:
                    temperature = hot * pow(cold / hot, stage / <double>warm_stages)
                progress = (stage + 0.5) / stages
                subtree_moves = lround(mean_subtree_moves * (1 + subtree_ramp * (2 * progress - 1)))
                sweep_levels(state, &level_mix, level_moves, temperature, monitor)
                sweep_subtrees(state, subtree_moves, subtree_heat * temperature, monitor)
                moves += level_moves + subtree_moves
        return moves

    def recombine_into(
        self, const int[::1] levels, const int[::1] parents, int attempts, Monitor monitor not None
    ):
        """Replace the current tree by its optimal recombination with the given tree.

        The current tree is the donor. Each attempt gives both trees other levels, which allows
        other offspring: first the deepest, then the shallowest, then random mixtures. The first
        attempt is made even if the monitor has stopped.
        """
        cdef State* state = &self.state
        cdef int attempt
        cdef double high_share
        with nogil:
            self.recombination.set_donor(state)
            self.set_tree(levels, parents)
            for attempt in range(attempts):
                if attempt == 0 or not monitor.should_stop():
                    high_share = attempt if attempt < 2 else uniform(&state.random)
                    self.recombination.recombine(state, high_share)
