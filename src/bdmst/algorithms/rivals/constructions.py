"""The greedy constructions, each as the best of many starts.

They are one-time tree construction (OTTC), centre-based tree construction (CBTC) and the randomized
greedy heuristic (RGH). CBTC-I and RGH-I add Singh and Gupta's improvement step.
"""

from dataclasses import dataclass
from functools import partial

from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.rivals._constructions import CentreBased, Construction, OneTime
from bdmst.arguments import whole_number
from bdmst.problem.tree import edges_of_parents


@dataclass(frozen=True)
class Parameters:
    """The parameters of a greedy construction."""

    starts: int | None = None
    """The number of trees to build. None means n, so OTTC and CBTC start once from every node."""

    def __post_init__(self) -> None:
        if self.starts is not None:
            whole_number("starts", self.starts, 1, 10**9)


def construct(
    task: Task, parameters: Parameters, *, kind: type[Construction], improved: bool
) -> Outcome:
    """Build a tree from each start, improve it if `improved`, and return the lightest."""
    starts = parameters.starts or task.instance.n
    parents, weights = kind(task).best_of(starts, improved, task.monitor)
    return Outcome(
        edges_of_parents(parents),
        len(weights),
        task.monitor.stop_reason("completed"),
        details={"mean_weight_of_starts": sum(weights) / len(weights)},
    )


def _algorithm(kind: type[Construction], improved: bool = False) -> Algorithm[Parameters]:
    search = partial(construct, kind=kind, improved=improved)
    return Algorithm(search, Parameters, version=1, max_nodes=10_000)


OTTC = _algorithm(OneTime)
CBTC = _algorithm(CentreBased)
CBTC_I = _algorithm(CentreBased, improved=True)
RGH = _algorithm(Construction)
RGH_I = _algorithm(Construction, improved=True)
