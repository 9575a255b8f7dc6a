"""Time certificates on two threads, from the proof to its check, beside their targets."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from harness import BDMST, Measurement, at_most, measure, run_parts

EXACT = ("--algorithm", "exact")
TABLE2_BOUNDS = {50: 5, 100: 10, 250: 15, 500: 20, 1000: 25}


class Certified(NamedTuple):
    """The measurements of `solve` and of `verify`, and the size of the certificate."""

    solving: Measurement
    checking: Measurement
    megabytes: float

    @property
    def seconds_to_optimum(self) -> float:
        """The time of both commands, or infinity if the checker confirms no optimum."""
        seconds = self.solving.seconds + self.checking.seconds
        return seconds if self.checking.json["optimal"] else np.inf


def solve(source: object, *options: object) -> Measurement:
    return measure([*BDMST, "solve", source, *options, "--threads", 2, "--json"])


def certify(source: object, limits: tuple[object, ...], *options: object) -> Certified:
    with TemporaryDirectory() as folder:
        path = Path(folder, "proof.zip")
        solving = solve(source, *limits, *options, "--certificate", path)
        checking = measure([*BDMST, "verify", source, path, *limits, "--json"])
        return Certified(solving, checking, path.stat().st_size / 1e6)


def table2_rows(*sizes: int) -> list[tuple[str, tuple[object, ...]]]:
    return [(f"estein{n}-{i}", ("-k", TABLE2_BOUNDS[n])) for n in sizes for i in range(1, 6)]


def cost() -> None:
    """Measure what a certificate adds to a proof at 250 nodes."""
    for name, limits in table2_rows(250):
        plain, done = solve(name, *limits, *EXACT), certify(name, limits, *EXACT)
        at_most(f"{name}, MB", done.megabytes, 50)
        at_most(f"{name}, seconds to check", done.checking.seconds, 10)
        ratio = done.solving.seconds / plain.seconds
        at_most(f"{name}, time with a certificate / {plain.seconds:.1f} s without", ratio, 2)


def rows() -> None:
    """Prove and check the rows of Table 2 up to 500 nodes."""
    for name, limits in table2_rows(50, 100, 250, 500):
        # A time limit would make exact pause its proof for more annealing.
        done = certify(name, limits, "--bound-time-limit", 120)
        subject = f"{name}, {done.megabytes:.0f} MB, checked in {done.checking.seconds:.1f} s"
        at_most(f"{subject}, seconds in all", done.seconds_to_optimum, 120)


def bound() -> None:
    """Check the certificate of a default --bound at 1,000 nodes."""
    done = certify("estein1000-1", ("-k", 25))
    subject = f"gap {done.solving.json['gap']:.3%}, {done.megabytes:.0f} MB, seconds to check"
    at_most(subject, done.checking.seconds, 60)


def caps() -> None:
    """Prove and check two cases of 100 uniform points with a tight cap."""
    for k, cap in ((8, 4), (12, 3)):
        done = certify("estein100-1", ("-k", k, "--max-degree", cap), "--bound-time-limit", 60)
        subject = f"k = {k}, cap {cap}, gap {done.solving.json['gap']:.3%}, seconds in all"
        at_most(subject, done.seconds_to_optimum, 60)


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (cost, rows, bound, caps)})
