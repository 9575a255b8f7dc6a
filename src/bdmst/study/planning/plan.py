"""From a checked configuration to the jobs of each target. The Snakefile imports this."""

import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from bdmst.algorithms import algorithm_named
from bdmst.errors import InputError
from bdmst.problem import estein
from bdmst.study.planning.jobs import Job, Source
from bdmst.study.planning.resources import core_seconds
from bdmst.study.published import table2_bounds
from bdmst.study.running import mpi

GRIDS = ("main", "rivals", "records")
FIGURE9_INSTANCE = 3
# Starting a rank costs about half a second.
SECONDS_WORTH_MPI = 1.0


class Plan:
    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = config
        self.sources = list(dict.fromkeys(map(Source.of, config["instances"])))
        self._grids: dict[str, dict[str, Job]] = {}

    def jobs(self, grid: str) -> dict[str, Job]:
        """The jobs of one of GRIDS, by label."""
        if grid not in self._grids:
            make = {
                "main": self._main_jobs,
                "rivals": self._rival_jobs,
                "records": self._record_jobs,
            }[grid]
            self._grids[grid] = {job.label: job for job in make()}
        return self._grids[grid]

    def settings_json(self, grid: str) -> str:
        """What determines a grid, so that another process can plan it again."""
        own = ("bounds", "algorithms", "runs") if grid == "main" else (grid,)
        keys = ("instances", "seed", "parameters", *own)
        return json.dumps({key: self.config[key] for key in keys})

    def record_paths(self) -> list[Path]:
        proofs = [job.proof_path for job in self.jobs("records").values()]
        return [job.record_path for grid in GRIDS for job in self.jobs(grid).values()] + proofs

    def check(self) -> None:
        """Fail now on whatever would fail a job later."""
        for name, settings in self.config["parameters"].items():
            algorithm_named(name).configure(settings)
        for source in self.sources:
            source.load()
        for grid in GRIDS:
            for job in self.jobs(grid).values():
                job.search()
        ranks, launcher = self.config["ranks"], self.config["launcher"]
        if ranks not in ("auto", 1) and self.launcher is None:
            raise InputError(
                f"ranks: {ranks} needs mpi4py and the launcher {launcher!r}: {mpi.INSTALL_HINT}"
            )

    @cached_property
    def launcher(self) -> str | None:
        try:
            return mpi.find_launcher(self.config["launcher"])
        except ValueError as error:
            raise InputError(f"launcher: {error}") from None

    def ranks_of(self, job: Job) -> int:
        ranks = self.config["ranks"]
        if ranks == "auto":
            ranks = 2 if self.launcher and core_seconds(job) >= SECONDS_WORTH_MPI else 1
        return 1 if job.threads > 1 else min(int(ranks), job.runs)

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
        for source in self.sources:
            for k in self.config["bounds"]:
                for name in self.config["algorithms"]:
                    yield self._job("main", source, k, name, self.config["runs"])

    def _table2_rows(self) -> Iterator[tuple[Source, int, int]]:
        for source in self.sources:
            if source.name in table2_bounds():
                yield source, source.load().n, table2_bounds()[source.name]

    def _rival_jobs(self) -> Iterator[Job]:
        settings = self.config["rivals"]
        for source, n, k in self._table2_rows():
            runs = settings["runs" if n <= 250 else "runs_above_250_nodes"]
            for name in settings["algorithms"]:
                yield self._job("rivals", source, k, name, runs)

    def _record_jobs(self) -> Iterator[Job]:
        settings = self.config["records"]
        for source, n, k in self._table2_rows():
            limit = min(settings["seconds"], settings["seconds_per_node"] * n)
            yield self._job(
                "records", source, k, "anneal", 1, threads=settings["threads"], time_limit=limit
            )
