"""What each hop costs: one instance solved under a rising limit."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, overload

from bdmst.algorithms import DEFAULT_ALGORITHM, algorithm_named
from bdmst.api.solve import solve
from bdmst.arguments import whole_number
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.problem.feasibility import NoTreeExists
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.result import Result

# Tied weights can add up differently in their last bits.
SAME_WEIGHT = 1 + 1e-12


@dataclass(frozen=True)
class Sweep(Sequence[Result]):
    """A `Result` for each limit that was solved, the tightest first."""

    results: tuple[Result, ...]
    floor: float
    """The weight of the MST, or with several roots of the lightest forest that parts them."""
    notes: tuple[str, ...] = ()
    """Which limits have no tree, and why."""

    @property
    def swept(self) -> str:
        """The limit that rises: k or hops."""
        return "hops" if self.results[0].limits.roots else "k"

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the sweep."""
        return self.results[-1].interrupted

    def rows(self) -> list[dict[str, Any]]:
        """The table, with a row for each limit. `pandas.DataFrame` takes it as it is."""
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

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw weight against the limit, as .png, .svg or .pdf."""
        from bdmst.formats.writing.curve import plot_curve

        first = self.results[0]
        plot_curve(first.instance, first.limits, self.rows(), Path(path))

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
    """Solve for each of several `k`, or `hops` from `roots`, such as `range(4, 21)`.

    Each step starts from the last one's tree, so the weight never rises. The sweep ends early at
    the MST's weight or on Ctrl-C, and leaves out limits that no tree can meet. All other arguments
    are those of `solve`; a time limit is for each step.
    """
    if not isinstance(instance, Instance):
        instance = load(instance, disconnected=roots is not None)
    if not algorithm_named(algorithm).takes_start:
        raise InputError(f"{algorithm} cannot start from the last tree; sweep with anneal or exact")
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
    """Up to the first that every tree meets."""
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
