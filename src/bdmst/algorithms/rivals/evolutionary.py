"""The five rival EAs: each is a coding, a loop and a crossover rate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.rivals._edge_sets import EdgeSets
from bdmst.algorithms.rivals._orders import OnePoint, PartiallyMapped, RandomKeys, UniformOrder
from bdmst.algorithms.rivals._population import Coding, Generational, SteadyState
from bdmst.arguments import probability, whole_number
from bdmst.problem.tree import edges_of_parents


@dataclass(frozen=True)
class Parameters:
    population: int = 400
    patience: int = 100_000
    tournament: int = 3
    crossover_rate: float = 0.6

    def __post_init__(self) -> None:
        whole_number("population", self.population, 2, 10_000)
        whole_number("patience", self.patience, 1, 10**15)
        whole_number("tournament", self.tournament, 1, 1000)
        probability("crossover_rate", self.crossover_rate)


@dataclass(frozen=True)
class ImprovedParameters(Parameters):
    crossover_rate: float = 0.8


def evolve(
    task: Task, parameters: Parameters, *, coding: Callable[[Task], Coding], loop: type[SteadyState]
) -> Outcome:
    parents, children = loop(coding(task), parameters, task.monitor).run()
    return Outcome(edges_of_parents(parents), children, task.monitor.stop_reason("stagnation"))


def _algorithm(
    coding: type[Coding], loop: type[SteadyState], parameters: type[Parameters] = Parameters
) -> Algorithm[Parameters]:
    search = partial(evolve, coding=coding, loop=loop)
    return Algorithm(search, parameters, version=1, max_nodes=10_000)


JR_ESEA = _algorithm(EdgeSets, SteadyState)
JR_PEA = _algorithm(PartiallyMapped, SteadyState)
PEA_I = _algorithm(UniformOrder, SteadyState, ImprovedParameters)
J_PEA = _algorithm(OnePoint, Generational)
J_RKEA = _algorithm(RandomKeys, Generational)
