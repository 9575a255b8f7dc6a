"""The lightest spanning tree whose diameter is at most k edges."""

from bdmst._version import __version__
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.problem.instance import Instance
from bdmst.result import Result, Run
from bdmst.solver import solve
from bdmst.sweeping import Sweep, sweep

__all__ = [
    "InputError",
    "Instance",
    "Result",
    "Run",
    "Sweep",
    "__version__",
    "load",
    "solve",
    "sweep",
]
