"""Branch and bound within a limit of memory, which shelves subproblems and then drops them."""

import tracemalloc
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from oracles import small_instance
from proofs import FEEBLE

import bdmst
from bdmst._monitor import Monitor
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound import search
from bdmst.bounds.branch_and_bound.open_subproblems import Ancestor, Shelved
from bdmst.bounds.settings import ProofSettings
from bdmst.problem.limits import Limits

INSTANCE, K = small_instance("points", 50, 1), 6


@pytest.fixture
def feeble(monkeypatch):
    """Make nearly every subproblem branch, so that the open ones pile up."""
    for (module, constant), value in FEEBLE.items():
        monkeypatch.setattr(module, constant, value)


def search_briefly(monkeypatch, rounds, gigabytes, look=lambda problem: None):
    """Return a search after so many subproblems, each of which is shown to `look`, and its peak."""
    real, monitor, numbers = search.process_subproblem, Monitor(), count(1)

    def process(problem, **options):
        look(problem)
        if next(numbers) == rounds:
            monitor.interrupt()
        return real(problem, **options)

    tree = bdmst.solve(INSTANCE, K, algorithm="rgh").best.tree
    with monkeypatch.context() as patch:
        patch.setattr(search, "process_subproblem", process)
        tracemalloc.start()
        try:
            proof = search.BranchAndBound(
                INSTANCE, Limits(K), tree, monitor, ProofSettings(gigabytes=gigabytes)
            )
            proof.run(monitor)
            return proof, tracemalloc.get_traced_memory()[1] / 1e9
        finally:
            tracemalloc.stop()


def test_a_search_that_would_exceed_the_limit_keeps_to_it(monkeypatch, feeble):
    limit = 1.7e-3
    (_, unlimited), (proof, peak) = (search_briefly(monkeypatch, 25, each) for each in (1, limit))
    assert peak <= limit < unlimited
    assert proof.has_work_left and not proof.has_run_out_of_memory


def test_a_shelved_subproblem_loses_only_the_precision_of_its_dual_values(monkeypatch, feeble):
    seen = []
    search_briefly(monkeypatch, 4, 1, seen.append)
    root, last = seen[0], replace(seen[-1], loads=None)
    shelved = Shelved.of(last, Ancestor(root.arcs, root.duals))
    assert len(last.arcs.heads) < len(root.arcs.heads) and shelved.bound == last.bound
    bare = shelved._replace(correction=None).restored()
    np.testing.assert_equal(bare.arrays, replace(last, duals=root.duals).arrays)
    rough, fine = (
        abs(each.duals - last.duals)[last.live_copies] for each in (bare, shelved.restored())
    )
    assert fine.max() < rough.max() / 200


@pytest.mark.parametrize("algorithm", ["rgh", "exact"])
@pytest.mark.parametrize(("constant", "value"), [("SHARE_IN_USE", 0), ("BYTES_PER_ARC", 10**12)])
def test_dropping_the_open_subproblems_or_the_root_leaves_a_certified_gap_and_a_note(
    monkeypatch, feeble, tmp_path, constant, value, algorithm
):
    monkeypatch.setattr(memory, constant, value)
    instance, path = small_instance("points", 24, 1), tmp_path / "proof.zip"
    result = bdmst.solve(instance, K, algorithm=algorithm, certificate=path)
    assert result.bound_note == search.OUT_OF_MEMORY and not result.optimal
    assert algorithm != "exact" or result.best.stop_reason == "memory_limit"
    verdict = bdmst.verify(instance, path, K)
    assert verdict.valid and verdict.lower_bound == pytest.approx(result.lower_bound)
