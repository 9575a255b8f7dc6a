"""What came of reading something, without a warning getting away."""

import warnings

import bdmst
from bdmst.problem.mst import minimum_spanning_tree


def read(source, **options):
    """The instance and the text of its warnings."""
    with warnings.catch_warnings(record=True, action="always") as heard:
        instance = bdmst.load(source, **options)
    return instance, " ".join(str(each.message) for each in heard)


def size_and_weight(instance):
    return instance.n, minimum_spanning_tree(instance).weight
