"""Certificates as `solve` saves them and `verify` reads them, in Python and as commands."""

import json
from pathlib import Path

import numpy as np
import pytest
from oracles import small_instance

import bdmst
from bdmst import bounds
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound import search
from bdmst.problem.mst import minimum_spanning_tree


def test_the_commands(command):
    limits = ("-k", 6, "--max-degree", 4)
    solved = command("solve", "estein20-1", *limits, "--certificate", "a proof", "--json")
    status, printed, _ = command("verify", "estein20-1", "a proof", *limits, "--json")
    answer, verdict = json.loads(solved[1]), json.loads(printed)
    assert status == 0 and verdict["optimal"] and verdict["weight"] == answer["weight"]
    assert verdict["lower_bound"] == pytest.approx(answer["lower_bound"], rel=1e-9)
    assert command("verify", "estein20-1", "a proof", *limits)[1].endswith("(optimal)\n")
    for name, k in (("estein20-2", 6), ("estein20-1", 8), ("estein30-1", 6)):
        status, printed, _ = command("verify", name, "a proof", "-k", k, "--max-degree", 4)
        assert status == 1 and printed.startswith("invalid: ")
    for name in ("no such file", "/dev/null"):
        assert command("verify", "estein20-1", name, *limits)[0] == 2


@pytest.mark.parametrize("algorithm", ["anneal", "exact"])
@pytest.mark.parametrize(
    ("n", "limits"),
    [
        (1, {"k": 3}),
        (2, {"k": 1}),
        (12, {"k": 2}),
        (12, {"k": 3}),
        (12, {"k": 99}),
        (8, {"k": 99, "max_degree": 2}),
        (8, {"k": 4, "max_degree": 7}),
        (12, {"roots": [0, 5], "hops": 1}),
        (8, {"roots": [3], "hops": 99, "max_degree": 2}),
        (3, {"roots": [0, 1, 2], "hops": 0}),
        (4, {"roots": [0, 1], "hops": 1, "max_degree": 1}),
    ],
)
def test_the_shortcuts_of_the_solver_are_certified_too(tmp_path, algorithm, n, limits):
    instance, path = small_instance("points", n, 1), tmp_path / "proof"
    result = bdmst.solve(instance, **limits, algorithm=algorithm, certificate=path)
    verdict = bdmst.verify(instance, path, **limits)
    assert result.optimal and verdict.optimal and verdict.weight == result.weight


def test_a_sparse_graph_whose_outlying_nodes_cannot_be_the_centre(tmp_path):
    random = np.random.default_rng(0)
    edges = [(a, a + step) for step in (1, 2, 3) for a in range(40 - step)]
    instance = bdmst.Instance.from_edges(40, edges, random.random(len(edges)))
    for k in (14, 15):
        assert bdmst.solve(instance, k, algorithm="exact", certificate=tmp_path / "proof").optimal
        assert bdmst.verify(instance, tmp_path / "proof", k).optimal


@pytest.mark.parametrize("batches", [0, 1, 3])
def test_an_unfinished_search_certifies_the_bound_that_it_reports(monkeypatch, tmp_path, batches):
    real, done = search.BranchAndBound._process, []

    def interrupted(self, batch, pool, monitor):
        done.append(batch)
        if len(done) > batches:
            monitor.interrupt()
        return real(self, batch, pool, monitor)

    monkeypatch.setattr(search.BranchAndBound, "_process", interrupted)
    instance = small_instance("matrix", 70, 1)
    result = bdmst.solve(instance, 5, algorithm="rgh", certificate=tmp_path / "proof")
    verdict = bdmst.verify(instance, tmp_path / "proof", 5)
    assert result.bound_note == bounds.STOPPED_EARLY and not verdict.optimal
    assert verdict.lower_bound == result.lower_bound > minimum_spanning_tree(instance).weight


def test_without_memory_for_a_proof_the_certificate_is_for_the_mst(monkeypatch, tmp_path):
    monkeypatch.setattr(memory, "BYTES_PER_DUAL", 10**9)
    result = bdmst.solve("estein30-1", 6, certificate=tmp_path / "proof")
    assert "a certificate for more needs" in result.bound_note
    verdict = bdmst.verify("estein30-1", tmp_path / "proof", 6)
    assert verdict.lower_bound == pytest.approx(result.lower_bound, rel=1e-15)


def test_a_bad_request_is_refused_and_no_file_is_harmed(command, write):
    sites, old = write("x,y\n0,0\n3,4\n5,5\n", "sites.csv"), write("old", "old.csv")
    for options, cause in [
        (["--certificate", sites], "would destroy the instance"),
        (["--certificate", old, "-o", old], "named for two outputs"),
        (["--certificate", "nowhere/proof"], "not a writable directory"),
        (["--certificate", old, "--algorithm", "exact", "--runs", 2], "only one run"),
    ]:
        status, _, message = command("solve", sites, "-k", 2, *options)
        assert status == 2 and cause in message
    assert old.read_text() == "old" and not list(Path().glob(".*"))
    with pytest.raises(bdmst.InputError, match="at most 10,000 nodes"):
        bdmst.solve(np.zeros((10_001, 2)), 4, certificate="proof")
    with pytest.raises(bdmst.InputError, match="holds for one limit"):
        bdmst.sweep(sites, [2], certificate="proof")


@pytest.mark.parametrize("algorithm", ["anneal", "exact"])
def test_a_full_disk_costs_the_certificate_but_not_the_tree(command, algorithm):
    Path("proof").symlink_to("/dev/full")
    options = ("--algorithm", algorithm, "--certificate", "proof", "-o", "tree.csv")
    status, printed, message = command("solve", "estein50-1", "-k", 5, *options)
    assert (status, message) == (2, "Error: [Errno 28] No space left on device: 'proof'\n")
    assert "7.6015912 (optimal)" in printed and bdmst.check("estein50-1", "tree.csv", 5)
