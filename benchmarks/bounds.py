"""Lower bounds and proofs on Table 2's rows."""

from pathlib import Path

from harness import BDMST, at_most, measure, run_parts

import bdmst
from bdmst._monitor import Monitor
from bdmst.bounds import lower_bound
from bdmst.formats.reading.trees import read_tree
from bdmst.problem.limits import Limits
from bdmst.study.published import table2_bounds

BEST_TREES = Path(__file__).parents[1] / "results/reference/trees"
GAP_AND_SECONDS = {100: (1, 1), 250: (2.5, 10), 500: (2, 30), 1000: (4, 300)}


def gaps() -> None:
    """Against the best trees that the target `records` found."""
    for n, (gap, seconds) in GAP_AND_SECONDS.items():
        for name in (f"estein{n}-{number}" for number in range(1, 6)):
            instance, limits = bdmst.load(name), Limits(table2_bounds()[name])
            tree = limits.verified(instance, read_tree(BEST_TREES / f"{name}.csv", instance))
            monitor = Monitor(seconds)
            bound = lower_bound(instance, limits, tree, monitor).value
            at_most(
                f"{name}, % gap in {monitor.elapsed:.1f} s", 100 * (1 - bound / tree.weight), gap
            )


def memory() -> None:
    done = measure([*BDMST, "solve", "estein1000-1", "-k", 25, "--bound"])
    at_most(f"estein1000-1 in {done.seconds:.0f} s, MB", done.megabytes, 2000)


def proofs() -> None:
    for n, seconds in ((50, 120), (100, 600)):
        for name in (f"estein{n}-{number}" for number in range(1, 6)):
            result = bdmst.solve(name, table2_bounds()[name], algorithm="exact", time_limit=seconds)
            at_most(
                f"{name}, {result.weight:.6f} in {result.best.seconds:.1f} s, gap", result.gap, 0
            )


if __name__ == "__main__":
    run_parts({"gaps": gaps, "memory": memory, "proofs": proofs})
