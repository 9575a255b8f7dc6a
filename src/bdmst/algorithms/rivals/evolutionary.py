"""The five rival evolutionary algorithms (EAs): each is a coding, a loop and a crossover rate.

JR-ESEA (edge sets), JR-PEA and PEA-I (permutations) are steady-state EAs. J-PEA (permutations) and
J-RKEA (random keys) are generational.
"""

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
    """The parameters of a rival EA.

    Parents are chosen by tournaments of `tournament` members. A run stops after `patience` children
    without a lighter best tree.
    """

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
    """The parameters of PEA-I, whose crossover rate is higher."""

    crossover_rate: float = 0.8


def evolve(
    task: Task, parameters: Parameters, *, coding: Callable[[Task], Coding], loop: type[SteadyState]
) -> Outcome:
    """Run the EA with this coding and loop, and return its best tree."""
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
