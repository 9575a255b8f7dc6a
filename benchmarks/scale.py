"""Benchmarks of the default solver on many points, and of how well it keeps a time limit."""

import time
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import BDMST, Measurement, at_least, at_most, measure, run_parts, seconds_to_interrupt

import bdmst

DEADLINE = 5


def uniform(n: int) -> np.ndarray:
    """Return n uniform points in the unit square."""
    return np.random.default_rng(1).random((n, 2))


def clustered(n: int) -> np.ndarray:
    """Return n points in 40 tight Gaussian clusters."""
    random = np.random.default_rng(1)
    return uniform(40)[random.integers(40, size=n)] + random.normal(0, 0.01, (n, 2))


def solve_file(points: np.ndarray, *options: object) -> Measurement:
    """Measure `bdmst solve` on a file of these points, from its start to its exit."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "points.csv")
        np.savetxt(path, points, delimiter=",", header="x,y", comments="")
        return measure([*BDMST, "solve", path, *options, "--json"])


def percent_above_mst(points: np.ndarray, weight: float) -> float:
    """Return the percentage by which `weight` exceeds that of the minimum spanning tree."""
    return 100 * (weight / bdmst.solve(points, len(points)).weight - 1)


def ten_thousand() -> None:
    """Measure time and memory on 10,000 points, and compare with one `rgh-i` tree."""
    done = measure([*BDMST, "solve", "estein10000-1", "-k", 40, "--json"])
    built = bdmst.solve("estein10000-1", 40, algorithm="rgh-i", parameters={"starts": 1}).weight
    at_most("seconds", done.seconds, 60)
    at_most("MB", done.megabytes, 500)
    weight = done.json["weight"]
    at_least(f"{weight:.3f}, % below rgh-i's {built:.3f}", 100 * (1 - weight / built), 15)


def hundred_thousand() -> None:
    """Measure weight, time and memory on 100,000 points, without a time limit."""
    points = uniform(100_000)
    done = solve_file(points, "-k", 60)
    weight = done.json["weight"]
    at_most(f"weight, {percent_above_mst(points, weight):.1f}% above the MST", weight, 221.3)
    at_most("seconds", done.seconds, 97)
    at_most("MB", done.megabytes, 2000)


def million() -> None:
    """Measure weight, time and memory on a million points, with a limit of two minutes."""
    points = uniform(1_000_000)
    done = solve_file(points, "-k", 60, "--threads", 2, "--time-limit", 120)
    at_most("% above the MST", percent_above_mst(points, done.json["weight"]), 15)
    at_most("seconds", done.seconds, 135)
    at_most("MB", done.megabytes, 2000)


def deadlines() -> None:
    """Time calls with a time limit, with the MST and the neighbour lists still to be built."""
    for draw, n, k in product((uniform, clustered), (5000, 100_000), (4, 5, 10, 60)):
        points, began = draw(n), time.perf_counter()
        bdmst.solve(points, k, time_limit=DEADLINE)
        seconds = time.perf_counter() - began
        at_most(f"{n} {draw.__name__} points, k = {k}, seconds", seconds, 1.1 * DEADLINE)


def interrupt() -> None:
    """Measure how soon the command exits after Ctrl-C."""
    for algorithm, n in (("anneal", 10000), ("eanr", 10000), ("pea-i", 1000), ("exact", 1000)):
        command = [*BDMST, "solve", f"estein{n}-1", "-k", "15", "--algorithm", algorithm]
        seconds = seconds_to_interrupt(command, delay=4)
        at_most(f"{algorithm}, n = {n}, seconds from Ctrl-C to exit", seconds, 1)


if __name__ == "__main__":
    parts = (ten_thousand, hundred_thousand, million, deadlines, interrupt)
    run_parts({part.__name__.replace("_", "-"): part for part in parts})
