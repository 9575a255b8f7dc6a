"""Benchmarks of the default solver's speed and quality, for docs/solver.md.

Its quality in long runs is measured by the workflow's target `records`.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from harness import BDMST, CHECKOUT, SECOND_RELEASE, at_most, built_release, measure, run_parts

import bdmst
from bdmst.study.published import read_published
from bdmst.study.reporting.tables import percent_above

CONSTRUCTIONS = ("ottc", "ir", "cbtc", "cbtc-i", "rgh", "rgh-i")
RANDOM_WEIGHTS = Path(__file__).parents[2] / "shared/samples/other/ran100.txt"
# The mean of five instances varies by about 0.1% from seed to seed.
SEEDS = range(1, 5)
BOUNDS = (5, 7, 10, 15, 20, 25, 35, 50, 70, 100)
# The solver was not tuned on these. Its lead over that release needs more seeds to show.
HELD_OUT, HELD_OUT_SEEDS = [f"estein1000-{number}" for number in range(11, 16)], range(1, 9)


def mean_weight(n: int, **options: object) -> float:
    """Return the mean weight over the paper's five instances of n nodes and all seeds."""
    rows = product(read_published("records").query("n == @n").itertuples(), SEEDS)
    weights = [bdmst.solve(row.instance, row.k, seed=seed, **options).weight for row, seed in rows]
    return float(np.mean(weights))


def speed() -> None:
    """Compare with LBSA's mean weight, in about a twentieth of its separately measured time."""
    for n, seconds in ((500, 0.6), (1000, 2.5)):
        lbsa = read_published("records").query("n == @n")["lbsa_mean"].mean()
        weight = mean_weight(n, time_limit=seconds)
        at_most(f"n = {n}, mean weight in {seconds} s", weight, lbsa)
    records = pd.read_csv(CHECKOUT / "results/reference/records.csv").query("n == 1000")
    at_most("n = 1000, % above our records", percent_above(weight, records.weight.mean()), 0.25)
    run = bdmst.solve("estein1000-1", 25).best
    print(f"estein1000-1 with no time limit: {run.weight:.4f} in {run.seconds:.1f} s")


def release() -> None:
    """Compare 1 s of search with 2 s of an earlier release, in alternating runs."""

    def weight(name: str, seed: int, seconds: float, folder: Path | None = None) -> float:
        options = ["-k", 25, "--seed", seed, "--threads", 1, "--time-limit", seconds, "--json"]
        return measure([*BDMST, "solve", name, *options], folder).json["weight"]

    with built_release(SECOND_RELEASE) as earlier:
        runs = product(HELD_OUT, HELD_OUT_SEEDS)
        now, before = np.transpose([(weight(*run, 1), weight(*run, 2, earlier)) for run in runs])
    error = np.std(now - before, ddof=1) / np.sqrt(len(now))
    at_most(f"n = 1000, mean weight in 1 s, against {SECOND_RELEASE}", now.mean(), before.mean())
    print(f"standard error of the difference: {error:.2g}")


def threads() -> None:
    """Check that two threads find trees at least as light as one does in the same time."""
    one, two = (mean_weight(1000, time_limit=2.5, threads=count) for count in (1, 2))
    at_most("n = 1000, mean weight in 2.5 s on two threads, against one", two, one)


def bounds() -> None:
    """Compare with the paper's algorithm, from tight bounds to loose ones."""
    for k in BOUNDS:
        eanr = bdmst.solve("estein1000-3", k, algorithm="eanr", runs=10, threads=2).weight
        anneal = bdmst.solve("estein1000-3", k, time_limit=5).weight
        at_most(f"estein1000-3, k = {k}, against the best of 10 eanr runs", anneal, eanr)


def kinds() -> None:
    """Compare with the best construction, on clustered points and on random weight matrices."""
    random = np.random.default_rng(1)
    points = random.random((15, 2))[random.integers(15, size=1000)]
    clustered = bdmst.load(points + random.normal(0, 0.02, points.shape))
    cases = [("1000 clustered points", clustered, k) for k in (6, 15, 40)]
    if RANDOM_WEIGHTS.exists():
        cases += [
            (f"ran100 #{number}", bdmst.load(RANDOM_WEIGHTS, instance=number), k)
            for number in range(1, 31)
            for k in (5, 10)
        ]
    else:
        print(f"the random weight matrices are left out, as {RANDOM_WEIGHTS} is missing")
    ratios: dict[str, list[float]] = {}
    for name, instance, k in cases:
        built = min(bdmst.solve(instance, k, algorithm=a).weight or np.inf for a in CONSTRUCTIONS)
        group = f"{name.partition(' #')[0]}, k = {k}"
        ratios.setdefault(group, []).append(bdmst.solve(instance, k).weight / built)
    for group, own in ratios.items():
        at_most(f"{group}, worst weight / best construction (mean {np.mean(own):.3f})", max(own), 1)


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (speed, release, threads, bounds, kinds)})
