"""The built-in instances: the Euclidean Steiner point sets of J. E. Beasley's OR-Library.

Their coordinates are consecutive draws of the Cray RANF generator, rounded to 7 decimals. So they
are generated here, and need no download.
"""

import re

import numpy as np

from bdmst.errors import InputError
from bdmst.problem.instance import Instance

MULTIPLIER = 44485709377909
FIRST_STATE = 48131768981101
MODULUS = 2**48

THOUSANDS_OF_DRAWS_SKIPPED = {
    10: 1,
    20: 10,
    30: 20,
    40: 30,
    50: 40,
    60: 55,
    70: 60,
    80: 70,
    90: 80,
    100: 90,
    250: 100,
    500: 200,
    1000: 900,
    10000: 1111,
}

NAME = re.compile(r"estein([0-9]{1,9})-([0-9]{1,9})", re.IGNORECASE)


def parse_name(name: str) -> tuple[int, int] | None:
    """Return the size and number in a name such as estein1000-3, or None for any other form."""
    match = NAME.fullmatch(name)
    return (int(match[1]), int(match[2])) if match else None


def estein(n: int, number: int) -> Instance:
    """Generate the instance of `n` points with this number, or raise `InputError`."""
    name = f"estein{n}-{number}"
    if n not in THOUSANDS_OF_DRAWS_SKIPPED:
        sizes = ", ".join(map(str, THOUSANDS_OF_DRAWS_SKIPPED))
        raise InputError(f"unknown instance {name!r}: the built-in sizes are {sizes}")
    count = 1 if n == 10000 else 15
    if not 1 <= number <= count:
        raise InputError(f"unknown instance {name!r}: numbers of this size run from 1 to {count}")
    skipped = 1000 * THOUSANDS_OF_DRAWS_SKIPPED[n] + 2 * n * (number - 1)
    return Instance.from_points(np.reshape(_draws(skipped, 2 * n), (n, 2)), name=name)


def _draws(skipped: int, count: int) -> list[float]:
    state = FIRST_STATE * pow(MULTIPLIER, skipped, MODULUS) % MODULUS
    draws = []
    for _ in range(count):
        state = state * MULTIPLIER % MODULUS
        draws.append(round(state / MODULUS, 7))
    return draws
