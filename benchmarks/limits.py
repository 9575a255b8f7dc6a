"""Benchmarks of the solver with roots, hops, degree caps and sparse graphs, for docs/solver.md."""

import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from harness import CHECKOUT, at_most, run_parts

import bdmst
from bdmst.study.reporting.tables import percent_above

CASES = CHECKOUT.parent / "shared/cases"
# The annealer was tuned on graphs from seeds below 100.
GRAPH_SEEDS = range(100, 110)


def known_cases() -> Iterator[tuple[str, bdmst.Instance, dict[str, Any], pd.Series]]:
    """Yield the name, instance, limits and table row of each case with a known best weight."""
    if not CASES.exists():
        sys.exit(f"this part needs {CASES}")
    for _, row in pd.read_csv(CASES / "optima.csv", dtype=str).iterrows():
        is_file = row.instance.endswith(".csv")
        instance = bdmst.load(CASES / row.instance if is_file else row.instance)
        limits = row[["k", "hops", "max_degree"]].dropna().map(int).to_dict()
        if pd.notna(row.roots):
            limits["roots"] = row.roots.split()
        yield f"{row.instance} {limits}", instance, limits, row


def timed(instance: Any, **options: Any) -> tuple[bdmst.Result, float]:
    """Return the result of `bdmst.solve` and the seconds that it took."""
    began = time.perf_counter()
    return bdmst.solve(instance, **options), time.perf_counter() - began


def proofs() -> None:
    """Time `exact` on the cases whose optimum is known. A wrong weight counts as infinite time."""
    for name, instance, limits, row in known_cases():
        if row.evidence.startswith("proven"):
            result, seconds = timed(instance, algorithm="exact", time_limit=60, **limits)
            is_right = result.optimal and np.isclose(result.weight, float(row.weight), rtol=1e-7)
            at_most(f"{name}, seconds to prove", seconds if is_right else np.inf, 60)


def optima() -> None:
    """Compare `anneal` with the best known weight of each case."""
    for name, instance, limits, row in known_cases():
        result, seconds = timed(instance, **limits)
        excess = percent_above(result.weight, float(row.weight))
        allowed = 1 if row.evidence.startswith("proven") else 0.5
        at_most(f"{name}, % above the best in {seconds:.1f} s", excess, allowed)


def weights_at_1000(k: int, cap: int | None = None) -> pd.Series:
    """Return the weight found in 5 s on each of the paper's five instances of 1,000 nodes."""
    names = (f"estein1000-{number}" for number in range(1, 6))
    return pd.Series(bdmst.solve(name, k, max_degree=cap, time_limit=5).weight for name in names)


def caps() -> None:
    """Measure how much weight a degree cap adds."""
    uncapped = {k: weights_at_1000(k) for k in (25, 10)}

    def cost(k: int, cap: int) -> float:
        return percent_above(weights_at_1000(k, cap), uncapped[k]).mean()

    at_most("k = 25, % that a cap of 4 costs", cost(25, 4), 1.5)
    print(f"k = 25, % that a cap of 3 costs: {cost(25, 3):.3g}")
    print(f"k = 10, % that a cap of 5 costs: {cost(10, 5):.3g}")


def random_graph(seed: int, n: int = 200, degree: int = 12) -> bdmst.Instance:
    """Return a random graph of about this mean degree, with whole weights from 1 to 999."""
    random = np.random.default_rng(seed)
    pairs = np.argwhere(np.triu(random.random((n, n)) < degree / n, 1))
    return bdmst.Instance.from_edges(n, pairs, random.integers(1, 1000, len(pairs)))


def sparse() -> None:
    """Compare `anneal` with the lower bound of `exact` on random sparse graphs."""
    excesses, times = [], []
    for seed in GRAPH_SEEDS:
        k = 8 + seed % 3
        result, seconds = timed(random_graph(seed), k=k)
        proof = bdmst.solve(random_graph(seed), k, algorithm="exact", time_limit=60)
        excesses.append(percent_above(result.weight, proof.lower_bound))
        times.append(seconds)
    at_most("mean % above the optimum", np.mean(excesses), 0.3)
    at_most("worst % above the optimum", max(excesses), 1)
    at_most("most seconds", max(times), 4)


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (proofs, optima, caps, sparse)})
