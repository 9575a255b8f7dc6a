"""`bdmst.sweep`, which solves one instance under a rising limit to show what each hop costs."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, overload

from bdmst.algorithms import DEFAULT_ALGORITHM, algorithm_named
from bdmst.api.solve import solve
from bdmst.arguments import of_type, whole_number
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.destinations import TABLE_SUFFIXES, FileName, checked_destination
from bdmst.formats.writing.json_results import results_as_json
from bdmst.formats.writing.summary import sweep_summary
from bdmst.problem.feasibility import NoTreeExists
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.result import Result

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

# Tied weights can add up differently in their last bits.
SAME_WEIGHT = 1 + 1e-12


@dataclass(frozen=True)
class Sweep(Sequence[Result]):
    """A sequence with a `Result` for each limit that `sweep` solved, the tightest first.

    Printing it gives its `summary`, and a notebook also draws it.

    Attributes:
        results: The results, which can also be had by indexing or iterating over the sweep.
        floor: The weight with no limit: that of the minimum spanning tree (MST), or with several
            roots that of the lightest forest with one root in each part.
        notes: Which limits were left out because no tree meets them, and why.
    """

    results: tuple[Result, ...]
    floor: float
    notes: tuple[str, ...] = ()

    @property
    def swept(self) -> str:
        """The name of the limit that rises, which is "k" or "hops"."""
        return "hops" if self.results[0].limits.roots else "k"

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the sweep."""
        return self.results[-1].interrupted

    def rows(self) -> list[dict[str, Any]]:
        """Make a table with a row for each limit.

        Returns:
            Dictionaries with the keys `k` or `hops`, `weight`, `mst` (the `floor`), `above_mst`
                (weight / mst - 1), `lower_bound`, `gap`, `optimal` and `seconds`.
        """
        return [
            {
                self.swept: getattr(result.limits, self.swept),
                "weight": result.weight,
                "mst": self.floor,
                "above_mst": self._share_above_floor(result.weight),
                "lower_bound": result.lower_bound,
                "gap": result.gap,
                "optimal": result.optimal,
                "seconds": sum(run.seconds for run in result.runs),
            }
            for result in self.results
        ]

    def _share_above_floor(self, weight: float | None) -> float | None:
        return max(0.0, weight / self.floor - 1) if weight is not None and self.floor else None

    def summary(self) -> str:
        """Describe the instance, and the weight at each limit.

        Returns:
            The lines that `bdmst sweep` prints.
        """
        return sweep_summary(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """Make a DataFrame with a row for each limit.

        Returns:
            The table that `rows` describes.
        """
        import pandas

        return pandas.DataFrame(self.rows())

    def write(self, path: FileName) -> None:
        """Save the sweep, replacing any file of that name.

        Args:
            path: A name that ends in .csv, for the table that `rows` describes, or in .json, for
                every result with its edges.

        Raises:
            InputError: If the suffix is unknown, or the folder cannot be written to.
            OSError: If writing fails. An existing file is then left as it was.
        """
        destination = checked_destination(path, TABLE_SUFFIXES)
        is_json = destination.suffix.lower() == ".json"
        write_atomically(destination, results_as_json(self) + "\n" if is_json else self._as_csv())

    def plot(self, path: FileName | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the weight and any lower bound against the limit.

        Args:
            path: A .png, .svg or .pdf file to save the picture to. Without one, a notebook shows
                the picture, and in a script `matplotlib.pyplot.show()` does.
            ax: Matplotlib axes to draw on, in place of a new figure.

        Returns:
            The axes that were drawn on.

        Raises:
            InputError: If the suffix is unknown, or the folder cannot be written to.
            OSError: If writing fails.
        """
        from bdmst.formats.writing.curve import SIZE_INCHES
        from bdmst.formats.writing.figures import users_axes

        with users_axes(*SIZE_INCHES, path, ax) as axes:
            self._draw(axes)
        return axes

    def _draw(self, axes: "Axes") -> None:
        from bdmst.formats.writing.curve import draw_curve

        draw_curve(axes, self[0].instance, self[0].limits, self.rows())

    def _as_csv(self) -> str:
        text, rows = io.StringIO(), self.rows()
        writer = csv.DictWriter(text, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()

    def _repr_html_(self) -> str:
        from bdmst.formats.writing.curve import SIZE_INCHES
        from bdmst.formats.writing.notebook import picture_as_html, summary_as_html

        picture = picture_as_html(self._draw, SIZE_INCHES, "Weight against the limit")
        return summary_as_html("\n".join([self.summary(), *self.notes])) + picture

    def __str__(self) -> str:
        return self.summary()

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | Sequence[Result]:
        return self.results[index]

    def __len__(self) -> int:
        return len(self.results)


def sweep(
    instance: Instance | Any,
    k: Iterable[int] | None = None,
    *,
    roots: Any = None,
    hops: Iterable[int] | None = None,
    max_degree: int | None = None,
    algorithm: str = DEFAULT_ALGORITHM,
    **options: Any,
) -> Sweep:
    """Solve an instance for each of several values of `k`, or of `hops` from `roots`.

    Each step starts from the tree of the one before, so the weight never rises. The sweep ends
    early once it reaches the weight that no limit would give, or on Ctrl-C.

    Args:
        instance: An `Instance`, or anything that `load` takes.
        k: The bounds on the diameter, such as `range(4, 21)`.
        roots: In place of `k`: one label or several, or positions where nodes have no labels.
        hops: With `roots`: the values for the most edges between a node and its root.
        max_degree: The most edges at any node, in every step.
        algorithm: "anneal" or "exact".
        **options: Other arguments of `solve`. A time limit is for each step. A certificate is
            not among them, as it holds for one limit only.

    Returns:
        A result for each limit, leaving out those that no tree can meet.

    Raises:
        NoTreeExists: If no tree meets even the loosest limit. This is an `InputError`.
        InputError: If an argument is wrong.
    """
    if not isinstance(instance, Instance):
        instance = load(instance, disconnected=roots is not None)
    if not algorithm_named(of_type("algorithm", algorithm, str, "a name")).takes_start:
        raise InputError(f"{algorithm} cannot start from the last tree; sweep with anneal or exact")
    if options.get("certificate") is not None:
        raise InputError("a certificate holds for one limit, so give it to solve and not to sweep")
    results: list[Result] = []
    refusals: dict[int, NoTreeExists] = {}
    name = "hops" if k is None else "k"
    for limits in _rising_limits(instance, k, roots, hops, max_degree):
        options |= vars(limits) | {"roots": [instance.labels[root] for root in limits.roots]}
        try:
            result = solve(instance, algorithm=algorithm, **options)
        except NoTreeExists as refusal:
            refusals[getattr(limits, name)] = refusal
            continue
        results.append(result)
        floor = minimum_spanning_tree(instance, limits.roots).weight
        if (tree := result.best.tree) is not None:
            options["start"] = tree.edges
        if result.interrupted or (tree is not None and tree.weight <= floor * SAME_WEIGHT):
            break
    if not results:
        raise refusals[max(refusals)]
    notes = [
        f"{name} = {last} and below are left out: {refusals[last]}"
        for last in sorted(refusals)[-1:]
    ]
    return Sweep(tuple(results), floor, tuple(notes))


def _rising_limits(
    instance: Instance, k: Any, roots: Any, hops: Any, max_degree: int | None
) -> Iterator[Limits]:
    """Yield the limits in ascending order, ending with the first that every tree meets."""
    name, values = ("hops", hops) if k is None else ("k", k)
    first = Limits.of(
        instance, None if k is None else 0, roots, None if hops is None else 0, max_degree
    )
    if not (isinstance(values, range) and values.step > 0 and values.start >= 0):
        listed = (
            values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
        )
        values = sorted({whole_number(name, value, 0) for value in listed})
    if not values:
        raise InputError(f"there is no {name} to sweep over")
    for value in values:
        yield replace(first, **{name: value}).clipped(instance.n)
        if value >= instance.n - max(1, len(first.roots)):
            return
