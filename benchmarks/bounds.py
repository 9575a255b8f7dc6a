"""Time the lower bounds and proofs on two threads, and print each value beside its target."""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import (
    BDMST,
    CHECKOUT,
    FIRST_RELEASE,
    at_least,
    at_most,
    built_release,
    measure,
    run_parts,
    seconds_to_interrupt,
)
from scipy.spatial import Delaunay

import bdmst
from bdmst._monitor import Monitor
from bdmst.algorithms.polishing import polish
from bdmst.bounds import lower_bound
from bdmst.bounds.settings import ProofSettings
from bdmst.formats.reading.trees import read_tree
from bdmst.problem.centre import shortest_tree
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import measure_tree
from bdmst.study.reporting.tables import percent_above

THREADS = 2
SETTINGS = ProofSettings(THREADS, polish=polish)
BEST_TREES = CHECKOUT / "results/reference/trees"
STUDY_BOUNDS = (5, 7, 10, 15, 20, 25, 35, 50, 70, 100)
# The proofs were tuned on points from seeds below 100.
POINT_SEEDS = range(100, 110)


def five(n: int) -> list[str]:
    return [f"estein{n}-{number}" for number in range(1, 6)]


def time_proof(name: str, instance: object, k: int, seconds: float) -> None:
    result = bdmst.solve(instance, k, algorithm="exact", time_limit=seconds, threads=THREADS)
    taken = result.best.seconds if result.optimal else np.inf
    at_most(f"{name}, k = {k}, seconds to prove {result.weight:.6f}", taken, seconds)


def proofs() -> None:
    """Time `exact` to a proven optimum, with the search for the tree included."""
    for seed, k in product(POINT_SEEDS, (10, 11)):
        time_proof(
            f"160 points from seed {seed}", np.random.default_rng(seed).random((160, 2)), k, 60
        )
    for name in five(250):
        time_proof(name, name, 15, 600)


def agreement() -> None:
    """Check that each optimum lies between the first release's bound and its tree."""
    proven = disagreements = 0
    with built_release(FIRST_RELEASE) as released:
        for name, k in product([*five(50), *five(100)], STUDY_BOUNDS):
            ours = bdmst.solve(name, k, algorithm="exact")
            command = [*BDMST, "solve", name, "-k", k, "--algorithm", "exact", "--json"]
            theirs = measure([*command, "--time-limit", 20], released).json
            low, high = theirs["lower_bound"] * (1 - 1e-9), theirs["weight"] * (1 + 1e-9)
            proven += theirs["optimal"]
            disagreements += not (ours.optimal and low <= ours.weight <= high)
    at_most(f"disagreements in 100 proofs, of which it finishes {proven}", disagreements, 0)


def gaps() -> None:
    """Measure the gaps at n = 1000, against the best trees that the target `records` found."""
    for name, (seconds, gap) in product(five(1000), ((10, 1.3), (60, 1))):
        instance, limits, monitor = bdmst.load(name), Limits(25), Monitor(seconds)
        tree = limits.verified(instance, read_tree(BEST_TREES / f"{name}.csv", instance))
        bound = lower_bound(instance, limits, tree, monitor, SETTINGS).value
        at_most(f"{name}, % gap in {monitor.elapsed:.1f} s", 100 * (1 - bound / tree.weight), gap)


def loose() -> None:
    for k in (50, 100):
        instance, limits = bdmst.load("estein1000-3"), Limits(k)
        tree, monitor = bdmst.solve(instance, k, threads=THREADS).best.tree, Monitor(60)
        bound = lower_bound(instance, limits, tree, monitor, SETTINGS).value
        at_most(f"k = {k}, seconds for a gap of {1 - bound / tree.weight:.2%}", monitor.elapsed, 59)
        at_least(
            "% above the MST", percent_above(bound, minimum_spanning_tree(instance).weight), 1e-3
        )


def whole_command(source: object, k: int, search: float, seconds: float, megabytes: float) -> None:
    """Measure `bdmst solve --bound`, in which the search and the bound share the time."""
    limits = ["--time-limit", search, "--bound-time-limit", 0.95 * seconds - search]
    limits += ["--memory-limit", 1.6]  # The default depends on the machine.
    done = measure(
        [*BDMST, "solve", source, "-k", k, "--threads", THREADS, "--bound", *limits, "--json"]
    )
    at_most(f"k = {k}, % gap", 100 * done.json["gap"], 4)
    at_most("seconds", done.seconds, seconds)
    at_most("MB", done.megabytes, megabytes)


def delaunay() -> None:
    points = np.random.default_rng(POINT_SEEDS[0]).random((3000, 2))
    sides = Delaunay(points).simplices[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2)
    edges = np.unique(np.sort(sides), axis=0)
    weights = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
    instance = bdmst.Instance.from_edges(len(points), edges, weights)
    least = measure_tree(instance, shortest_tree(instance, 0)[0]).diameter
    with TemporaryDirectory() as folder:
        path = Path(folder, "delaunay.csv")
        rows = np.column_stack([edges, weights])
        np.savetxt(path, rows, "%d,%d,%.17g", header="source,target,weight", comments="")
        whole_command(path, least + 10, 25, 60, 400)


def large() -> None:
    whole_command("estein10000-1", 40, 60, 300, 2000)


def memory() -> None:
    """Measure a long proof's peak memory, with the interpreter and the certificate's log."""
    with TemporaryDirectory() as folder:
        command = [*BDMST, "solve", "estein1000-1", "-k", 25, "--threads", THREADS, "--json"]
        limits = ["--bound-time-limit", 600, "--memory-limit", 3]
        done = measure([*command, *limits, "--certificate", Path(folder, "proof.zip")])
    at_most(f"% gap after {done.seconds:.0f} s", 100 * done.json["gap"], 0.15)
    at_most("GB at the peak", done.megabytes * 2**20 / 1e9, 3)


def against_anneal() -> None:
    """Compare the trees of `exact` and `anneal` where the time allows no proof."""
    for (name, k), seconds in ((("estein500-2", 20), 10), (("estein1000-1", 25), 20)):
        exact, anneal = (
            bdmst.solve(name, k, algorithm=algorithm, time_limit=seconds, threads=THREADS, runs=2)
            for algorithm in ("exact", "anneal")
        )
        means = [np.mean([run.weight for run in each.runs]) for each in (exact, anneal)]
        at_most(f"{name} in {seconds} s, % of exact above anneal", percent_above(*means), 0.15)


def stopping() -> None:
    """Check that a capped proof of many minutes heeds a time limit and Ctrl-C."""
    command = [*BDMST, "solve", "estein250-1", "-k", "14", "--max-degree", "3", "--algorithm=exact"]
    [run] = measure([*command, "--time-limit", 18, "--json"]).json["runs"]
    at_most(f"seconds of a limit of 18, ended by {run['stop_reason']}", run["seconds"], 18.5)
    at_most("seconds from Ctrl-C to the end", seconds_to_interrupt(command, delay=10), 2)


if __name__ == "__main__":
    # Memory is measured first, because Linux counts this process's peak as that of its children.
    parts = delaunay, large, memory, proofs, agreement, gaps, loose, against_anneal, stopping
    run_parts({part.__name__: part for part in parts})
