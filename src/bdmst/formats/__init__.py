"""Readers and writers."""

from bdmst.errors import InputError
from bdmst.problem import estein
from bdmst.problem.instance import Instance


def load(source: str) -> Instance:
    """The built-in instance with this name, such as "estein1000-3"."""
    built_in = estein.parse_name(source)
    if built_in is None:
        raise InputError(f"unknown instance {source!r}: built-in names look like estein1000-3")
    return estein.estein(*built_in)
