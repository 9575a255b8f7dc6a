"""The reference of each problem: the lightest tree that is known, and whether it is optimal."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf, nan
from pathlib import Path
from typing import NamedTuple

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.trees import tree_as_csv
from bdmst.study.best_known import BestKnown, Problem, packaged
from bdmst.study.planning.jobs import RESULTS, Job
from bdmst.study.storing.records import StoredRun, stored_tree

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

RecordedJobs = Iterable[tuple[Job, Mapping[int, StoredRun]]]


class JobRun(NamedTuple):
    """A stored run with the job that it belongs to."""

    job: Job
    run: StoredRun


@dataclass(frozen=True)
class Reference:
    """What is known of one problem, once the compared runs are counted too.

    Attributes:
        job: Any job on the problem, which gives it a name.
        weight: That of the lightest tree, or infinity if there is none.
        lower_bound: The highest that was proven, or 0.
        earlier_weight: That of the lightest tree without the compared runs.
        finder: The run that found the lightest tree, or None if it comes with the package.
    """

    job: Job
    weight: float
    lower_bound: float
    earlier_weight: float
    finder: JobRun | None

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
        if self.finder is None:
            return None
        job, run = self.finder
        path = NEW_RECORDS / f"{job.source.slug}-k{job.k}-{self.weight:.12g}.csv"
        write_atomically(path, tree_as_csv(job.source.load(), stored_tree(job, run)))
        return path


def references_of(compared: RecordedJobs, exact: RecordedJobs) -> dict[Problem, Reference]:
    """Return the reference of each problem of the `compared` jobs.

    `exact` holds the jobs that stand in for the weights that the package lacks.
    """
    exact_runs = _by_problem(exact)
    return {
        problem: _reference(runs, exact_runs[problem], packaged().get(problem, BestKnown(inf, 0)))
        for problem, runs in _by_problem(compared).items()
    }


def _by_problem(jobs: RecordedJobs) -> defaultdict[Problem, list[JobRun]]:
    found: defaultdict[Problem, list[JobRun]] = defaultdict(list)
    for job, runs in jobs:
        found[job.problem] += [JobRun(job, run) for run in runs.values()]
    return found


def _reference(compared: list[JobRun], exact: list[JobRun], known: BestKnown) -> Reference:
    runs = [*exact, *compared]
    lightest = min(runs, key=_weight)
    return Reference(
        job=compared[0].job,
        weight=min(known.weight, _weight(lightest)),
        lower_bound=max(known.lower_bound, *(run["lower_bound"] or 0 for _, run in runs)),
        earlier_weight=min([known.weight, *map(_weight, exact)]),
        finder=lightest if _weight(lightest) < known.weight else None,
    )


def _weight(each: JobRun) -> float:
    return inf if each.run["weight"] is None else float(each.run["weight"])
