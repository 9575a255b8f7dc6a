"""The default solver. Its quality at length is the workflow's target `records`."""

import signal
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import BDMST, at_least, at_most, measure, run_parts

import bdmst
from bdmst.study.published import read_published

CONSTRUCTIONS = ("ottc", "ir", "cbtc", "cbtc-i", "rgh", "rgh-i")
RANDOM_WEIGHTS = Path(__file__).parents[2] / "shared/samples/other/ran100.txt"
BOUNDS = (5, 7, 10, 15, 20, 25, 35, 50, 70, 100)


def mean_weight(n: int, **options: object) -> float:
    rows = read_published("records").query("n == @n").itertuples()
    return float(np.mean([bdmst.solve(row.instance, row.k, **options).weight for row in rows]))


def speed() -> None:
    """LBSA's mean weight, in a twentieth of its time."""
    for n, seconds in ((500, 0.6), (1000, 2.5)):
        lbsa = read_published("records").query("n == @n")["lbsa_mean"].mean()
        at_most(f"n = {n}, mean weight in {seconds} s", mean_weight(n, time_limit=seconds), lbsa)
    run = bdmst.solve("estein1000-1", 25).best
    print(f"estein1000-1 with no time limit: {run.weight:.4f} in {run.seconds:.1f} s")


def threads() -> None:
    one, two = (mean_weight(1000, time_limit=2.5, threads=count) for count in (1, 2))
    at_most("n = 1000, mean weight in 2.5 s on two threads, against one", two, one)


def bounds() -> None:
    for k in BOUNDS:
        eanr = bdmst.solve("estein1000-3", k, algorithm="eanr", runs=10, threads=2).weight
        anneal = bdmst.solve("estein1000-3", k, time_limit=5).weight
        at_most(f"estein1000-3, k = {k}, against the best of 10 eanr runs", anneal, eanr)


def kinds() -> None:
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
    ratios: dict[str, list[float]] = {}
    for name, instance, k in cases:
        built = min(bdmst.solve(instance, k, algorithm=a).weight or np.inf for a in CONSTRUCTIONS)
        group = f"{name.partition(' #')[0]}, k = {k}"
        ratios.setdefault(group, []).append(bdmst.solve(instance, k).weight / built)
    for group, own in ratios.items():
        at_most(f"{group}, worst weight / best construction (mean {np.mean(own):.3f})", max(own), 1)


def ten_thousand() -> None:
    done = measure([*BDMST, "solve", "estein10000-1", "-k", 40, "--json"])
    built = bdmst.solve("estein10000-1", 40, algorithm="rgh-i", parameters={"starts": 1}).weight
    at_most("seconds", done.seconds, 60)
    at_most("MB", done.megabytes, 500)
    weight = done.json["weight"]
    at_least(f"{weight:.3f}, % below rgh-i's {built:.3f}", 100 * (1 - weight / built), 15)


def hundred_thousand() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "points.csv")
        np.savetxt(path, np.random.default_rng(1).random((100_000, 2)), delimiter=",")
        done = measure([*BDMST, "solve", path, "-k", 60, "--bound", "--json"])
    print(f"k = 60: weight {done.json['weight']:.2f}, MST {done.json['lower_bound']:.2f}")
    at_most("seconds", done.seconds, 300)
    at_most("MB", done.megabytes, 2000)


def interrupt() -> None:
    for algorithm, n in (("anneal", 10000), ("eanr", 10000), ("pea-i", 1000), ("exact", 250)):
        command = [*BDMST, "solve", f"estein{n}-1", "-k", "15", "--algorithm", algorithm]
        with subprocess.Popen(
            command,
            stdout=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        ) as process:
            time.sleep(4)
            process.send_signal(signal.SIGINT)
            sent = time.perf_counter()
        at_most(f"{algorithm}, n = {n}, seconds from Ctrl-C to exit", time.perf_counter() - sent, 1)


if __name__ == "__main__":
    parts = (speed, threads, bounds, kinds, ten_thousand, hundred_thousand, interrupt)
    run_parts({part.__name__.replace("_", "-"): part for part in parts})
