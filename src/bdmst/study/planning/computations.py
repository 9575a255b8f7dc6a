"""The units of a study's work, each a number of seeded runs that are stored in one record."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from bdmst import seeded_runs
from bdmst.errors import InputError
from bdmst.problem.feasibility import check_feasible
from bdmst.problem.limits import Limits
from bdmst.problem.request import Request
from bdmst.study.best_known import Problem
from bdmst.study.external.instance_files import chosen_format
from bdmst.study.planning.entries import Entry
from bdmst.study.planning.names import RESULTS, digest, slug
from bdmst.study.planning.sources import Source

SAFE_NAME = re.compile(r"[a-z0-9][a-z0-9-]{0,99}")


@dataclass(frozen=True, kw_only=True)
class Computation(ABC):
    """Runs that are numbered from 1 to `runs`, and that any rank can compute on `threads` cores."""

    grid: str
    entry: Entry
    runs: int
    threads: int = 1

    @property
    @abstractmethod
    def label(self) -> str:
        """The computation's name within its grid, which is safe as a relative path."""

    @property
    @abstractmethod
    def identity(self) -> dict[str, Any]:
        """All that determines a run except its number.

        It leaves out the grid and the number of runs, so that computations which differ only in
        those share their saved runs.
        """

    @property
    @abstractmethod
    def record_path(self) -> Path:
        """The file that holds all of the runs once they are finished."""

    @property
    def description(self) -> dict[str, Any]:
        """The further fields by which a record tells its reader what it holds."""
        return {}

    @cached_property
    def key(self) -> str:
        """The name under which the runs are saved, and are reused for as long as it stays."""
        return f"{self.label}/{digest(self.identity)}"


@dataclass(frozen=True, kw_only=True)
class Search(Computation):
    """The runs of one algorithm on one instance with one bound.

    `k` bounds the diameter, or the hops if the source `counts_hops`. Each run's own seed derives
    from `seed` and the run's number.
    """

    source: Source
    k: int
    seed: int

    @cached_property
    def label(self) -> str:
        """The instance, bound and algorithm, as in "estein50-1/k5/eanr"."""
        name = self.entry.name
        safe = name if SAFE_NAME.fullmatch(name) else slug(name, name)
        return f"{self.source.slug}/k{self.k}/{safe}"

    @property
    def identity(self) -> dict[str, Any]:
        """The instance's content, the limits, the algorithm with its settings, and the seed."""
        content, entry = self.source.content, self.entry
        # Keys that do not apply are left out, so that runs saved before they existed still count.
        optional = {
            "roots": content.roots,
            "max_degree": self.source.entry.get("max_degree"),
            "rules": content.rules,
            "variant_of": entry.variant_of,
            "external": entry.external and asdict(entry.external),
        }
        return {
            "fingerprint": content.fingerprint,
            "k": self.k,
            "algorithm": entry.name,
            "algorithm_version": entry.version,
            "parameters": entry.all_parameters,
            "seed": self.seed,
            "threads": self.threads,
            "time_limit": entry.time_limit,
            **{name: value for name, value in optional.items() if value},
        }

    @property
    def record_path(self) -> Path:
        """A file in results/jobs/."""
        return RESULTS / f"jobs/{self.grid}/{self.label}.json"

    @property
    def description(self) -> dict[str, Any]:
        """The instance's name and size."""
        return {"instance": self.source.name, "n": self.source.content.n}

    @property
    def limits(self) -> Limits:
        """The limits that the trees must keep to."""
        return self.source.limits(self.k)

    @property
    def problem(self) -> Problem:
        """The instance's content, limits and rules, which searches with the same optimum share."""
        content = self.source.content
        limits = replace(self.limits, roots=tuple(sorted(content.roots)))
        return Problem(content.fingerprint, limits, content.rules)

    def request(self) -> Request:
        """Return the instance with the limits and the rules."""
        return self.source.request(self.k)

    def seeded(self) -> seeded_runs.Search:
        """Return what computes the runs of a built-in algorithm."""
        entry = self.entry
        return seeded_runs.Search(
            self.request(),
            entry.built_in,
            self.seed,
            parameters=entry.parameters,
            threads=self.threads,
        )

    def check(self) -> None:
        """Raise `InputError` if no tree meets the limits, or the algorithm cannot take them."""
        limits = self.limits  # this reads the instance, whose own errors name its file
        try:
            if (external := self.entry.external) is None:
                self.seeded()
                return
            check_feasible(instance := self.request().instance, limits)
            if external.command:
                chosen_format(instance, external.instance_format)
        except InputError as error:
            raise InputError(f"{self.source.name}: {error}") from None


@dataclass(frozen=True, kw_only=True)
class Proof(Computation):
    """One run that seeks a lower bound for the tree of a finished search, and checks it.

    `settings` has the `bound_seconds`, `prove_up_to_nodes` and `memory_limit` of the run.
    """

    search: Search
    settings: Mapping[str, Any]

    @property
    def label(self) -> str:
        """That of the search."""
        return self.search.label

    @property
    def identity(self) -> dict[str, Any]:
        """That of the search, and the settings."""
        return self.search.identity | {"bound_settings": dict(self.settings)}

    @property
    def record_path(self) -> Path:
        """A file in results/proofs/."""
        return RESULTS / f"proofs/{self.label}.json"

    @property
    def description(self) -> dict[str, Any]:
        """That of the search."""
        return self.search.description


@dataclass(frozen=True, kw_only=True)
class Sample(Computation):
    """Measurements on random instances with `n` nodes, of which each run draws one.

    The grid is named after the CSV file in results/ that collects them. The entry is the paper's
    EA with the encoding that they measure, whose version and files count.

    Attributes:
        function: The path within `bdmst.study` of the function that returns a run's rows. It takes
            `n`, the run's `number`, and the `arguments`.
        nodes_handled: About how many nodes a run draws, mutates or decodes, which gives its cost.
    """

    n: int
    function: str
    arguments: Mapping[str, Any]
    nodes_handled: int

    @property
    def label(self) -> str:
        """The grid and the size, as in "bias/walks/n100"."""
        return f"{self.grid}/n{self.n}"

    @property
    def identity(self) -> dict[str, Any]:
        """The arguments and the version. The label stands for the function and the size."""
        return {"arguments": dict(self.arguments), "version": self.entry.version}

    @property
    def record_path(self) -> Path:
        """A file in results/samples/."""
        return RESULTS / f"samples/{self.label}.json"
