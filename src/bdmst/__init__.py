"""The lightest spanning tree whose diameter is at most k edges."""

from bdmst._version import __version__
from bdmst.api.solve import solve
from bdmst.api.sweep import Sweep, sweep
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.problem.instance import Instance
from bdmst.result import Result, Run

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
