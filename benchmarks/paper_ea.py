"""Measurements for docs/readings.md and evolve.md: the EA's speed, and our reading's evidence."""

from itertools import product
from pathlib import Path

import networkx
import numpy as np
from harness import BDMST, SECOND_RELEASE, at_least, at_most, built_release, measure, run_parts

import bdmst
from bdmst._monitor import Monitor
from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Evolution, LazyEvolution, Parameters, evolve
from bdmst.problem.limits import Limits
from bdmst.study.published import read_published

BOUNDS = (5, 7, 10, 15, 20, 25, 35, 50, 70, 100)
REPEATS = 3
# With this, a build neither has nor chooses any code for AVX-512.
WITHOUT_AVX512 = """
#define target_clones(...) target_clones("avx2", "default")
#define __builtin_cpu_supports(set) \\
    (__builtin_strcmp(set, "avx512f") && __builtin_cpu_supports(set))
"""


def timed_run(k: int, pruefer: bool, kind: type[Evolution]) -> tuple[float, int, np.ndarray]:
    """Make one run on estein1000-1, and return its nanoseconds a step, its steps and its edges."""
    task = Task(bdmst.load("estein1000-1"), Limits(k), seed=1, monitor=Monitor())
    outcome = evolve(task, Parameters(), pruefer=pruefer, kind=kind)
    return 1e9 * task.monitor.elapsed / outcome.evaluations, outcome.evaluations, outcome.edges


def step() -> None:
    """Time the plain and the incremental EA on the same run. The plain one takes over a minute."""
    plain, lazy = (timed_run(25, False, kind) for kind in (Evolution, LazyEvolution))
    if plain[1] != lazy[1] or not np.array_equal(plain[2], lazy[2]):
        raise SystemExit("the two runs differ")
    print(f"{plain[1]:,} steps: plain {plain[0]:,.0f} ns, lazy {lazy[0]:.1f} ns")
    at_least("plain / lazy", plain[0] / lazy[0], 150)
    for name, k, pruefer in (("eanr", 5, False), ("eanp", 5, True), ("eanp", 25, True)):
        print(f"{name}, k = {k}: lazy {timed_run(k, pruefer, LazyEvolution)[0]:.1f} ns")


def release() -> None:
    """Time the last commit against release 2835f3e at n = 1000, with and without AVX-512."""
    for name, header in (("as built", None), ("without AVX-512", WITHOUT_AVX512)):
        with built_release(SECOND_RELEASE, header) as old, built_release("HEAD", header) as new:
            jobs = product(BOUNDS, ("eanr", "eanp"))
            seconds = np.array([seconds_of_job(*job, [old, new]) for job in jobs])
        ratios = seconds[:, 0] / seconds[:, 1]
        at_least(f"{name}: old / new seconds", np.divide(*seconds.sum(axis=0)), 1.25)
        print(f"    single jobs: {ratios.min():.2f} to {ratios.max():.2f}")


def seconds_of_job(k: int, algorithm: str, folders: list[Path]) -> np.ndarray:
    """Return each build's least time for one run, of a few in turn. The runs must be the same."""
    command = [*BDMST, "solve", "estein1000-1", "-k", k, "--algorithm", algorithm, "--json"]
    runs = [measure(command, folder).json["runs"][0] for folder in folders * REPEATS]
    if len({(run["weight"], run["evaluations"]) for run in runs}) > 1:
        raise SystemExit("the runs differ")
    return np.reshape([run["seconds"] for run in runs], (REPEATS, -1)).min(axis=0)


def overhead() -> None:
    """Time `evolve` at n = 100 with a cost function that takes next to no time."""
    grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(10, 10)).edges
    feeder = [*networkx.random_labeled_tree(100, seed=1).edges, *((a, a + 50) for a in range(5))]
    graphs = {"all pairs": None, "a grid": grid, "a tree and 5 more edges": feeder}
    for encoding, name in product(("node-depth", "netdir", "edge-sets"), graphs):
        found = bdmst.evolve(len, 100, encoding=encoding, edges=graphs[name], evaluations=500_000)
        at_most(f"{encoding} on {name}: microseconds", 1e6 * found.seconds / found.evaluations, 5)


def readings() -> None:
    """Compare each reading of the EA with Table 2, by 10 runs on instance 1 of three sizes."""
    rows = read_published("table2").query("algorithm == 'eanr' and number == 1 and n <= 250")
    changes = [{}, {"replace": "parent"}, {"tournament": 1}, {"tournament": 2}]
    changes += [{"cao_share": 0}, {"violation": "diameter"}]
    for change in changes:
        cells = []
        for row in rows.itertuples():
            result = bdmst.solve(row.instance, row.k, algorithm="eanr", runs=10, parameters=change)
            steps = np.mean([run.evaluations for run in result.runs]) / row.evaluations
            best = f"{result.weight / row.best - 1:+.0%}" if result.feasible else "none"
            failed = sum(not run.feasible for run in result.runs)
            cells.append(f"n = {row.n}: best {best}, steps x{steps:.2f}, {failed} infeasible")
        print(change or "default", "|", " | ".join(cells), flush=True)


def path_through_root(depths: list[int]) -> int:
    """Return the longest path through the root, which joins the two tallest of its branches."""
    heights = np.maximum.reduceat(depths, np.flatnonzero(np.equal(depths, 1)))
    return int(np.sort(heights)[-2:].sum())


def initializer() -> None:
    """Print the mean diameter at n = 100 under two readings of section 2.1. Table 1 has 9.14."""
    random, n = np.random.default_rng(1), 100
    for reading, top in (("previous + 1", lambda depths: depths[-1]), ("largest + 1", max)):
        diameters = []
        for _ in range(2000):
            depths = [0]
            for _ in range(1, n):
                depths.append(int(random.integers(1, top(depths) + 2)))
            diameters.append(path_through_root(depths))
        print(f"depths from 1 to {reading}: {np.mean(diameters):.2f}")


def spread() -> None:
    """Print how much the best of 10 runs varies on the row that is furthest from the paper's."""
    runs = bdmst.solve("estein50-4", 5, algorithm="eanr", runs=1000, seed=2).runs
    bests = np.reshape([run.weight for run in runs], (100, 10)).min(axis=1) / 8.52 - 1
    low, median, high = 100 * np.quantile(bests, (0.05, 0.5, 0.95))
    print(
        f"deviation in 100 batches: median {median:+.1f}%, 90% within {low:+.1f}% to {high:+.1f}%"
    )
    print(f"{np.mean(bests < -0.12):.0%} of batches lie more than 12% below the printed weight")


if __name__ == "__main__":
    run_parts(
        {part.__name__: part for part in (step, release, overhead, readings, initializer, spread)}
    )
