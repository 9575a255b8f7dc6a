"""The result of `solve`, and the runs that it consists of."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.destinations import (
    TREE_SUFFIXES,
    FileName,
    check_format_holds,
    checked_destination,
)
from bdmst.formats.writing.json_results import result_as_json
from bdmst.formats.writing.summary import result_lines, titled
from bdmst.formats.writing.trees import WRITERS
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.rules import NO_RULES, Rules
from bdmst.problem.tree import Tree, as_networkx

if TYPE_CHECKING:
    import networkx
    import pandas
    from matplotlib.axes import Axes

# Drawing a larger tree takes seconds, which is too long for merely showing a value.
MOST_NODES_DRAWN_UNASKED = 5000


class NamedEdges(list[tuple[Hashable, Hashable]]):
    """A list of pairs whose type tells `solve` and `check` that its numbers are labels."""


@dataclass(frozen=True)
class Run:
    """One run of an algorithm, from one seed.

    Attributes:
        number: Which run of its `solve` this is, counted from 1.
        tree: The lightest tree that the run found within the limits, or None if it found none.
        evaluations: The steps that it took. What counts as a step depends on the algorithm.
        seconds: The time that it took by the clock.
        stop_reason: Why it ended: "completed", "stagnation", "optimal", "time_limit" or
            "interrupted"; for `exact` also "memory_limit" or "solver_failure".
        trace: Its progress, as (evaluations, seconds, weight) at a selection of its improvements.
        lower_bound: A weight that the run proved no tree to be below, or None.
        details: Further measurements that only this algorithm has, by name.
        bound_note: Why the lower bound lies below the tree, if that is known.
    """

    number: int
    tree: Tree | None = field(repr=False)
    evaluations: int
    seconds: float
    stop_reason: str
    trace: tuple[tuple[int, float, float], ...] = field(default=(), repr=False)
    lower_bound: float | None = None
    details: Mapping[str, float] = field(default_factory=dict, repr=False)
    bound_note: str | None = field(default=None, repr=False)

    @property
    def feasible(self) -> bool:
        """Whether the run found a tree within the limits."""
        return self.tree is not None

    @property
    def weight(self) -> float | None:
        """The sum of the tree's edge weights, or None if there is no tree."""
        return self.tree.weight if self.tree else None

    @property
    def diameter(self) -> int | None:
        """The most edges on any path of the tree, or None if there is no tree."""
        return self.tree.diameter if self.tree else None

    @property
    def edges(self) -> list[tuple[int, int]] | None:
        """The tree's edges as pairs of positions from 0, or None if there is no tree."""
        return [(a, b) for a, b in self.tree.edges.tolist()] if self.tree else None


@dataclass(frozen=True, repr=False)
class Result:
    """The best tree that `solve` found, with any lower bound and an account of every run.

    `weight` is the tree's weight, and `named_edges` gives its edges by your own labels. If no run
    found a tree, `feasible` is false and both are None. Printing a result gives its `summary`, and
    a notebook also draws it.

    Attributes:
        instance: The instance that was solved.
        k: The bound on the diameter, at most n - 1; or None if the limits are roots and hops.
        algorithm: The name of the algorithm.
        seed: The seed from which the runs' own seeds were derived.
        runs: Every run, in order.
        lower_bound: A weight that no tree within the limits is below, or None if none was proven.
        bound_note: Why the lower bound is weaker than it could be, or None.
        interrupted: Whether Ctrl-C ended the work early.
        limits: The limits on the tree's diameter, depth and degree.
        time_note: Why the time limit was not kept, or None if it was.
        rules: The further rules that the tree keeps to. This is internal.
    """

    instance: Instance
    k: int | None
    algorithm: str
    seed: int
    runs: tuple[Run, ...]
    lower_bound: float | None = None
    bound_note: str | None = None
    interrupted: bool = False
    limits: Limits = field(default_factory=Limits)
    time_note: str | None = None
    rules: Rules = NO_RULES

    @property
    def best(self) -> Run:
        """The run with the lightest tree, or the first run if none found a tree."""
        return min(self.runs, key=lambda run: run.tree.weight if run.tree else np.inf)

    @property
    def feasible(self) -> bool:
        """Whether any run found a tree within the limits."""
        return self.best.feasible

    @property
    def weight(self) -> float | None:
        """The sum of the best tree's edge weights, or None if there is no tree."""
        return self.best.weight

    @property
    def diameter(self) -> int | None:
        """The most edges on any path of the best tree, or None if there is no tree."""
        return self.best.diameter

    @property
    def edges(self) -> list[tuple[int, int]] | None:
        """The best tree's edges as pairs of positions from 0, or None if there is no tree.

        A position is an index into `instance.labels`. It is not a label, even where the labels
        are whole numbers too: for those, use `named_edges`.
        """
        return self.best.edges

    @property
    def named_edges(self) -> list[tuple[Hashable, Hashable]] | None:
        """The best tree's edges as pairs of your own labels, or None if there is no tree."""
        labels, edges = self.instance.labels, self.edges
        return None if edges is None else NamedEdges((labels[a], labels[b]) for a, b in edges)

    @property
    def roots(self) -> list[Hashable]:
        """The labels of the roots that were given, followed by those of any chosen gateways."""
        positions = self.best.tree.roots if self.best.tree else self.limits.roots
        return [self.instance.labels[root] for root in positions]

    @property
    def dropped(self) -> list[Hashable]:
        """The labels of the nodes that the best tree leaves out, as they cannot be reached."""
        positions = self.best.tree.dropped if self.best.tree else ()
        return [self.instance.labels[node] for node in positions]

    @property
    def depth(self) -> int | None:
        """The most edges between a node and its root, or the centre if there are no roots."""
        return self.best.tree.depth if self.best.tree else None

    @property
    def degree(self) -> int | None:
        """The most edges at one node of the best tree, or None if there is no tree."""
        return self.best.tree.degree if self.best.tree else None

    @property
    def gap(self) -> float | None:
        """The largest share of the weight that a better tree could save.

        It is (weight - lower_bound) / weight, or None if either is missing.
        """
        if self.weight is None or self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.weight) if self.weight else 0.0

    @property
    def optimal(self) -> bool:
        """Whether the best tree is proven to be the lightest. A tree may be so without a proof."""
        return self.gap == 0

    def summary(self) -> str:
        """Describe the instance, the tree, the bound and the search.

        Returns:
            The lines that `bdmst solve` prints.
        """
        return titled(result_lines(self))

    def to_pandas(self) -> "pandas.DataFrame":
        """Make a table of the best tree's edges.

        Returns:
            A row for each edge, with your labels in the columns `source` and `target`, and its
                `weight`. If built links were given, `built` tells which edges are among them. The
                order of an edge's two ends means nothing.

        Raises:
            ValueError: If no run found a tree.
        """
        import pandas

        tree, labels = self._tree(), self.instance.labels
        source, target = ([labels[node] for node in ends] for ends in tree.edges.T.tolist())
        columns = {"source": source, "target": target, "weight": tree.edge_weights(self.instance)}
        return pandas.DataFrame(columns if tree.built is None else columns | {"built": tree.built})

    def to_networkx(self) -> "networkx.Graph":
        """Make a graph of the best tree.

        Returns:
            A graph on your labels. Edges have a `weight`. Nodes have their coordinates as `pos`, if
                they have any, and with roots also their `root` and their `hops` from it. Where
                they apply, edges have `built` and nodes `dropped`.

        Raises:
            ValueError: If no run found a tree.
        """
        return as_networkx(self.instance, self._tree())

    def write(self, path: FileName) -> None:
        """Save the best tree, replacing any file of that name.

        Args:
            path: A name that ends in .csv, .json, .graphml, .geojson, .kml or .gpkg, which chooses
                the format. The last three are maps, and need positions. For GeoJSON and KML, those
                must be latitudes and longitudes, or lie in a known coordinate system.

        Raises:
            InputError: If the suffix is unknown, the folder cannot be written to, or the format
                cannot hold this instance.
            ValueError: If no run found a tree.
            OSError: If writing fails. An existing file is then left as it was.
        """
        destination, tree = checked_destination(path, TREE_SUFFIXES), self._tree()
        check_format_holds(destination, self.instance)
        if writer := WRITERS.get(destination.suffix.lower()):
            write_atomically(destination, writer(self.instance, tree))
        else:
            write_atomically(destination, result_as_json(self) + "\n")

    def plot(self, path: FileName | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the best tree on its points or, if it has none, in rings around its centre.

        Args:
            path: A .png, .svg or .pdf file to save the picture to. Without one, a notebook shows
                the picture, and in a script `matplotlib.pyplot.show()` does.
            ax: Matplotlib axes to draw on, in place of a new figure.

        Returns:
            The axes that were drawn on.

        Raises:
            InputError: If the suffix is unknown, or the folder cannot be written to.
            ValueError: If no run found a tree.
            OSError: If writing fails.
        """
        from bdmst.formats.writing.figures import users_axes
        from bdmst.formats.writing.plot import SIZE_INCHES, draw_tree

        tree = self._tree()
        with users_axes(*SIZE_INCHES, path, ax) as axes:
            draw_tree(axes, self.instance, tree)
        return axes

    def _tree(self) -> Tree:
        if self.best.tree is None:
            raise ValueError(f"no run found a tree {self.limits}")
        return self.best.tree

    def _repr_html_(self) -> str:
        from bdmst.formats.writing.notebook import picture_as_html, summary_as_html
        from bdmst.formats.writing.plot import SIZE_INCHES, draw_tree

        summary, tree = summary_as_html(self.summary()), self.best.tree
        if tree is None or self.instance.n > MOST_NODES_DRAWN_UNASKED:
            return summary
        return summary + picture_as_html(
            lambda axes: draw_tree(axes, self.instance, tree), SIZE_INCHES, "The best tree"
        )

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        given = [
            f"{name}={value}"
            for name, value in vars(self.limits).items()
            if value not in (None, ())
        ]
        return (
            f"Result({self.instance.name!r}, {', '.join(given)}, algorithm={self.algorithm!r}, "
            f"weight={self.weight}, diameter={self.diameter}, lower_bound={self.lower_bound})"
        )
