"""`bdmst.sweep`, which solves one instance under a rising limit to show what it costs."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

from bdmst._monitor import Monitor
from bdmst.algorithms import DEFAULT_ALGORITHM, algorithm_named
from bdmst.api.given_rules import checked_arguments
from bdmst.api.solve import solve
from bdmst.api.sweep_steps import ranges_of, start_from, steps_of, swept_name
from bdmst.arguments import of_type
from bdmst.errors import InputError
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.destinations import TABLE_SUFFIXES, FileName, checked_destination
from bdmst.formats.writing.json_results import results_as_json
from bdmst.formats.writing.summary import sweep_summary
from bdmst.problem.feasibility import NoTreeExists, check_feasible
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import lightest_forest
from bdmst.problem.request import Request
from bdmst.problem.rules import RULE_NAMES, Rules, changed, value_of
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
            roots that of the lightest forest with one root in each part. If gateways or dropped
            nodes make it differ between the steps, this is the last step's.
        notes: Which limits were left out because no tree meets them, and why.
        rising: What `swept` gives. This is internal.
        floors: The `floor` of each step. This is internal.
    """

    results: tuple[Result, ...]
    floor: float
    notes: tuple[str, ...] = ()
    rising: str | None = None
    floors: tuple[float, ...] = ()

    @property
    def swept(self) -> str:
        """The name of the limit that rises: "k", "hops", "gateways" or "max_length"."""
        return self.rising or ("hops" if self.results[0].limits.k is None else "k")

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the sweep."""
        return self.results[-1].interrupted

    def rows(self) -> list[dict[str, Any]]:
        """Make a table with a row for each limit.

        Returns:
            Dictionaries with the key that `swept` gives, and `weight`, `mst` (the step's `floor`),
                `above_mst` (weight / mst - 1), `lower_bound`, `gap`, `optimal` and `seconds`. With
                `drop_unreachable`, they also have the number of nodes `dropped`.
        """
        floors = self.floors or [self.floor] * len(self)
        return list(map(self._row, self.results, floors))

    def _row(self, result: Result, floor: float) -> dict[str, Any]:
        weight = result.weight
        row = {
            self.swept: value_of(result.limits, result.rules, self.swept),
            "weight": weight,
            "mst": floor,
            "above_mst": max(0.0, weight / floor - 1) if weight is not None and floor else None,
            "lower_bound": result.lower_bound,
            "gap": result.gap,
            "optimal": result.optimal,
            "seconds": sum(run.seconds for run in result.runs),
        }
        if result.rules.drop_unreachable:
            row["dropped"] = len(result.dropped) if result.feasible else None
        return row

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
    k: Iterable[int] | int | None = None,
    *,
    roots: Any = None,
    hops: Iterable[int] | int | None = None,
    max_degree: int | None = None,
    algorithm: str = DEFAULT_ALGORITHM,
    **options: Any,
) -> Sweep:
    """Solve an instance for each of several values of `k`, `hops`, `gateways` or `max_length`.

    Each step starts from the tree of the one before, so the weight does not rise unless more nodes
    are reached. A sweep of `k` or `hops` ends early once it has the weight that no limit would
    give. Ctrl-C ends any.

    Args:
        instance: An `Instance`, or anything that `load` takes.
        k: The bounds on the diameter, such as `range(4, 21)`.
        roots: In place of `k`: one label or several, or positions where nodes have no labels.
        hops: With `roots` or `gateways`: the values for the most edges between a node and its root.
        max_degree: The most edges at any node, in every step.
        algorithm: "anneal" or "exact".
        **options: Other arguments of `solve`. Either `gateways` or `max_length` may have
            several values, if `k` or `hops` has one. A time limit is for each step. A certificate
            is not among them, as it holds for one limit only.

    Returns:
        A result for each limit, leaving out those that no tree can meet.

    Raises:
        NoTreeExists: If no tree meets even the loosest limit. This is an `InputError`.
        InputError: If an argument is wrong.
    """
    if not algorithm_named(of_type("algorithm", algorithm, str, "a name")).takes_start:
        raise InputError(f"{algorithm} cannot start from the last tree; sweep with anneal or exact")
    if options.get("certificate") is not None:
        raise InputError("a certificate holds for one limit, so give it to solve and not to sweep")
    arguments = {"k": k, "roots": roots, "hops": hops, "max_degree": max_degree}
    arguments |= {name: options.pop(name) for name in RULE_NAMES if name in options}
    ranges = ranges_of(arguments)
    firsts = {name: values[0] for name, values in ranges.items()}
    instance, limits, rules = checked_arguments(instance, **(arguments | firsts))
    name = swept_name(ranges)
    values = steps_of(name, ranges[name], instance.n, len(limits.roots))
    return _sweep(instance, limits, rules, name, values, options | {"algorithm": algorithm})


def _sweep(
    instance: Instance,
    limits: Limits,
    rules: Rules,
    name: str,
    values: Iterable[Any],
    options: dict[str, Any],
) -> Sweep:
    results, floors, refusals, tree = list[Result](), [], {}, None
    for value in values:
        limits, rules = changed(limits, rules, name, value)
        try:
            request = Request(instance, limits, rules)
            # Refused here, a step costs no search for remedies.
            check_feasible(request.network, request.network_limits)
            if tree is not None:
                options["start"] = start_from(tree, request)
            roots = [instance.labels[root] for root in limits.roots]
            step: dict[str, Any] = vars(limits) | vars(rules) | {"roots": roots}
            results.append(result := solve(instance, **step, **options))
        except NoTreeExists as refusal:
            refusals[value] = refusal
            continue
        floor = lightest_forest(request.network, request.network_limits, Monitor())
        assert floor is not None
        floors.append(floor.weight)
        tree = result.best.tree or tree
        is_lightest = tree is not None and tree.weight <= floor.weight * SAME_WEIGHT
        if result.interrupted or (is_lightest and name not in RULE_NAMES and not request.dropped):
            break
    if not results:
        raise refusals[max(refusals)]
    first = value_of(results[0].limits, results[0].rules, name)
    notes = _left_out(name, refusals, first)
    return Sweep(tuple(results), floors[-1], notes, name, tuple(floors))


def _left_out(name: str, refusals: Mapping[float, NoTreeExists], first: float) -> tuple[str, ...]:
    """Explain the refusals below the `first` solved value in one note, and others singly."""
    below = [value for value in refusals if value < first]
    notes = [
        f"{name} = {last:.12g} and below are left out: {refusals[last]}" for last in below[-1:]
    ]
    others = (value for value in refusals if value >= first)
    return (*notes, *(f"{name} = {each:.12g} is left out: {refusals[each]}" for each in others))
