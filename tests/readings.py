"""Helpers for tests that load an input and look at its notes."""

import warnings

import pytest

import bdmst
from bdmst.formats import gis_extra
from bdmst.problem.mst import minimum_spanning_tree

needs_gis = pytest.mark.skipif(not gis_extra.is_installed(), reason="bdmst[gis] is not installed")


def read(source, **options):
    """Load the source, and return the instance and the text of all its warnings."""
    with warnings.catch_warnings(record=True, action="always") as heard:
        instance = bdmst.load(source, **options)
    return instance, " ".join(str(each.message) for each in heard)


def size_and_weight(instance):
    """Return the number of nodes and the weight of the minimum spanning tree."""
    return instance.n, minimum_spanning_tree(instance).weight
