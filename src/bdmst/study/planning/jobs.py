"""A job of the study, the instance that it runs on, and the paths at which its runs are stored."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Self

from bdmst.algorithms import algorithm_named
from bdmst.api.given_rules import may_be_disconnected, rules_of
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.problem import estein
from bdmst.problem.feasibility import check_feasible
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.request import Request
from bdmst.problem.rules import RULE_NAMES, Rules
from bdmst.seeded_runs import Search
from bdmst.study.best_known import Problem
from bdmst.study.external.definition import External
from bdmst.study.external.instance_files import chosen_format

RESULTS = Path("results")
# These keys of an entry of `instances` limit its trees. The others say how to read it.
LIMIT_OPTIONS = ("roots", "max_degree", *RULE_NAMES)


def digest(value: object) -> str:
    """Return a stable hash of 16 hexadecimal digits for a value that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def _slug(text: str, distinction: object) -> str:
    """Return a short, safe file name that recalls `text`, and differs if `distinction` does."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:40]
    return f"{stem or 'file'}-{digest(distinction)[:8]}"


@dataclass(frozen=True)
class Source:
    """An entry of the setting `instances`: a built-in name or a file, with any options.

    The options are those of `load`, and the LIMIT_OPTIONS. The entry's own `bounds` are not
    among them: they choose which jobs there are, and must not rename a job or its saved runs.
    """

    path: str
    options: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def of(cls, entry: str | Mapping[str, Any]) -> Self:
        """Return the source for an entry, with a built-in name in its standard spelling."""
        options = {"path": entry} if isinstance(entry, str) else dict(entry)
        path = options.pop("path")
        options.pop("bounds", None)
        if built_in := estein.parse_name(path):
            path = "estein{}-{}".format(*built_in)
        return cls(path, tuple(sorted(options.items())))

    def __hash__(self) -> int:
        return hash(self.name)  # an option may be a list or a mapping

    @property
    def entry(self) -> dict[str, Any]:
        """The source as a mapping, which `of` accepts and JSON can hold."""
        return {"path": self.path, **dict(self.options)}

    @property
    def name(self) -> str:
        """The name that tables show for the instance: its path and any options."""
        options = ", ".join(f"{option} {_as_text(value)}" for option, value in self.options)
        return f"{self.path} ({options})" if options else self.path

    @cached_property
    def slug(self) -> str:
        """A name for the instance in paths, unique and safe whatever its file is called."""
        if estein.parse_name(self.name):
            return self.name
        return _slug(Path(self.path).stem, self.entry)

    def load(self) -> Instance:
        """Return the instance. Each process loads it only once."""
        return _load(self)

    @property
    def counts_hops(self) -> bool:
        """Whether the study's bounds count hops from roots or gateways, and not the diameter."""
        return "roots" in self.entry or "gateways" in self.entry

    @property
    def has_rules(self) -> bool:
        """Whether the entry gives any of a planner's rules."""
        return any(self.entry.get(name) for name in RULE_NAMES)

    def rules(self) -> Rules:
        """Return the entry's rules. Each process reads their tables only once."""
        return _rules(self)

    def limits(self, bound: int) -> Limits:
        """Return the limits for one of the study's bounds."""
        instance, entry = self.load(), self.entry
        k, hops = (None, bound) if self.counts_hops else (bound, None)
        given = k, entry.get("roots"), hops, entry.get("max_degree"), "gateways" in entry
        return Limits.of(instance, *given).clipped(instance.n)


def _as_text(option: object) -> str:
    if isinstance(option, Mapping):
        return " ".join(f"{key}={value}" for key, value in option.items())
    return " ".join(map(str, option)) if isinstance(option, list) else str(option)


@cache
def _load(source: Source) -> Instance:
    options = {name: value for name, value in source.options if name not in LIMIT_OPTIONS}
    disconnected = may_be_disconnected(source.entry.get("roots"), source.entry)
    return load(source.path, **options, disconnected=disconnected)


@cache
def _rules(source: Source) -> Rules:
    given = {name: value for name, value in source.options if name in RULE_NAMES}
    return rules_of(source.load(), **given)


@dataclass(frozen=True)
class Job:
    """The seeded runs of one algorithm on one instance with one bound.

    `k` bounds the diameter, or the hops if the source `counts_hops`. `algorithm` is the name that
    tables show. That is a built-in algorithm's, unless `variant_of` names one or the job is
    `external`. `runs` is their number, and each run's own seed derives from `seed` and the run's
    number. `threads` and `time_limit`, in seconds, apply to each run.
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
    variant_of: str | None = None
    external: External | None = None

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Return the job that `to_json` wrote."""
        values = json.loads(text)
        if "external" in values:
            values["external"] = External(**values["external"])
        return cls(**values | {"source": Source.of(values["source"])})

    def to_json(self) -> str:
        """Return the job as one line of JSON, in which form it reaches other processes."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        del values["variant_of"], values["external"]
        return json.dumps(values | {"source": self.source.entry} | self._definition())

    @cached_property
    def limits(self) -> Limits:
        """The limits that the job's trees must keep to."""
        return self.source.limits(self.k)

    @cached_property
    def request(self) -> Request:
        """The instance with the limits and the rules."""
        return Request(self.source.load(), self.limits, self.source.rules())

    @property
    def problem(self) -> Problem:
        """The instance's content, limits and rules, which jobs with the same optimum share."""
        roots = tuple(sorted(self.limits.roots))
        return Problem(
            self.source.load().fingerprint, replace(self.limits, roots=roots), self.source.rules()
        )

    @property
    def built_in(self) -> str:
        """The name of the built-in algorithm that computes the runs, unless the job is external."""
        return self.variant_of or self.algorithm

    def check(self) -> None:
        """Raise `InputError` if no tree meets the limits, or the algorithm cannot take them."""
        try:
            if self.external is None:
                self.search()
                return
            check_feasible(self.source.load(), self.limits)
            if self.external.command:
                chosen_format(self.source.load(), self.external.instance_format)
        except InputError as error:
            raise InputError(f"{self.source.name}: {error}") from None

    def search(self) -> Search:
        """Return the search that computes the runs of a job that is not external."""
        # NumPy imports this on first use, which would take from the time of a process's first run.
        import numpy.ma  # noqa: F401

        return Search(
            self.request,
            self.built_in,
            self.seed,
            parameters=self.parameters,
            threads=self.threads,
        )

    def identity(self) -> dict[str, Any]:
        """Return all that determines a run except its number.

        Saved runs are reused only while this is unchanged. It leaves out the grid and the number of
        runs, so that jobs which differ only in those share their saved runs.
        """
        version, parameters = None, dict(self.parameters)
        if self.external is None:
            algorithm = algorithm_named(self.built_in)
            version, parameters = algorithm.version, asdict(algorithm.configure(parameters))
        # Keys that do not apply are left out, so that runs saved before they existed still count.
        limits = {"roots": list(self.limits.roots), "max_degree": self.limits.max_degree}
        rules = self.source.rules().given()
        return {
            "fingerprint": self.source.load().fingerprint,
            "k": self.k,
            "algorithm": self.algorithm,
            "algorithm_version": version,
            "parameters": parameters,
            "seed": self.seed,
            "threads": self.threads,
            "time_limit": self.time_limit,
            **{name: value for name, value in limits.items() if value},
            **({"rules": digest(rules)} if rules else {}),
            **self._definition(),
        }

    def _definition(self) -> dict[str, Any]:
        if self.external is not None:
            return {"external": asdict(self.external)}
        return {} if self.variant_of is None else {"variant_of": self.variant_of}

    @property
    def label(self) -> str:
        """The job's name within its grid, such as "estein50-1/k5/eanr"."""
        name = self.algorithm
        is_safe = re.fullmatch(r"[a-z0-9][a-z0-9-]{0,99}", name)
        return f"{self.source.slug}/k{self.k}/{name if is_safe else _slug(name, name)}"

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
