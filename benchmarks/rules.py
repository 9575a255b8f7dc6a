"""Benchmarks of a planner's rules, for docs/networks.md."""

import csv
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import BDMST, CHECKOUT, at_most, built_release, measure, run_parts
from scipy.cluster.vq import kmeans, vq

import bdmst
from bdmst.study.reporting.tables import percent_above

CASES = CHECKOUT / "tests/rules/cases"
BEFORE_THE_RULES = "7182c3d"
# The search was developed on the points of seed 1.
SEEDS = range(101, 104)
GATEWAYS, HOPS = 10, 5
# The range is this share of the longest link that the tree takes without one.
RANGE_SHARE = 0.75


def cases() -> None:
    """Time `exact` and its certificate on the known plans, and compare `anneal` with them."""
    for row in csv.DictReader((CASES / "optima.csv").read_text().splitlines()):
        request = ["sites.csv", *row["flags"].split(), "--json"]
        with TemporaryDirectory() as folder:
            proof, began = Path(folder, "proof.zip"), time.perf_counter()
            exact = [*BDMST, "solve", *request, "--algorithm", "exact", "--certificate", proof]
            subprocess.run(exact, cwd=CASES, capture_output=True, check=False)
            seconds = time.perf_counter() - began
            verdict = measure([*BDMST, "verify", request[0], proof, *request[1:]], CASES).json
        if row["optimum"] == "none":
            at_most(f"{row['flags']}: seconds", seconds if verdict["infeasible"] else np.inf, 10)
            continue
        optimum = float(row["optimum"])
        is_right = verdict["optimal"] and abs(verdict["weight"] - optimum) < 1e-6
        at_most(f"{row['flags']}: seconds", seconds if is_right else np.inf, 10)
        weight = measure([*BDMST, "solve", *request], CASES).json["weight"]
        at_most("    % by which anneal is heavier", percent_above(weight, optimum), 1)


def random_points(kind: str, n: int, seed: int) -> np.ndarray:
    """Return points in the unit square, or in 15 normal clusters there."""
    random = np.random.default_rng(seed)
    if kind == "uniform":
        return random.random((n, 2))
    return random.random((15, 2))[random.integers(15, size=n)] + random.normal(0, 0.04, (n, 2))


def weight_from_k_means(points: np.ndarray, **rules: float) -> float:
    """Return the weight with gateways at the points nearest to the best of 20 k-means, or NaN."""
    roots = vq(kmeans(points, GATEWAYS, seed=1)[0], points)[0].tolist()
    try:
        return bdmst.solve(points, roots=roots, hops=HOPS, **rules).weight
    except bdmst.NoTreeExists:
        return np.nan


def gateways() -> None:
    """Choose gateways among 1,000 points under a range that binds, against k-means."""
    for kind, seed in ((kind, seed) for kind in ("uniform", "clustered") for seed in SEEDS):
        points, limits = random_points(kind, 1000, seed), {"gateways": GATEWAYS, "hops": HOPS}
        free = bdmst.solve(points, **limits)
        length = RANGE_SHARE * free.to_pandas()["weight"].max()
        began = time.perf_counter()
        result = bdmst.solve(points, **limits, max_length=length)
        at_most(f"{kind} {seed}, range {length:.3f}: seconds", time.perf_counter() - began, 10)
        proven = bdmst.solve(points, **limits, max_length=length, bound=True)
        at_most("    % above the bound", percent_above(result.weight, proven.lower_bound), 2)
        with_range = 1 - result.weight / weight_from_k_means(points, max_length=length)
        without = 1 - free.weight / weight_from_k_means(points)
        print(f"    gap after --bound: {proven.gap:.3%}")
        print(f"    saved on k-means: {with_range:.2%}, and without the range {without:.2%}")


def scale() -> None:
    """Measure time and memory on 20,000 points with a range, under a time limit of 30 s."""
    requests = (
        "-k 40 --max-length 0.05",
        "-k 40 --max-length 0.05 --max-degree 4",
        "--gateways 50 --hops 8 --max-length 0.025",
    )
    with TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "points.txt"), random_points("uniform", 20_000, SEEDS[0]))
        for flags in requests:
            run = measure([*BDMST, "solve", path, *flags.split(), "--time-limit", 30, "--json"])
            at_most(f"{flags}: seconds of search", run.json["runs"][0]["seconds"], 30.3)
            at_most("    megabytes", run.megabytes, 1000)
            print(f"    weight {run.json['weight']:.2f}, {run.seconds:.1f} s from start to exit")


def plain() -> None:
    """Time requests without rules against the last commit before them, in alternating runs."""
    requests = (
        "estein50-1 -k 5",
        "estein1000-1 -k 25",
        "estein500-1 -k 20 --max-degree 3",
        "estein10000-1 -k 40 --set effort=0.3",
        "estein100-1 -k 10 --algorithm exact",
    )
    with built_release(BEFORE_THE_RULES) as before:
        for flags in requests:
            command = [*BDMST, "solve", *flags.split(), "--json"]
            pairs = [(measure(command), measure(command, before)) for _ in range(9)]
            new, old = (min(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
            is_same = pairs[0][0].json["edges"] == pairs[0][1].json["edges"]
            at_most(f"{flags}, {'same' if is_same else 'other'} tree: time ratio", new / old, 1.03)


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (cases, gateways, scale, plain)})
