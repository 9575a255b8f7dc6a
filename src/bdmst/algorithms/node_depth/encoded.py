"""The algorithms `ea-<encoding>`: the paper's evolutionary algorithm with another encoding.

Only the initialization, the mutation and the decoding change, so that encodings can be compared.
The loop is in `_encoded.pyx`.
"""

from dataclasses import asdict, dataclass
from functools import partial

from bdmst.algorithms import node_depth
from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.node_depth._encoded import EncodedEvolution
from bdmst.arguments import whole_number
from bdmst.encoding.catalogue import (
    ALGORITHM_PREFIX,
    encoding_class,
    encoding_named,
    encoding_version,
)

PAPER = node_depth.Parameters()
MOST_EVALUATIONS = 10**15


@dataclass(frozen=True)
class Parameters:
    """The parameters of EANR, without `cao_share` and with `evaluations`.

    If `evaluations` is given, a run makes that many children unless it is stopped, and `patience`
    does not count.
    """

    population: int = PAPER.population
    patience: int = PAPER.patience
    tournament: int = PAPER.tournament
    replace: str = PAPER.replace
    violation: str = PAPER.violation
    evaluations: int | None = None

    def __post_init__(self) -> None:
        if self.evaluations is not None:
            whole_number("evaluations", self.evaluations, 1, MOST_EVALUATIONS)
        self.for_evolution()

    def for_evolution(self) -> node_depth.Parameters:
        """Return the parameters that `Evolution` takes, or raise `InputError` for a bad value."""
        shared = asdict(self)
        if shared.pop("evaluations"):
            shared["patience"] = MOST_EVALUATIONS
        return node_depth.Parameters(**shared)


def evolve(task: Task, parameters: Parameters, *, name: str) -> Outcome:
    """Make one run with the named encoding."""
    encoding = encoding_named(name, task.instance)
    units = node_depth.units_per_weight(task.instance)
    evolution = EncodedEvolution(task, parameters.for_evolution(), encoding, units)
    edges, steps = evolution.run(task.monitor, parameters.evaluations or MOST_EVALUATIONS)
    natural = "completed" if parameters.evaluations else "stagnation"
    return Outcome(edges, steps, task.monitor.stop_reason(natural))


def with_encoding(algorithm: str) -> Algorithm[Parameters]:
    """Return the algorithm that has a name such as "ea-blob"."""
    name = algorithm.removeprefix(ALGORITHM_PREFIX)
    limit = encoding_class(name).max_nodes
    return Algorithm(partial(evolve, name=name), Parameters, encoding_version(name), limit)
