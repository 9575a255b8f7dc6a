"""The reference of each problem: the lightest tree that is known, and whether it is optimal."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf, nan
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.trees import tree_as_csv
from bdmst.study.best_known import BestKnown, Problem, packaged
from bdmst.study.planning.computations import Search
from bdmst.study.planning.names import RESULTS
from bdmst.study.storing.records import read_runs, recorded_runs
from bdmst.study.storing.runs import stored_tree

PROVEN, BEST_KNOWN, CONTRADICTED, NO_TREE = (
    "proven optimum",
    "best known",
    "proof contradicted",
    "no tree known",
)
# Two trees of equal length may differ by this share in the rounding of their edges' weights.
SAME_WEIGHT = 1e-12
# A lower bound may be this share too high, as docs/bounds.md explains, unless weights are whole.
BOUND_ROUNDING = 1e-8
# No rule has this folder as an output, so a tree stays when the algorithm that found it is edited.
NEW_RECORDS = RESULTS / "new-records"


class Finding(NamedTuple):
    """A search, the weight of its lightest tree or else infinity, and its lower bound or else 0."""

    search: Search
    weight: float
    lower_bound: float


@dataclass(frozen=True)
class Reference:
    """What is known of one problem, once the compared runs are counted too.

    Attributes:
        search: Any search on the problem, which gives it a name.
        weight: That of the lightest tree, or infinity if there is none.
        lower_bound: The highest that was proven, or 0.
        earlier_weight: That of the lightest tree without the compared runs.
        finder: The search that found the lightest tree, or None if it comes with the package.
    """

    search: Search
    weight: float
    lower_bound: float
    earlier_weight: float
    finder: Search | None

    @property
    def status(self) -> str:
        """Whether the weight is proven optimal, only the best known, or below its lower bound."""
        if self.weight == inf:
            return NO_TREE
        are_whole = float(self.weight).is_integer() and float(self.lower_bound).is_integer()
        if self.weight < self.lower_bound * (1 if are_whole else 1 - BOUND_ROUNDING):
            return CONTRADICTED
        return PROVEN if self.weight <= self.lower_bound else BEST_KNOWN

    @property
    def is_news(self) -> bool:
        """Whether a compared run beat an earlier tree, or any tree lies below the lower bound."""
        is_record = self.weight < self.earlier_weight * (1 - SAME_WEIGHT) < inf
        return is_record or self.status == CONTRADICTED

    def columns(self) -> dict[str, float | str]:
        """Return the reference as cells of a table, with NaN for what is not known."""
        return {
            "reference": self.weight if self.weight < inf else nan,
            "reference_status": self.status,
            "lower_bound": self.lower_bound if self.lower_bound or not self.weight else nan,
        }

    def save_tree(self) -> Path | None:
        """Verify and write the finder's tree, and return its path. A packaged weight has none."""
        if (search := self.finder) is None:
            return None
        run = next(run for run in read_runs(search.record_path) if run["weight"] == self.weight)
        path = NEW_RECORDS / f"{search.source.slug}-k{search.k}-{self.weight:.12g}.csv"
        write_atomically(path, tree_as_csv(search.request().instance, stored_tree(search, run)))
        return path


def references_of(
    compared: Sequence[Search], summary: pd.DataFrame, exact: Sequence[Search]
) -> dict[Problem, Reference]:
    """Return the reference of each problem of the `compared` searches, which `summary` describes.

    `exact` holds the searches of one run that stand in for the weights that the package lacks.
    """
    earlier = _by_problem(
        Finding(search, inf if run["weight"] is None else run["weight"], run["lower_bound"] or 0)
        for search, [run] in recorded_runs(exact, bulky=False)
    )
    found = map(Finding, compared, summary["best"].fillna(inf), summary["highest_bound"].fillna(0))
    return {
        problem: _reference(own, earlier[problem], packaged().get(problem, BestKnown(inf, 0)))
        for problem, own in _by_problem(found).items()
    }


def _by_problem(findings: Iterable[Finding]) -> defaultdict[Problem, list[Finding]]:
    grouped = defaultdict(list)
    for finding in findings:
        grouped[finding.search.problem].append(finding)
    return grouped


def _reference(compared: list[Finding], exact: list[Finding], known: BestKnown) -> Reference:
    lightest = min([*exact, *compared], key=lambda finding: finding.weight)
    return Reference(
        search=compared[0].search,
        weight=min(known.weight, lightest.weight),
        lower_bound=max(known.lower_bound, *(each.lower_bound for each in (*exact, *compared))),
        earlier_weight=min([known.weight, *(each.weight for each in exact)]),
        finder=lightest.search if lightest.weight < known.weight else None,
    )
