"""Reconstructions of the three algorithms of Gruber, van Hemert and Raidl (2006).

They are a variable neighbourhood search (VNS), an evolutionary algorithm (EA) and ant colony
optimization (ACO), all on `bdmst.algorithms.level_encoding`. docs/rivals.md lists what is assumed.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.level_encoding._decoder import LevelDecoder
from bdmst.algorithms.level_encoding.levels import LevelConstraints, Start
from bdmst.algorithms.level_encoding.neighbour_lists import neighbour_lists
from bdmst.algorithms.rivals import evolutionary
from bdmst.algorithms.rivals._constructions import Construction
from bdmst.algorithms.rivals._population import SteadyState
from bdmst.algorithms.rivals.gruber._levels import LevelCoding
from bdmst.algorithms.rivals.gruber._searches import (
    AntColony,
    LevelSearch,
    VariableNeighbourhoodSearch,
)
from bdmst.arguments import probability, whole_number
from bdmst.errors import InputError
from bdmst.problem.tree import edges_of_parents

MAX_NODES = 10_000
LEAST_EVAPORATION = 1e-9
# Arc exchange tries this many of a node's nearest neighbours, which is our assumption.
NEIGHBOURS = 100


@dataclass(frozen=True)
class VnsParameters:
    """The parameters of the variable neighbourhood search.

    A shake has up to `strongest_shake` random moves. A run stops after `patience` descents without
    a lighter best tree.
    """

    patience: int = 5000
    strongest_shake: int = 15

    def __post_init__(self) -> None:
        whole_number("patience", self.patience, 1, 10**15)
        whole_number("strongest_shake", self.strongest_shake, 1, 10_000)


@dataclass(frozen=True)
class EaParameters(evolutionary.Parameters):
    """The parameters of the evolutionary algorithm on levels."""

    population: int = 200
    tournament: int = 2
    crossover_rate: float = 1.0


@dataclass(frozen=True)
class AcoParameters:
    """The parameters of the ant colony.

    The pheromone is updated after every `ants` trees. A run stops after `patience` trees without a
    lighter best tree.
    """

    patience: int = 25_000
    ants: int = 25
    evaporation: float | None = None
    """None means 0.003 up to 100 nodes, rising evenly to 0.008 at 1,000."""

    def __post_init__(self) -> None:
        whole_number("patience", self.patience, 1, 10**15)
        whole_number("ants", self.ants, 1, 10_000)
        if probability("evaporation", self.evaporation_for(0)) < LEAST_EVAPORATION:
            raise InputError(f"evaporation must be at least {LEAST_EVAPORATION:g}")

    def evaporation_for(self, n: int) -> float:
        """Return the share of the pheromone that is lost at each update, for n nodes."""
        if self.evaporation is None:
            return float(np.interp(n, (100, 1000), (0.003, 0.008)))
        return self.evaporation


def search_from_rgh(
    task: Task, parameters: VnsParameters | AcoParameters, *, kind: type[LevelSearch]
) -> Outcome:
    """Run the VNS or the ACO, with the best of n `rgh` trees as the first incumbent.

    The VNS starts from that tree, and the ACO scales its pheromone by the tree's weight.
    """
    n, monitor, decoder = task.instance.n, task.monitor, _level_decoder(task)
    parents, _ = Construction(task).best_of(n, False, monitor.within(monitor.remaining))
    decoder.load(*Start.of_tree(n, edges_of_parents(parents), task.limits), task.seed)
    parents, evaluations = kind(decoder, parameters, monitor).run()
    return Outcome(edges_of_parents(parents), evaluations, monitor.stop_reason("stagnation"))


def evolve(task: Task, parameters: EaParameters) -> Outcome:
    """Run the steady-state loop of the rival EAs on the level encoding."""
    coding = partial(LevelCoding, decoder=_level_decoder(task))
    return evolutionary.evolve(task, parameters, coding=coding, loop=SteadyState)


def _level_decoder(task: Task) -> LevelDecoder:
    instance, lists = task.instance, neighbour_lists(task.instance, NEIGHBOURS)
    return LevelDecoder(instance.table, lists, LevelConstraints.of(instance.n, task.limits))


VNS = Algorithm(
    partial(search_from_rgh, kind=VariableNeighbourhoodSearch), VnsParameters, 1, MAX_NODES
)
EA = Algorithm(evolve, EaParameters, 1, MAX_NODES)
ACO = Algorithm(partial(search_from_rgh, kind=AntColony), AcoParameters, 1, MAX_NODES)
