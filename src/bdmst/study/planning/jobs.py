"""What the study computes: grids of jobs, each one instance, bound and algorithm."""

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
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Source:
    """An entry of `instances`: a built-in name, or a file and the options to read it with."""

    path: str
    options: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def of(cls, entry: str | Mapping[str, Any]) -> Self:
        options = {"path": entry} if isinstance(entry, str) else dict(entry)
        path = options.pop("path")
        if built_in := estein.parse_name(path):
            path = "estein{}-{}".format(*built_in)
        return cls(path, tuple(sorted(options.items())))

    @property
    def entry(self) -> dict[str, Any]:
        return {"path": self.path, **dict(self.options)}

    @property
    def name(self) -> str:
        """As shown in tables."""
        options = ", ".join(f"{option} {value}" for option, value in self.options)
        return f"{self.path} ({options})" if options else self.path

    @cached_property
    def slug(self) -> str:
        """As used in paths: unique, and safe whatever the file is called."""
        if estein.parse_name(self.name):
            return self.name
        stem = re.sub(r"[^A-Za-z0-9]+", "-", Path(self.path).stem).strip("-")[:40]
        return f"{stem or 'file'}-{digest(self.entry)[:8]}"

    def load(self) -> Instance:
        return _load(self)


@cache
def _load(source: Source) -> Instance:
    return load(source.path, **dict(source.options))


@dataclass(frozen=True)
class Job:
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
        values = json.loads(text)
        return cls(**values | {"source": Source.of(values["source"])})

    def to_json(self) -> str:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return json.dumps(values | {"source": self.source.entry})

    def search(self) -> Search:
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
        """All that determines a run but its number. Work is reused only if this is unchanged."""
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
        return f"{self.source.slug}/k{self.k}/{self.algorithm}"

    @property
    def record_path(self) -> Path:
        return RESULTS / "jobs" / self.grid / f"{self.label}.json"

    @property
    def proof_path(self) -> Path:
        return RESULTS / "proofs" / f"{self.label}.json"

    @cached_property
    def saved_folder(self) -> Path:
        """Neither an output nor a log of the workflow, so that it outlives a failed job."""
        return RESULTS / "saved" / self.label / digest(self.identity())
