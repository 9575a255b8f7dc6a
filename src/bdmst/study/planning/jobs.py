"""A job of the study, the instance that it runs on, and the paths at which its runs are stored."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Self

from bdmst.algorithms import algorithm_named
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.problem import estein
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.seeded_runs import Search

RESULTS = Path("results")


def digest(value: object) -> str:
    """Return a stable hash of 16 hexadecimal digits for a value that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Source:
    """An entry of the setting `instances`: a built-in name, or a file with options for `load`."""

    path: str
    options: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def of(cls, entry: str | Mapping[str, Any]) -> Self:
        """Return the source for an entry, with a built-in name in its standard spelling."""
        options = {"path": entry} if isinstance(entry, str) else dict(entry)
        path = options.pop("path")
        if built_in := estein.parse_name(path):
            path = "estein{}-{}".format(*built_in)
        return cls(path, tuple(sorted(options.items())))

    @property
    def entry(self) -> dict[str, Any]:
        """The source as a mapping, which `of` accepts and JSON can hold."""
        return {"path": self.path, **dict(self.options)}

    @property
    def name(self) -> str:
        """The name that tables show for the instance: its path and any options."""
        options = ", ".join(f"{option} {value}" for option, value in self.options)
        return f"{self.path} ({options})" if options else self.path

    @cached_property
    def slug(self) -> str:
        """A name for the instance in paths, unique and safe whatever its file is called."""
        if estein.parse_name(self.name):
            return self.name
        stem = re.sub(r"[^A-Za-z0-9]+", "-", Path(self.path).stem).strip("-")[:40]
        return f"{stem or 'file'}-{digest(self.entry)[:8]}"

    def load(self) -> Instance:
        """Return the instance. Each process loads it only once."""
        return _load(self)


@cache
def _load(source: Source) -> Instance:
    return load(source.path, **dict(source.options))


@dataclass(frozen=True)
class Job:
    """The seeded runs of one algorithm on one instance with one diameter bound k.

    `runs` is their number, and each run's own seed derives from `seed` and the run's number.
    `threads` and `time_limit`, in seconds, apply to each run.
    """

    grid: str
    source: Source
    k: int
    algorithm: str
    runs: int
    seed: int
    parameters: Mapping[str, Any] = field(default_factory=dict)
    threads: int = 1
    time_limit: float | None = None

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Return the job that `to_json` wrote."""
        values = json.loads(text)
        return cls(**values | {"source": Source.of(values["source"])})

    def to_json(self) -> str:
        """Return the job as one line of JSON, in which form it reaches other processes."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return json.dumps(values | {"source": self.source.entry})

    def search(self) -> Search:
        """Return the search that computes the job's runs, or raise `InputError` if none can."""
        try:
            return Search(
                self.source.load(),
                Limits(self.k),
                self.algorithm,
                self.seed,
                parameters=self.parameters,
                threads=self.threads,
            )
        except InputError as error:
            raise InputError(f"{self.source.name}: {error}") from None

    def identity(self) -> dict[str, Any]:
        """Return all that determines a run except its number.

        Saved runs are reused only while this is unchanged. It leaves out the grid and the number of
        runs, so that jobs which differ only in those share their saved runs.
        """
        algorithm = algorithm_named(self.algorithm)
        return {
            "fingerprint": self.source.load().fingerprint,
            "k": self.k,
            "algorithm": self.algorithm,
            "algorithm_version": algorithm.version,
            "parameters": asdict(algorithm.configure(self.parameters)),
            "seed": self.seed,
            "threads": self.threads,
            "time_limit": self.time_limit,
        }

    @property
    def label(self) -> str:
        """The job's name within its grid, such as "estein50-1/k5/eanr"."""
        return f"{self.source.slug}/k{self.k}/{self.algorithm}"

    @property
    def record_path(self) -> Path:
        """The file that holds all of the job's runs once it has finished."""
        return RESULTS / "jobs" / self.grid / f"{self.label}.json"

    @property
    def proof_path(self) -> Path:
        """The file that holds the job's lower bound. Only the grid `records` has one."""
        return RESULTS / "proofs" / f"{self.label}.json"

    @cached_property
    def saved_folder(self) -> Path:
        """The folder in which each run is saved as soon as it ends.

        It is neither an output nor a log of any rule, so Snakemake leaves it when a job fails.
        """
        return RESULTS / "saved" / self.label / digest(self.identity())
