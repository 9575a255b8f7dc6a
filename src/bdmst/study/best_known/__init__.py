"""The weights of our best trees on the built-in instances, with their lower bounds.

weights.csv repeats what the target `records` measured, so that `compare` need not measure it again.
`renewal` writes it from results/reference. A row is found by the instance's content and the limits,
never by a name, which a user's file may share.
"""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bdmst.problem.limits import Limits

TABLE = Path(__file__).with_name("weights.csv")


class Problem(NamedTuple):
    """All that determines an optimum: a fingerprint, clipped limits and a hash of any rules."""

    fingerprint: str
    limits: Limits
    rules: str | None = None


class BestKnown(NamedTuple):
    """The weight of a problem's lightest known tree, and a lower bound, which may meet it."""

    weight: float
    lower_bound: float


@cache
def packaged() -> dict[Problem, BestKnown]:
    """Return the weights that come with the package. None is for roots, a cap or rules."""
    return {
        Problem(row["fingerprint"], Limits(int(row["k"]))): BestKnown(
            float(row["weight"]), float(row["lower_bound"])
        )
        for row in csv.DictReader(TABLE.read_text().splitlines())
    }
