"""The paper's EA: the cost of a step, and the evidence for our reading of it."""

import numpy as np
from harness import BDMST, FIRST_RELEASE, at_least, built_release, measure, run_parts

import bdmst
from bdmst._monitor import Monitor
from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Evolution, LazyEvolution, Parameters, evolve
from bdmst.problem.limits import Limits
from bdmst.study.published import read_published


def timed_run(k: int, pruefer: bool, kind: type[Evolution]) -> tuple[float, int, np.ndarray]:
    task = Task(bdmst.load("estein1000-1"), Limits(k), seed=1, monitor=Monitor())
    outcome = evolve(task, Parameters(), pruefer=pruefer, kind=kind)
    return 1e9 * task.monitor.elapsed / outcome.evaluations, outcome.evaluations, outcome.edges


def step() -> None:
    """One whole run each way, from the same seed. The plain one takes over a minute."""
    plain, lazy = (timed_run(25, False, kind) for kind in (Evolution, LazyEvolution))
    if plain[1] != lazy[1] or not np.array_equal(plain[2], lazy[2]):
        raise SystemExit("the two runs differ")
    print(f"{plain[1]:,} steps: plain {plain[0]:,.0f} ns, lazy {lazy[0]:.1f} ns")
    at_least("plain / lazy", plain[0] / lazy[0], 150)
    for name, k, pruefer in (("eanr", 5, False), ("eanp", 5, True), ("eanp", 25, True)):
        print(f"{name}, k = {k}: lazy {timed_run(k, pruefer, LazyEvolution)[0]:.1f} ns")


def speedup() -> None:
    """Against the first release, built from git. The two take turns, so noise hits both alike."""
    with built_release(FIRST_RELEASE) as released:
        ratios = []
        for seed in range(1, 26):
            command = [*BDMST, "solve", "estein1000-1", "-k", 25, "--algorithm", "eanr", "--json"]
            [before], [now] = (
                measure([*command, "--seed", seed], folder).json["runs"]
                for folder in (released, None)
            )
            if before | {"seconds": 0} != now | {"seconds": 0}:
                raise SystemExit(f"seed {seed} gives another run")
            ratios.append(before["seconds"] / now["seconds"])
    at_least(f"median speed / that of {FIRST_RELEASE}", np.median(ratios), 1.4)


def readings() -> None:
    """Each alternative on instance 1 of three sizes, 10 runs each."""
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
    """The two tallest branches. Each starts at a depth of 1."""
    heights = np.maximum.reduceat(depths, np.flatnonzero(np.equal(depths, 1)))
    return int(np.sort(heights)[-2:].sum())


def initializer() -> None:
    """Mean longest path through the root at n = 100, printed as 9.14, under two readings."""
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
    """How much the best of 10 runs varies on the row furthest from the printed one."""
    runs = bdmst.solve("estein50-4", 5, algorithm="eanr", runs=1000, seed=2).runs
    bests = np.reshape([run.weight for run in runs], (100, 10)).min(axis=1) / 8.52 - 1
    low, median, high = 100 * np.quantile(bests, (0.05, 0.5, 0.95))
    print(
        f"deviation in 100 batches: median {median:+.1f}%, 90% within {low:+.1f}% to {high:+.1f}%"
    )
    print(f"{np.mean(bests < -0.12):.0%} of batches lie more than 12% below the printed weight")


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (step, speedup, readings, initializer, spread)})
