"""EANR and EANP: the paper's evolutionary algorithm (EA) with the node-depth encoding (EAN).

The paper is de Lima, Rothlauf and Delbem (GECCO 2008). EANR starts from the encoding's own random
initialization, which favours shallow trees. EANP starts from Prüfer numbers, which give uniform
random trees. Both mutate by the Preserve Ancestor Operator (PAO) and the Change Ancestor Operator
(CAO), and have no crossover. The paper's sections are implemented here:

    2.1  Initialization    encoding/_genotype.pyx: draw_node_depth
    2.2  Decoding          encoding/_genotype.pyx: decode
    2.3  PAO and CAO       encoding/_operators.pyx
    3    Bias              encoding/_measures.pyx
    4    Diameter bound    encoding/_eccentricity.pxd
    4.1  The EA            _evolution.pyx, and _lazy.pyx for the same run made faster

`encoded.py` runs this EA with other encodings, and `on_objective.py` also on other problems.
docs/readings.md says what the paper leaves open.
"""

from dataclasses import dataclass
from functools import partial

from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.node_depth._evolution import Evolution
from bdmst.algorithms.node_depth._lazy import LazyEvolution
from bdmst.arguments import one_of, probability, whole_number
from bdmst.problem.instance import Instance


@dataclass(frozen=True)
class Parameters:
    """The parameters of EANR and EANP.

    The paper states the first two defaults. docs/readings.md gives the reasons for the others.

    Attributes:
        population: The number of trees that the EA keeps.
        patience: A run ends after this many steps without a better best tree.
        tournament: The parent is the best of this many members, drawn with replacement.
        cao_share: The chance that a mutation is CAO rather than PAO.
        replace: The member that a child replaces if it is better: the "worst", or its "parent".
        violation: How a tree that breaks the bound is ranked. "eccentricity" sums the amounts by
            which its nodes' eccentricities exceed k, and "diameter" takes its diameter minus k.
    """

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
    """Make one run of EANP if `pruefer` is set, and otherwise of EANR.

    Every `kind` makes the same run. Tests and benchmarks pass the plain `Evolution` as a reference.
    """
    evolution = kind(task, parameters, pruefer, units_per_weight(task.instance))
    edges, steps = evolution.run(task.monitor)
    return Outcome(edges, steps, task.monitor.stop_reason("stagnation"))


def units_per_weight(instance: Instance) -> float:
    """Return the factor that turns weights into integers, such that a tree costs below 2**62.

    Sums of integers do not depend on their order, so a weight that is updated edge by edge equals
    one that is computed afresh.
    """
    if instance.matrix is not None:
        heaviest = instance.matrix.max()
    else:
        # By the triangle inequality, no edge is more than twice as heavy as the heaviest at node 0.
        # The other factor of 2 leaves room for metrics that round.
        heaviest = 4 * instance.table.rows(0, 1).max()
    return 2.0**62 / instance.n / max(float(heaviest) or 1.0, 1e-280)


EANR = Algorithm(partial(evolve, pruefer=False), Parameters, version=1, max_nodes=100_000)
EANP = Algorithm(partial(evolve, pruefer=True), Parameters, version=1, max_nodes=100_000)
