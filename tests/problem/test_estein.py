import numpy as np
import pytest

import bdmst
from bdmst.problem.estein import THOUSANDS_OF_DRAWS_SKIPPED
from bdmst.problem.mst import minimum_spanning_tree


@pytest.mark.parametrize("n", THOUSANDS_OF_DRAWS_SKIPPED)
def test_every_coordinate_equals_the_or_library(samples, n):
    count, *numbers = map(float, (samples / f"or-library/estein{n}.txt").read_text().split())
    for number, block in enumerate(np.reshape(numbers, (int(count), -1)), 1):
        assert np.array_equal(bdmst.load(f"estein{n}-{number}").points.ravel(), block[1:])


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
