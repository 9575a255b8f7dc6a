"""Draw the samples behind Table 1 and Figure 8."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdmst.encoding._measures import MEASURES, Sampler
from bdmst.problem._traversal import hang
from bdmst.problem.instance import Instance
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.study.storing.tidy import write_csv

INITIALIZATIONS = ("node-depth", "pruefer")
CAO_SHARES = {"pao": 0.0, "cao": 1.0}
CHECKPOINTS = 150
MEASURE_NAMES = {
    "depth": "Depth in levels",
    "diameter": "Longest path through the root",
    "true_diameter": "True diameter",
    "mst_distance": "Distance from the MST",
    "star_distance": "Distance from stars",
}


def sample_initializers(settings: Mapping[str, Any], seed: int, output: Path) -> None:
    """One row per size, instance, initializer and measure."""
    rows = []
    for n in settings["sizes"]:
        for number in range(1, settings["instances"] + 1):
            sampler = _sampler(n, number, seed)
            for name in INITIALIZATIONS:
                values = sampler.initial_trees(settings["trees"], pruefer=name == "pruefer")
                moments = zip(MEASURES, values.mean(axis=0), values.var(axis=0), strict=True)
                rows += [(n, number, name, *moment) for moment in moments]
    columns = ["n", "number", "initialization", "measure", "mean", "variance"]
    write_csv(pd.DataFrame(rows, columns=columns), output)


def sample_walks(settings: Mapping[str, Any], seed: int, output: Path) -> None:
    """One row of population means per operator, instance and checkpoint, at the largest size."""
    n = max(settings["sizes"])
    iterations = np.unique(np.linspace(0, settings["iterations"], CHECKPOINTS + 1).astype(np.int32))
    walks = []
    for number in range(1, settings["instances"] + 1):
        sampler = _sampler(n, number, seed)
        for operator, share in CAO_SHARES.items():
            means = sampler.walk(settings["population"], iterations, share)
            keys = {"n": n, "operator": operator, "number": number, "iteration": iterations}
            walks.append(pd.DataFrame(keys | dict(zip(MEASURES, means.T, strict=True))))
    write_csv(pd.concat(walks), output)


def _sampler(n: int, number: int, seed: int) -> Sampler:
    """For a random instance with weights uniform in [0, 1]."""
    random = np.random.default_rng([seed, n, number])
    upper = np.triu(random.random((n, n)), 1)
    mst = minimum_spanning_tree(Instance.from_matrix(upper + upper.T))
    return Sampler(hang(n, mst.edges, 0)[0], int(random.integers(2**63)))
