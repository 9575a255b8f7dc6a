"""The paper's evolutionary algorithm, with each of its two initializations."""

from dataclasses import dataclass
from functools import partial

from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.node_depth._evolution import Evolution
from bdmst.algorithms.node_depth._lazy import LazyEvolution
from bdmst.arguments import one_of, probability, whole_number
from bdmst.problem.instance import Instance


@dataclass(frozen=True)
class Parameters:
    """The paper states the first two. The others are our reading: see docs/readings.md."""

    population: int = 20
    patience: int = 100_000
    tournament: int = 5
    cao_share: float = 0.5
    replace: str = "worst"
    violation: str = "eccentricity"

    def __post_init__(self) -> None:
        whole_number("population", self.population, 1, 1000)
        whole_number("patience", self.patience, 1, 10**15)
        whole_number("tournament", self.tournament, 1, 1000)
        probability("cao_share", self.cao_share)
        one_of("replace", self.replace, ("worst", "parent"))
        one_of("violation", self.violation, ("eccentricity", "diameter"))


def evolve(
    task: Task, parameters: Parameters, *, pruefer: bool, kind: type[Evolution] = LazyEvolution
) -> Outcome:
    """Every `kind` gives the same run; the plain `Evolution` is the reference for the lazy one."""
    evolution = kind(task, parameters, pruefer, units_per_weight(task.instance))
    edges, steps = evolution.run(task.monitor)
    return Outcome(edges, steps, task.monitor.stop_reason("stagnation"))


def units_per_weight(instance: Instance) -> float:
    """The scale for 62-bit integer weights, whose sums do not depend on their order."""
    if instance.matrix is not None:
        heaviest = instance.matrix.max()
    else:
        heaviest = 4 * instance.table.rows(0, 1).max()  # triangle inequality, with room to round
    return 2.0**62 / instance.n / max(float(heaviest) or 1.0, 1e-280)


EANR = Algorithm(partial(evolve, pruefer=False), Parameters, version=1, max_nodes=100_000)
EANP = Algorithm(partial(evolve, pruefer=True), Parameters, version=1, max_nodes=100_000)
