"""The paper's evolutionary algorithm, with only the encoding changed."""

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
    population: int = PAPER.population
    patience: int = PAPER.patience
    tournament: int = PAPER.tournament
    replace: str = PAPER.replace
    violation: str = PAPER.violation
    evaluations: int | None = None
    """If given, a run makes exactly this many children, and `patience` does not count."""

    def __post_init__(self) -> None:
        if self.evaluations is not None:
            whole_number("evaluations", self.evaluations, 1, MOST_EVALUATIONS)
        self.of_loop()

    def of_loop(self) -> node_depth.Parameters:
        """Checked as those of the paper's EA are."""
        shared = asdict(self)
        if shared.pop("evaluations"):
            shared["patience"] = MOST_EVALUATIONS
        return node_depth.Parameters(**shared)


def evolve(task: Task, parameters: Parameters, *, name: str) -> Outcome:
    """One run with the named encoding."""
    encoding = encoding_named(name, task.instance)
    units = node_depth.units_per_weight(task.instance)
    evolution = EncodedEvolution(task, parameters.of_loop(), encoding, units)
    edges, steps = evolution.run(task.monitor, parameters.evaluations or MOST_EVALUATIONS)
    natural = "completed" if parameters.evaluations else "stagnation"
    return Outcome(edges, steps, task.monitor.stop_reason(natural))


def with_encoding(algorithm: str) -> Algorithm[Parameters]:
    """Such as ea-blob."""
    name = algorithm.removeprefix(ALGORITHM_PREFIX)
    limit = encoding_class(name).max_nodes
    return Algorithm(partial(evolve, name=name), Parameters, encoding_version(name), limit)
