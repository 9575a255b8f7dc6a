"""The plan of a study: the grids of jobs that a checked configuration asks for."""

import json
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from bdmst.algorithms import algorithm_named
from bdmst.encoding.catalogue import ALGORITHM_PREFIX, encoding_class, encoding_names
from bdmst.errors import InputError
from bdmst.problem import estein
from bdmst.study.best_known import packaged
from bdmst.study.planning.entries import Entry, entries_of
from bdmst.study.planning.jobs import LIMIT_OPTIONS, Job, Source
from bdmst.study.published import table2_bounds

FIGURE9_INSTANCE = 3
PAPER_ALGORITHMS = ("eanr", "eanp")
# The paper makes separate claims for the bounds below this and for the rest.
TIGHT_BELOW = 15
# The grid for another interpretation of the EA has this before the interpretation's name.
INTERPRETATION_PREFIX = "reading-"
# A reference does not follow the study's seed, so that a new seed does not compute it again.
REFERENCE_SEED = 0
# The remaining grids repeat jobs of the main one, so their instances and bounds need no check.
CHECKED_GRIDS = ("main", "rivals", "encodings", "records")


class Plan:
    """The grids of jobs of one configuration, each built when it is first asked for.

    main            Every instance, bound and algorithm of the configuration
    references      One run of `exact` for each of its problems that has no best known tree
    rivals          The rows of the paper's Table 2, with every rival algorithm
    encodings       The same rows, with the paper's EA on every encoding
    records         The same rows and the points of Figure 9, with the default solver
    verdicts        The main grid's jobs of the paper's EA, with their own count of runs and seed
    reading-NAME    The verdicts' jobs with tight bounds, under another interpretation of the EA
    """

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = config
        self.sources = list(dict.fromkeys(map(Source.of, config["instances"])))
        self._grids: dict[str, dict[str, Job]] = {}

    @cached_property
    def rows(self) -> list[tuple[Source, int]]:
        """Each instance with each of its bounds, which are the study's unless it has its own."""
        rows = []
        for entry in self.config["instances"]:
            own = entry.get("bounds") if isinstance(entry, Mapping) else None
            rows += [(Source.of(entry), k) for k in own or self.config["bounds"]]
        return list(dict.fromkeys(rows))

    @cached_property
    def entries(self) -> list[Entry]:
        """The algorithms of the main grid."""
        return entries_of(self.config)

    def grids(self) -> list[str]:
        """Return the names of all grids."""
        interpretations = self.config["verdicts"]["readings"]
        return [
            *CHECKED_GRIDS,
            "references",
            "verdicts",
            *(INTERPRETATION_PREFIX + name for name in interpretations),
        ]

    def jobs(self, grid: str) -> dict[str, Job]:
        """Return the jobs of a grid, by their labels."""
        if grid not in self._grids:
            make = {
                "main": self._main_jobs,
                "references": self._reference_jobs,
                "rivals": self._rival_jobs,
                "encodings": self._encoding_jobs,
                "records": self._best_tree_jobs,
                "verdicts": self._verdict_jobs,
            }.get(grid, lambda: self._interpretation_jobs(grid))
            self._grids[grid] = {job.label: job for job in make()}
        return self._grids[grid]

    @property
    def new_seed(self) -> int:
        """The seed of the verdicts, which must not rest on the data that shaped their tests."""
        return int(self.config["seed"]) + 1

    def encodings(self) -> list[str]:
        """Return the names of the encodings that the target `encodings` compares."""
        names = self.config["encodings"]["names"]
        return encoding_names() if names == "all" else list(names)

    def other_problems(self) -> dict[str, Any]:
        """Return the settings for the encodings' experiment on other problems."""
        settings = self.config["encodings"]
        return {
            "names": self.encodings(),
            "instances": settings["runs"] * settings["sampling"]["instances"],
            "evaluations_per_node": settings["evaluations_per_node"],
        }

    def settings_json(self, grid: str) -> str:
        """Return as JSON the settings from which another process can plan a grid again.

        The other settings are left out, so that changing one does not make Snakemake rerun the rule
        that takes this as a parameter.
        """
        own = {
            "main": ["bounds", "algorithms", "runs", "time_limit"],
            "references": ["bounds", "algorithms", "runs", "time_limit", "compare"],
            "rivals": ["rivals"],
            "encodings": ["encodings"],
            "records": ["bounds", "records"],
        }.get(grid, ["bounds", "algorithms", "time_limit", "verdicts"])
        keys = ("instances", "seed", "parameters", *own)
        return json.dumps({key: self.config[key] for key in keys})

    def record_paths(self) -> list[Path]:
        """Return the path of every job's record in every grid, and of every lower bound's."""
        records = [job.record_path for grid in self.grids() for job in self.jobs(grid).values()]
        return records + [job.proof_path for job in self.jobs("records").values()]

    def check(self) -> None:
        """Raise `InputError` now for a setting or an instance that would fail a job later."""
        for name, settings in self.config["parameters"].items():
            algorithm_named(name).configure(settings)
        for name in self.config["rivals"]["most_nodes"]:
            algorithm_named(name)
        for name, settings in self.config["verdicts"]["readings"].items():
            try:
                algorithm_named(PAPER_ALGORITHMS[0]).configure(settings)
            except InputError as error:
                raise InputError(f"verdicts.readings.{name}: {error}") from None
        for source in self.sources:
            source.rules()
        for entry in self.entries:
            entry.check()
            self._check_limits_reach(entry)
        if (folder := self.config["records"]["minizinc"]) and not Path(folder).is_dir():
            raise InputError(f"records.minizinc: {folder} is not a folder")
        for grid in CHECKED_GRIDS:
            for job in self.jobs(grid).values():
                job.check()

    def _check_limits_reach(self, entry: Entry) -> None:
        """Warn of the limits that an algorithm cannot be given, unless that is all of them."""
        name, external = entry.algorithm, entry.external
        refused = [source.name for source in self.sources if not entry.takes(source)]
        takes = "cannot be told a planner's rules" if external else "takes only k"
        if len(refused) == len(self.sources):
            others = "some" if external else "roots or a degree cap, or other rules"
            raise InputError(f"{name} {takes}, but every instance has {others}")
        for instance in refused:
            warnings.warn(f"{name} {takes}, so it is not run on {instance}", stacklevel=1)
        if external and external.command:
            given = {
                limit for source in filter(entry.takes, self.sources) for limit in source.entry
            }
            for limit in sorted(given.intersection(LIMIT_OPTIONS) - external.placeholders()):
                warnings.warn(
                    f"the command of {name} has no {{{limit}}}, which its trees must keep to",
                    stacklevel=1,
                )

    def counts_hops(self, name: str) -> bool:
        """Return whether the named instance has roots or gateways, so that bounds count hops."""
        return any(source.name == name and source.counts_hops for source in self.sources)

    def figure_groups(self) -> dict[str, list[str]]:
        """Return the names of the instances in each version of Figure 9, by its file's stem.

        Built-in instances with the same number share a figure, and the paper's, which shows number
        3, is "figure9". Each file of the user's has a figure of its own.
        """
        groups: dict[str, list[str]] = {}
        for source in filter(self._has_jobs, self.sources):
            if built_in := estein.parse_name(source.name):
                suffix = "" if built_in[1] == FIGURE9_INSTANCE else f"-instance{built_in[1]}"
            else:
                suffix = f"-{source.slug}"
            groups.setdefault(f"figure9{suffix}", []).append(source.name)
        return groups

    def _has_jobs(self, source: Source) -> bool:
        return any(entry.takes(source) for entry in self.entries)

    def _job(self, grid: str, source: Source, k: int, name: str, runs: int, **rest: Any) -> Job:
        parameters = self.config["parameters"].get(name, {})
        return Job(grid, source, k, name, runs, self.config["seed"], parameters, **rest)

    def _main_jobs(self) -> Iterator[Job]:
        return self._product_jobs("main", self.entries, self.config["runs"])

    def _reference_jobs(self) -> Iterator[Job]:
        seconds, covered = self.config["compare"]["reference_seconds"], set(packaged())
        for source, k in self.rows if seconds else ():
            job = Job("references", source, k, "exact", 1, REFERENCE_SEED, time_limit=seconds)
            if job.problem not in covered and self._has_jobs(source):
                covered.add(job.problem)
                yield job

    def _verdict_jobs(self) -> Iterator[Job]:
        return self._repeated_jobs("verdicts", self.config["verdicts"]["runs"])

    def _interpretation_jobs(self, grid: str) -> Iterator[Job]:
        settings = self.config["verdicts"]
        changes = settings["readings"][grid.removeprefix(INTERPRETATION_PREFIX)]
        for job in self._repeated_jobs(grid, settings["reading_runs"]):
            if job.k < TIGHT_BELOW:
                yield replace(job, parameters={**job.parameters, **changes})

    def _repeated_jobs(self, grid: str, runs: int) -> Iterator[Job]:
        """Return the main grid's jobs of the paper's EA, from the new seed."""
        entries = [entry for entry in self.entries if entry.algorithm in PAPER_ALGORITHMS]
        return (replace(job, seed=self.new_seed) for job in self._product_jobs(grid, entries, runs))

    def _product_jobs(self, grid: str, entries: list[Entry], runs: int) -> Iterator[Job]:
        for (source, k), entry in product(self.rows, entries):
            if entry.takes(source):
                yield Job(grid, source, k, runs=runs, seed=self.config["seed"], **vars(entry))

    def _table2_rows(self) -> Iterator[tuple[Source, int, int]]:
        """Yield the source, n and k of each configured instance that is in Table 2."""
        for source in self.sources:
            if source.name in table2_bounds():
                yield source, source.load().n, table2_bounds()[source.name]

    def _rival_jobs(self) -> Iterator[Job]:
        settings = self.config["rivals"]
        for source, n, k in self._table2_rows():
            runs = settings["runs" if n <= 250 else "runs_above_250_nodes"]
            for name in settings["algorithms"]:
                if n <= settings["most_nodes"].get(name, n):
                    yield self._job("rivals", source, k, name, runs)

    def _encoding_jobs(self) -> Iterator[Job]:
        """Yield a job for each encoding and row, and one of `anneal` to measure them against."""
        settings = self.config["encodings"]
        limits = {name: encoding_class(name).max_nodes for name in self.encodings()}
        for source, n, k in self._table2_rows():
            runs = settings["runs" if n <= 100 else "runs_above_100_nodes"]
            budget = {"evaluations": settings["evaluations_per_node"] * n}
            yield self._job("encodings", source, k, "anneal", runs)
            for name in (name for name, limit in limits.items() if n <= limit):
                job = self._job("encodings", source, k, ALGORITHM_PREFIX + name, runs)
                yield replace(job, parameters={**job.parameters, **budget})

    def bound_settings(self, label: str) -> dict[str, Any]:
        """Return the settings on which the lower bound for a job of the grid `records` depends."""
        job, settings = self.jobs("records")[label], self.config["records"]
        own = {key: settings[key] for key in ("bound_seconds", "prove_up_to_nodes", "memory_limit")}
        if (job.source, job.k) not in {(source, k) for source, _, k in self._table2_rows()}:
            own["bound_seconds"] = min(own["bound_seconds"], settings["curve_bound_seconds"])
        return own

    def _best_tree_jobs(self) -> Iterator[Job]:
        """Yield one timed run of `anneal` for each point of Figure 9 and each row of Table 2."""
        settings = self.config["records"]
        shares = {
            (source, k): settings["curve_share"]
            for source, k in self.rows
            if (built_in := estein.parse_name(source.name)) and built_in[1] == FIGURE9_INSTANCE
        } | {(source, k): 1 for source, _, k in self._table2_rows()}
        for (source, k), share in shares.items():
            limit = share * min(settings["seconds"], settings["seconds_per_node"] * source.load().n)
            yield self._job(
                "records", source, k, "anneal", 1, threads=settings["threads"], time_limit=limit
            )
