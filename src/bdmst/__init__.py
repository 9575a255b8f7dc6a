"""Solve the bounded-diameter minimum spanning tree problem, and prove how good the answer is.

The problem is to find the lightest spanning tree in which no path has more than k edges:

    result = bdmst.solve("sites.csv", k=8, bound=True)
    print(result)
    result.to_pandas()

`load` reads an instance, `solve` finds a tree, `sweep` does so for a range of limits, `check`
checks anyone's tree, and `verify` the certificate of a bound. `evolve` searches for a tree under
a cost function of your own. `bdmst.encoding` holds the node-depth encoding and other encodings.
"""

from bdmst._version import __version__
from bdmst.api.check import Check, check
from bdmst.api.evolve import Evolved, evolve
from bdmst.api.solve import solve
from bdmst.api.study_task import StudyTask
from bdmst.api.sweep import Sweep, sweep
from bdmst.api.verify import Verification, verify
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.problem.feasibility import NoTreeExists
from bdmst.problem.instance import Adjacency, Instance, Origin
from bdmst.problem.limits import Limits
from bdmst.problem.metrics import Metric
from bdmst.problem.tree import Tree
from bdmst.result import Result, Run
from bdmst.worker_threads import Progress

__all__ = [
    "Adjacency",
    "Check",
    "Evolved",
    "InputError",
    "Instance",
    "Limits",
    "Metric",
    "NoTreeExists",
    "Origin",
    "Progress",
    "Result",
    "Run",
    "StudyTask",
    "Sweep",
    "Tree",
    "Verification",
    "__version__",
    "check",
    "evolve",
    "load",
    "solve",
    "sweep",
    "verify",
]
