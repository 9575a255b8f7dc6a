"""Draw the samples for the paper's study of bias (section 3), also for other encodings.

An initializer or a mutation is biased if it favours some shapes of tree. So the samples are
measures of shape, taken on initial trees and along walks, in which a population is mutated again
and again without selection. Each function returns the rows for one random instance.
"""

from collections import Counter
from typing import Any

import numpy as np

from bdmst.encoding import Encoding, encoding_named
from bdmst.encoding._measures import CHANGES, MEASURES, Sampler
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.instance import Instance
from bdmst.problem.mst import minimum_spanning_tree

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


Rows = list[dict[str, Any]]


def papers_initializers(n: int, number: int, seed: int, trees: int) -> Rows:
    """Return the mean and variance for each of the paper's initializers and each measure."""
    instance = RandomInstance(n, number, seed)
    return [
        {"n": n, "number": number, "initialization": name} | row
        for name, encoding in zip(INITIALIZATIONS, PAPER_ENCODINGS, strict=True)
        for row in instance.initializers(encoding, trees)
    ]


def papers_walks(n: int, number: int, seed: int, population: int, iterations: int) -> Rows:
    """Return a population's means for each of the paper's mutations and each checkpoint."""
    instance = RandomInstance(n, number, seed)
    return [
        {"n": n, "operator": operator, "number": number} | row
        for operator in OPERATORS
        for row in instance.walks(f"node-depth-{operator}", population, iterations)
    ]


def of_encoding(n: int, number: int, seed: int, name: str, kind: str, **amounts: int) -> Rows:
    """Return the sample of one encoding that the method `kind` of `RandomInstance` draws."""
    rows = getattr(RandomInstance(n, number, seed), kind)(name, **amounts)
    return [{"encoding": name, "n": n, "number": number} | row for row in rows]


class RandomInstance:
    """A random instance, with weights uniform in [0, 1], and the sampler of encodings on it.

    The methods take an encoding's name and draw from one random stream, so their results depend
    on the order of the calls.
    """

    def __init__(self, n: int, number: int, seed: int) -> None:
        random = np.random.default_rng([seed, n, number])
        upper = np.triu(random.random((n, n)), 1)
        self._instance = Instance.from_matrix(upper + upper.T)
        mst = minimum_spanning_tree(self._instance)
        self._sampler = Sampler(
            breadth_first_search(n, mst.edges, 0)[0], int(random.integers(2**63))
        )

    def initializers(self, name: str, trees: int) -> Rows:
        """Return each measure's mean and variance over this many initial trees."""
        values = self._sampler.initial_trees(self._encoding(name), trees)
        moments = zip(
            MEASURES, values.mean(axis=0).tolist(), values.var(axis=0).tolist(), strict=True
        )
        return [
            {"measure": each, "mean": mean, "variance": spread} for each, mean, spread in moments
        ]

    def walks(self, name: str, population: int, iterations: int) -> Rows:
        """Return a mutating population's mean measures at evenly spaced iterations."""
        steps = np.unique(np.linspace(0, iterations, CHECKPOINTS + 1).astype(np.int32))
        means = self._sampler.walk(self._encoding(name), population, steps)
        return [
            {"iteration": step, **dict(zip(MEASURES, row, strict=True))}
            for step, row in zip(steps.tolist(), means.tolist(), strict=True)
        ]

    def locality(self, name: str, trees: int) -> Rows:
        """Return how many single mutations of trees changed each number of edges, and of depths."""
        values = self._sampler.changes(self._encoding(name), trees)
        return [
            {"unit": unit, "changed": changed, "mutations": count}
            for unit, column in zip(CHANGES, values.T.tolist(), strict=True)
            for changed, count in Counter(column).items()
        ]

    def _encoding(self, name: str) -> Encoding:
        return encoding_named(name, self._instance)
