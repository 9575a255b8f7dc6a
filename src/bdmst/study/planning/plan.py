"""From a checked configuration to the jobs of each target. The Snakefile imports this."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from bdmst.algorithms import algorithm_named
from bdmst.encoding.catalogue import ALGORITHM_PREFIX, encoding_class, encoding_names
from bdmst.errors import InputError
from bdmst.problem import estein
from bdmst.study.planning.jobs import Job, Source
from bdmst.study.published import table2_bounds

FIGURE9_INSTANCE = 3
PAPER_ALGORITHMS = ("eanr", "eanp")
TIGHT_BELOW = 15
# The grid of one of the other readings of the EA has this before the reading's name.
INTERPRETATION_PREFIX = "reading-"
# The other grids repeat jobs of the main one.
CHECKED_GRIDS = ("main", "rivals", "encodings", "records")


class Plan:
    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = config
        self.sources = list(dict.fromkeys(map(Source.of, config["instances"])))
        self._grids: dict[str, dict[str, Job]] = {}

    def grids(self) -> list[str]:
        """The names of all grids of jobs."""
        interpretations = self.config["verdicts"]["readings"]
        return [
            *CHECKED_GRIDS,
            "verdicts",
            *(INTERPRETATION_PREFIX + name for name in interpretations),
        ]

    def jobs(self, grid: str) -> dict[str, Job]:
        """The jobs of a grid, by label."""
        if grid not in self._grids:
            make = {
                "main": self._main_jobs,
                "rivals": self._rival_jobs,
                "encodings": self._encoding_jobs,
                "records": self._best_tree_jobs,
                "verdicts": self._verdict_jobs,
            }.get(grid, lambda: self._interpretation_jobs(grid))
            self._grids[grid] = {job.label: job for job in make()}
        return self._grids[grid]

    @property
    def new_seed(self) -> int:
        """For the verdicts, which must not rest on the data that their tests were designed on."""
        return int(self.config["seed"]) + 1

    def encodings(self) -> list[str]:
        """The names of those that the target `encodings` compares."""
        names = self.config["encodings"]["names"]
        return encoding_names() if names == "all" else list(names)

    def settings_json(self, grid: str) -> str:
        """What determines a grid, so that another process can plan it again."""
        own = {
            "main": ["bounds", "algorithms", "runs"],
            "rivals": ["rivals"],
            "encodings": ["encodings"],
            "records": ["bounds", "records"],
        }.get(grid, ["bounds", "algorithms", "verdicts"])
        keys = ("instances", "seed", "parameters", *own)
        return json.dumps({key: self.config[key] for key in keys})

    def record_paths(self) -> list[Path]:
        """Of every grid, and of the proofs."""
        records = [job.record_path for grid in self.grids() for job in self.jobs(grid).values()]
        return records + [job.proof_path for job in self.jobs("records").values()]

    def check(self) -> None:
        """Fail now on whatever would fail a job later."""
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
            source.load()
        if (folder := self.config["records"]["minizinc"]) and not Path(folder).is_dir():
            raise InputError(f"records.minizinc: {folder} is not a folder")
        for grid in CHECKED_GRIDS:
            for job in self.jobs(grid).values():
                job.search()

    def figure_groups(self) -> dict[str, list[str]]:
        """The instances in each figure of weight against bound, by its file stem."""
        groups: dict[str, list[str]] = {}
        for source in self.sources:
            if built_in := estein.parse_name(source.name):
                suffix = "" if built_in[1] == FIGURE9_INSTANCE else f"-instance{built_in[1]}"
            else:
                suffix = f"-{source.slug}"
            groups.setdefault(f"figure9{suffix}", []).append(source.name)
        return groups

    def _job(self, grid: str, source: Source, k: int, name: str, runs: int, **rest: Any) -> Job:
        parameters = self.config["parameters"].get(name, {})
        return Job(grid, source, k, name, runs, self.config["seed"], parameters, **rest)

    def _main_jobs(self) -> Iterator[Job]:
        return self._product_jobs("main", self.config["algorithms"], self.config["runs"])

    def _verdict_jobs(self) -> Iterator[Job]:
        return self._repeated_jobs("verdicts", self.config["verdicts"]["runs"])

    def _interpretation_jobs(self, grid: str) -> Iterator[Job]:
        settings = self.config["verdicts"]
        changes = settings["readings"][grid.removeprefix(INTERPRETATION_PREFIX)]
        for job in self._repeated_jobs(grid, settings["reading_runs"]):
            if job.k < TIGHT_BELOW:
                yield replace(job, parameters={**job.parameters, **changes})

    def _repeated_jobs(self, grid: str, runs: int) -> Iterator[Job]:
        """The main grid's jobs with the paper's EA, from the new seed."""
        names = [name for name in self.config["algorithms"] if name in PAPER_ALGORITHMS]
        return (replace(job, seed=self.new_seed) for job in self._product_jobs(grid, names, runs))

    def _product_jobs(self, grid: str, algorithms: list[str], runs: int) -> Iterator[Job]:
        for source, k, name in product(self.sources, self.config["bounds"], algorithms):
            yield self._job(grid, source, k, name, runs)

    def _table2_rows(self) -> Iterator[tuple[Source, int, int]]:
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
        """The default solver gives the best tree that the encodings are measured against."""
        settings = self.config["encodings"]
        limits = {name: encoding_class(name).max_nodes for name in self.encodings()}
        for source, n, k in self._table2_rows():
            runs = settings["runs" if n <= 100 else "runs_above_100_nodes"]
            budget = {"evaluations": settings["evaluations_per_node"] * n}
            yield self._job("encodings", source, k, "anneal", runs)
            for name in (name for name, limit in limits.items() if n <= limit):
                job = self._job("encodings", source, k, ALGORITHM_PREFIX + name, runs)
                yield replace(job, parameters={**job.parameters, **budget})

    def _best_tree_jobs(self) -> Iterator[Job]:
        settings = self.config["records"]
        shares = {
            (source, k): settings["curve_share"]
            for source, k in product(self.sources, self.config["bounds"])
            if source.name in self.figure_groups().get("figure9", ())
        } | {(source, k): 1 for source, _, k in self._table2_rows()}
        for (source, k), share in shares.items():
            limit = share * min(settings["seconds"], settings["seconds_per_node"] * source.load().n)
            yield self._job(
                "records", source, k, "anneal", 1, threads=settings["threads"], time_limit=limit
            )
