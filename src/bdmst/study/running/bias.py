"""Draw the samples for the paper's study of bias (section 3), its Table 1 and Figure 8.

An initializer or a mutation is biased if it favours some shapes of tree. So the samples are
measures of shape, taken on initial trees and along walks, in which a population is mutated again
and again without selection.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdmst.encoding import Encoding, encoding_named
from bdmst.encoding._measures import CHANGES, MEASURES, Sampler
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.instance import Instance
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.study.storing.tidy import write_csv

INITIALIZATIONS = ("node-depth", "pruefer")
PAPER_ENCODINGS = ("node-depth", "node-depth-pruefer")
OPERATORS = ("pao", "cao")
CHECKPOINTS = 150
MEASURE_NAMES = {
    "depth": "Depth in levels",
    "diameter": "Longest path through the root",
    "true_diameter": "True diameter",
    "mst_distance": "Distance from the MST",
    "star_distance": "Distance from stars",
}


def sample_initializers(settings: Mapping[str, Any], seed: int, output: Path) -> None:
    """Write a CSV with the mean and variance for each size, instance, initializer and measure."""
    tables = []
    for n in settings["sizes"]:
        for number in range(1, settings["instances"] + 1):
            instance = RandomInstance(n, number, seed)
            for name, encoding in zip(INITIALIZATIONS, PAPER_ENCODINGS, strict=True):
                keys = {"n": n, "number": number, "initialization": name}
                tables.append(pd.DataFrame(keys | instance.moments(encoding, settings["trees"])))
    write_csv(pd.concat(tables), output)


def sample_walks(settings: Mapping[str, Any], seed: int, output: Path) -> None:
    """Write a CSV of population means for each operator, instance and checkpoint of a walk.

    The walks use the largest of the sizes.
    """
    n, tables = max(settings["sizes"]), []
    for number in range(1, settings["instances"] + 1):
        instance = RandomInstance(n, number, seed)
        for operator in OPERATORS:
            keys = {"n": n, "operator": operator, "number": number}
            tables.append(pd.DataFrame(keys | instance.walk(f"node-depth-{operator}", settings)))
    write_csv(pd.concat(tables), output)


class RandomInstance:
    """A random instance, with weights uniform in [0, 1], and the sampler of encodings on it.

    The methods take an encoding's name, return columns for a DataFrame, and draw from one random
    stream, so their results depend on the order of the calls.
    """

    def __init__(self, n: int, number: int, seed: int) -> None:
        random = np.random.default_rng([seed, n, number])
        upper = np.triu(random.random((n, n)), 1)
        self._instance = Instance.from_matrix(upper + upper.T)
        mst = minimum_spanning_tree(self._instance)
        self._sampler = Sampler(
            breadth_first_search(n, mst.edges, 0)[0], int(random.integers(2**63))
        )

    def moments(self, name: str, trees: int) -> dict[str, Any]:
        """Return each measure's mean and variance over this many initial trees."""
        values = self._sampler.initial_trees(self._encoding(name), trees)
        return {"measure": MEASURES, "mean": values.mean(axis=0), "variance": values.var(axis=0)}

    def walk(self, name: str, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Return a mutating population's mean measures at evenly spaced iterations."""
        steps = np.unique(np.linspace(0, settings["iterations"], CHECKPOINTS + 1).astype(np.int32))
        means = self._sampler.walk(self._encoding(name), settings["population"], steps)
        return {"iteration": steps, **dict(zip(MEASURES, means.T, strict=True))}

    def changes(self, name: str, mutations: int) -> dict[str, Any]:
        """Return how many of the mutations changed each number of edges, and of depths."""
        values = pd.DataFrame(
            self._sampler.changes(self._encoding(name), mutations), columns=CHANGES
        )
        counts = values.melt(var_name="unit", value_name="changed").value_counts(sort=False)
        return dict(counts.reset_index(name="mutations"))

    def _encoding(self, name: str) -> Encoding:
        return encoding_named(name, self._instance)
