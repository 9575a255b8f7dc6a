"""Rounding the relaxation to depths, and polishing those into a tree."""

from itertools import product

import numpy as np
import pytest
from oracles import brute_force, small_instance

import bdmst
from bdmst._monitor import Monitor
from bdmst.algorithms.polishing import polish
from bdmst.bounds.branch_and_bound import rounding, search
from bdmst.problem.limits import Limits

LIMITS = [
    Limits(3),
    Limits(4),
    Limits(5, max_degree=3),
    Limits(None, (2,), 3),
    Limits(None, (0, 6), 3, 2),
]


@pytest.mark.parametrize("limits", LIMITS, ids=str)
def test_polishing_turns_the_worst_depths_into_an_optimal_tree(limits):
    instance, depths = small_instance("points", 7, 1), np.full(7, limits.height, np.int32)
    depths[list(limits.roots) or range(limits.free_centres)] = 0
    tree = polish(instance, limits, depths, None, 1, Monitor())
    assert limits.fault(instance, tree) is None
    assert tree.weight == pytest.approx(brute_force(instance, **vars(limits)))


def test_polishing_keeps_what_is_better_in_the_incumbent():
    instance, stopped = bdmst.load("estein50-1"), Monitor(0)
    good, depths = bdmst.solve(instance, 6).best.tree, np.sign(np.arange(50, dtype=np.int32))
    alone, mixed = (polish(instance, Limits(6), depths, each, 1, stopped) for each in (None, good))
    assert mixed.weight <= good.weight < alone.weight


def test_polishing_gives_no_tree_where_a_sparse_graph_has_none_under_the_cap():
    star = bdmst.Instance.from_edges(6, [(0, 1), (0, 2), (0, 3), (0, 4), (4, 5)], np.ones(5))
    depths = np.array([0, 1, 1, 1, 1, 2], np.int32)
    assert polish(star, Limits(4, max_degree=3), depths, None, 1, Monitor()) is None


def test_rounded_depths_give_each_node_of_a_sparse_graph_a_higher_neighbour():
    outcomes = set()
    for seed, height in product(range(20), (2, 4)):
        instance = small_instance("sparse", 9, seed)
        wanted = np.random.default_rng(seed).integers(1, height + 1, 9, np.int32)
        wanted[0], is_edge = 0, np.isfinite(instance.dense())
        depths = rounding._connected(wanted, instance, Limits(None, (0,), height))
        outcomes.add(depths is None)
        assert (depths is not None) == np.linalg.matrix_power(is_edge, height)[0].all()
        if depths is not None:
            assert depths.max() <= height and np.flatnonzero(depths == 0).tolist() == [0]
            assert (is_edge & (depths < depths[:, None]))[1:].any(axis=1).all()
    assert outcomes == {False, True}


@pytest.mark.parametrize("algorithm", ["exact", "rgh"])
def test_proofs_and_bounds_polish_their_trees(monkeypatch, algorithm):
    given, real = set(), search.process_subproblem

    def process(*arguments, polish, **options):
        given.add(polish)
        return real(*arguments, polish=polish, **options)

    monkeypatch.setattr(search, "process_subproblem", process)
    bdmst.solve("estein50-1", 5, algorithm=algorithm, bound=True)
    assert given == {polish}
