"""A launch: one start of Python on some ranks, which computes the runs of some computations."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from math import ceil, inf
from pathlib import Path
from typing import NamedTuple, Self

from bdmst.errors import InputError
from bdmst.formats.writing.atomic import write_atomically
from bdmst.study.planning.computations import Computation
from bdmst.study.planning.grids import computations_of
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.resources import Cost, limit_minutes

PROGRESS_LINE = re.compile(r"^([0-9]+) runs done, ([0-9.]+)% of the work$", re.MULTILINE)


class Work(NamedTuple):
    """A computation, the number of runs that it lacks, and the cost of each."""

    computation: Computation
    runs: int
    cost: Cost

    @property
    def seconds(self) -> float:
        """The expected seconds for all of those runs."""
        return self.runs * self.cost.seconds


class Request(NamedTuple):
    """The time limit and the memory for each core that a submission asks for."""

    minutes: int
    megabytes: int


@dataclass(frozen=True)
class Launch:
    """What a launch computes, and what it needs for that.

    Attributes:
        name: A name that no other launch of the study has.
        labels: The labels of its computations by their grid.
        ranks: The number of processes.
        threads: The cores for each rank.
        runs: The number of runs that were missing when it was planned.
        seconds: Their expected time on one rank.
        minutes: The time to allow for it.
        most_minutes: The longest time limit that the cluster grants, which may be infinite.
        megabytes: The memory to request for each core.
    """

    name: str
    labels: Mapping[str, Sequence[str]]
    ranks: int
    threads: int
    runs: int
    seconds: float
    minutes: int
    megabytes: int
    most_minutes: float

    @classmethod
    def of(cls, name: str, work: Sequence[Work], ranks: int, most_minutes: float = inf) -> Self:
        """Return the launch for this work, all of which has the same number of threads."""
        labels: dict[str, list[str]] = {}
        for computation, _, _ in work:
            labels.setdefault(computation.grid, []).append(computation.label)
        threads = work[0].computation.threads
        total = sum(each.runs * each.cost.most_seconds for each in work)
        longest = max(each.cost.most_seconds for each in work)
        for computation, runs, _ in work:
            if runs and (limit := computation.entry.time_limit or 0) >= 60 * most_minutes:
                raise InputError(
                    f"a run of {computation.entry.name} may take {limit:g} s, but the partition "
                    f"ends each job after {most_minutes:g} min; lower its time_limit"
                )
        return cls(
            name,
            labels,
            ranks,
            threads,
            runs=sum(each.runs for each in work),
            seconds=sum(each.seconds for each in work),
            # Graham's bound for list scheduling: each rank takes the next run once it is free.
            minutes=limit_minutes((total + (ranks - 1) * longest) / ranks),
            megabytes=ceil(max(each.cost.megabytes for each in work) / threads),
            most_minutes=most_minutes,
        )

    @classmethod
    def read(cls, name: str) -> Self:
        """Return the launch that `write` stored under this name."""
        return cls(**json.loads(_listing(name).read_bytes()))

    def write(self) -> None:
        """Store the launch for its ranks. They cannot plan it again, as runs are being saved."""
        write_atomically(_listing(self.name), json.dumps(asdict(self), indent=1) + "\n")

    @property
    def continuations(self) -> int:
        """How often the launch may be ended by the partition's limit, and must then go on."""
        return max(0, ceil(self.minutes / self.most_minutes) - 1)

    def request(self, attempt: int) -> Request:
        """Return what to ask of Slurm. Each retry that is no continuation doubles it."""
        factor = 2 ** max(0, attempt - 1 - self.continuations)
        return Request(int(min(factor * self.minutes, self.most_minutes)), factor * self.megabytes)

    def computations(self, plan: Plan) -> list[Computation]:
        """Return the launch's computations."""
        found = []
        for grid, labels in self.labels.items():
            by_label = {each.label: each for each in computations_of(plan, grid)}
            found += [by_label[label] for label in labels]
        return found


def _listing(name: str) -> Path:
    return Path("logs", "batches", f"{name}.json")


def progress_line(runs: int, share: float) -> str:
    """Return the line by which a launch's log shows its progress. PROGRESS_LINE matches it."""
    return f"{runs} runs done, {100 * share:.2f}% of the work"
