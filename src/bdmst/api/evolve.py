"""`bdmst.evolve`, which runs the paper's evolutionary algorithm on a user's own cost function."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bdmst._monitor import Monitor
from bdmst.algorithms.node_depth import Parameters
from bdmst.algorithms.node_depth._objective import PythonObjective
from bdmst.algorithms.node_depth.on_objective import minimize
from bdmst.arguments import of_type, one_of, positive_number, whole_number
from bdmst.encoding.catalogue import encoding_class, encoding_named, has_one_tree
from bdmst.errors import InputError, wrong_type
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.tree import measure_tree
from bdmst.problem.validation import MAX_NODES, node_pairs

DEFAULT_EVALUATIONS, MOST_EVALUATIONS = 100_000, 10**15
PARAMETERS = ("population", "tournament", "replace", "patience")


@dataclass(frozen=True, eq=False)
class Evolved:
    """The best tree that `evolve` found, and how the search went.

    Attributes:
        edges: An array of the tree's n - 1 edges, as the cost function saw it; or None if every
            tree that was tried had an infinite cost.
        cost: Its cost, or infinity if there is no tree.
        evaluations: How often the cost function returned.
        seconds: The time that the search took by the clock.
        stop_reason: "completed" once the evaluations are spent, "time_limit" or "interrupted".
        history: For each tree that was better than all before it, the number of its evaluation,
            counted from 1, and its cost.
    """

    edges: NDArray[np.int64] | None = field(repr=False)
    cost: float
    evaluations: int
    seconds: float
    stop_reason: str
    history: tuple[tuple[int, float], ...] = field(repr=False)

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the search."""
        return self.stop_reason == "interrupted"


def evolve(
    cost: Callable[[NDArray[np.int64]], float],
    n: int,
    *,
    encoding: str = "node-depth",
    edges: ArrayLike | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    start: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    parameters: Mapping[str, Any] | None = None,
) -> Evolved:
    """Search for the spanning tree of least cost, by the paper's evolutionary algorithm (EA).

    Whenever the EA stagnates it starts again, until the budget is spent. It proves nothing about
    its result. Ctrl-C raises nothing: it ends the search, and the result is `interrupted`.

    Args:
        cost: A function that takes a tree as a new array of n - 1 pairs of nodes, and returns a
            number. Infinity marks a tree that is not allowed. It is called in your thread, and
            any exception in it reaches you unchanged.
        n: The number of nodes, which are numbered from 0.
        encoding: One of `bdmst.encoding.encoding_names()`.
        edges: The pairs of nodes that a tree may use, or a graph of them. The default is all pairs.
            Only the direct encodings take a list: node-depth, NetDir and edge sets.
        evaluations: The most calls of `cost`. Without this or a time limit, it is 100,000.
        time_limit: The most seconds, after which `cost` is not called again.
        seed: Without a time limit, the same seed and arguments give the same calls of `cost`.
        start: A tree as pairs of nodes or an earlier result, which is evaluated first. A direct
            encoding also puts it into the first population.
        weights: A symmetric n x n matrix, for the encodings that favour light edges, which are
            "edge-sets-heuristic", "lnb" and "lnb-links". The default is random weights.
        parameters: The EA's `population`, `tournament`, `replace` or `patience`, by name. The last
            is n times the number of possible edges by default, and at most 100,000.

    Returns:
        The best tree, with its cost and the history of the search.

    Raises:
        InputError: If an argument is wrong, the edges do not connect the nodes, the encoding
            cannot take them or so many nodes, or `cost` returns NaN or no number.
    """
    if not callable(cost):
        raise wrong_type("cost", "a function", cost)
    random = np.random.default_rng(whole_number("seed", seed, 0))
    graph = _Graph(whole_number("n", n, 1, MAX_NODES), edges, weights)
    encoding_class(of_type("encoding", encoding, str, "a name"))
    instance, settings = graph.instance(random), _parameters(parameters, graph)
    first = None if start is None else _parents_in(instance, start)
    budget = _budget(evaluations, time_limit)
    monitor = Monitor(None if time_limit is None else positive_number("the time limit", time_limit))
    objective = PythonObjective(instance.n, cost)
    objective.begin(budget, monitor)
    try:
        if has_one_tree(instance):
            objective.evaluate_tree(_parents_in(instance, graph.all_edges()))
        else:
            minimize(
                objective,
                lambda: encoding_named(encoding, graph.instance(random)),
                settings,
                random,
                first,
            )
    except KeyboardInterrupt:
        monitor.interrupt()
    is_spent = objective.evaluations >= budget and not monitor.interrupted
    return Evolved(
        objective.best_edges,
        objective.best_cost,
        objective.evaluations,
        monitor.elapsed,
        "completed" if is_spent else monitor.stop_reason("completed"),
        tuple(objective.history),
    )


class _Graph:
    """The user's possible edges and weights, from which each run gets its instance."""

    def __init__(self, n: int, edges: Any, weights: ArrayLike | None) -> None:
        self.n, self._weighted = n, None if weights is None else Instance.from_matrix(weights)
        if self._weighted and (self._weighted.n != n or self._weighted.matrix is None):
            raise InputError(f"weights must be a matrix of {n} x {n} finite numbers")
        self._edges = None if edges is None else _distinct(_pairs_of("edges", edges, n))
        self.edge_count = n * (n - 1) // 2 if self._edges is None else len(self._edges)

    def instance(self, random: np.random.Generator) -> Instance:
        """Return the graph with the user's weights, or else with new random ones."""
        complete = self._weighted or Instance.from_points(random.random((self.n, 2)))
        if self._edges is None:
            return complete
        return Instance.from_edges(self.n, self._edges, complete.edge_weights(self._edges))

    def all_edges(self) -> Edges:
        """Return every possible edge."""
        return np.column_stack(np.triu_indices(self.n, 1)) if self._edges is None else self._edges


def _pairs_of(name: str, pairs: Any, n: int) -> Edges:
    pairs = getattr(pairs, "edges", pairs)  # as of a NetworkX graph, or an earlier result
    is_collection = isinstance(pairs, Iterable) and not hasattr(pairs, "__array__")
    try:
        return node_pairs(list(pairs) if is_collection else pairs, n)
    except InputError as fault:
        raise InputError(f"{name}: {fault}") from None


def _distinct(pairs: Edges) -> Edges:
    return np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)


def _parents_in(instance: Instance, tree: Any) -> Ints:
    pairs = _pairs_of("start", tree, instance.n)
    try:
        measure_tree(instance, pairs)
    except InputError as fault:
        raise InputError(f"cannot start from this tree: {fault}") from None
    return breadth_first_search(instance.n, pairs, 0)[0]


def _parameters(given: Mapping[str, Any] | None, graph: _Graph) -> Parameters:
    given = {} if given is None else of_type("parameters", given, Mapping, "a mapping")
    for name in given:
        one_of("parameter", name, PARAMETERS)
    # By then a run has tried most of the exchanges of one edge for another.
    patience = min(Parameters.patience, max(1, graph.n * graph.edge_count))
    return Parameters(**{"patience": patience, **given})


def _budget(evaluations: int | None, time_limit: float | None) -> int:
    if evaluations is None:
        return DEFAULT_EVALUATIONS if time_limit is None else MOST_EVALUATIONS
    return whole_number("evaluations", evaluations, 1, MOST_EVALUATIONS)
