import hashlib

import pytest

import bdmst
from bdmst.problem.estein import THOUSANDS_OF_DRAWS_SKIPPED
from bdmst.problem.mst import minimum_spanning_tree

# These come from the OR-Library's files estein<n>.txt, not from our generator. Each is the start of
# the SHA-256 of all coordinates of a file, in its order, as little-endian 64-bit floats.
CHECKSUMS = {
    10: "ae086e5f94f35ba2",
    20: "ec14fd863b8e5211",
    30: "ca724247a1fbbcdf",
    40: "a4d0ea127bbefd4b",
    50: "25fa35ed83a18e0c",
    60: "58e4d7d9c2f4e4d0",
    70: "3225ecb430deac7b",
    80: "2d99b0a17c1385d4",
    90: "71e4e7235feac4c9",
    100: "f32e701346f54a75",
    250: "e60e7fcf6372988b",
    500: "0b816c6deaf5ab34",
    1000: "b457902401cc1bbb",
    10000: "88512ff76e15b572",
}


@pytest.mark.parametrize("n", sorted({*CHECKSUMS, *THOUSANDS_OF_DRAWS_SKIPPED}))
def test_every_coordinate_equals_the_or_library(n):
    digest = hashlib.sha256()
    for number in [1] if n == 10000 else range(1, 16):
        points = bdmst.load(f"estein{n}-{number}").points
        assert points.shape == (n, 2)
        digest.update(points.astype("<f8").tobytes())
    assert digest.hexdigest()[:16] == CHECKSUMS[n]


def test_mst_weight_of_a_generated_instance():
    assert minimum_spanning_tree(bdmst.load("estein1000-3")).weight == pytest.approx(20.617838)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("estein55-1", "sizes are 10, 20"),
        ("estein50-16", "from 1 to 15"),
        ("estein50-0", "from 1 to 15"),
        ("estein10000-2", "from 1 to 1"),
        ("stein50", "no such file"),
    ],
)
def test_unknown_names(name, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(name)
