"""All that the rules of the Snakefile ask of this package."""

import shlex
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from bdmst.errors import MISTAKE, InputError
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import on_one_line
from bdmst.study.external.process import stop_supervisor
from bdmst.study.launching import dry_run, sites, slurm, up_to_date
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.launches import Launch
from bdmst.study.launching.locks import StudyRegister
from bdmst.study.launching.progress import ExpectedJob
from bdmst.study.launching.schedule import Schedule, name_of_search
from bdmst.study.launching.snakemake_internals import WorkflowState, main_log
from bdmst.study.planning import checks
from bdmst.study.planning.config import checked_config
from bdmst.study.planning.names import RESULTS, digest
from bdmst.study.planning.plan import PLAN_FILE, Plan
from bdmst.study.storing import saved

# These words call a function of bdmst.study. With -P, no file in the study's folder hides a module.
CALL = shlex.join([sys.executable, "-P", "-m", "bdmst.cli.steps"])
NOTICES = RESULTS / "compare/notices.txt"
# Without these variables, each rank would inherit the whole job's thread count, and srun would let
# the other ranks wait for a dead one until the time limit.
RANK_ENVIRONMENT = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 SLURM_KILL_BAD_EXIT=1"
# For the progress bar, a table or a figure counts as this much work, and so does a launch's start.
STEP_SECONDS = 1.5


class Study:
    """A study as one Snakemake process sees it.

    The process that the user started resolves the plan and schedules the launches. One that runs a
    submitted job on a compute node reads both from their files.
    """

    def __init__(self, workflow: Any, config: Mapping[str, Any], folder: Path, logger: Any) -> None:
        """Take Snakemake's objects of these names, and the folder of the Snakefile."""
        self._snakemake, self._logger = WorkflowState(workflow), logger
        with self._stopping_at_mistakes():
            self.config = checked_config(config, folder / "workflow/schemas/config.schema.yaml")
            self.plan = self._prepare() if self._snakemake.is_main_process else Plan.read()
        if self._snakemake.is_inside_submission:
            slurm.keep_allocation()

    def _prepare(self) -> Plan:
        with warnings.catch_warnings(record=True, action="always") as notes:
            checks.check(plan := Plan.resolve(self.config))
            sites.check_launcher(self.config)
            self._plan_text = plan.to_json()
        stop_supervisor()
        for note in dict.fromkeys(str(note.message) for note in notes):
            self._note(note)
        if self._snakemake.is_dry_run:
            self._snakemake.after_dry_run(self._print_dry_run)
        else:
            self._register = StudyRegister()
            if self._snakemake.is_unlocking:
                self._register.forget_others()
            elif self._register.remove_stale_lock():
                self._note("the last study here was killed. This one goes on from its saved runs.")
        return plan

    @cached_property
    def site(self) -> sites.Local:
        """Where launches run, which is known once the Snakefile is parsed."""
        if self._snakemake.uses_cluster():
            return sites.Submitted(self.config)
        if allocation := Allocation.current():
            return sites.InsideJob(self.config, self._snakemake.cores(), allocation)
        return sites.Local(self.config, self._snakemake.cores())

    @cached_property
    def _schedule(self) -> Schedule:
        # Every job descends from one that asks the schedule, so this precedes Snakemake's verdicts.
        self._snakemake.ignore_changed_lists_of_inputs()
        self._snakemake.force(up_to_date.outdated(self._plan_text))
        return Schedule(self.plan, self.site, self._snakemake.targets())

    def is_requested(self, target: str) -> bool:
        """Return whether the user named a target."""
        return target in self._snakemake.targets()

    def files_for(self, *grids: str) -> list[str]:
        """Return the outputs of the jobs that must run before these grids have their records."""
        if not self._snakemake.is_main_process:
            return []
        schedule = self._schedule
        with self._stopping_at_mistakes():
            files = [str(path) for grid in grids for path in schedule.files_for(grid)]
        self._snakemake.force(files)
        return files

    def launch_of(self, wildcards: Any) -> Launch:
        """Return the launch of a job of the rule `search` or `batch`."""
        output = _output_of(wildcards)
        if not self._snakemake.is_main_process:
            return Launch.read(wildcards.get("batch") or name_of_search(output))
        with self._stopping_at_mistakes():
            return self._schedule.launch_for(output)

    def prerequisites(self, wildcards: Any) -> list[str]:
        """Return what a launch waits for: the trees that it proves, and on a cluster the probe."""
        if not self._snakemake.is_main_process:
            return []
        launch = self.launch_of(wildcards)
        if (output := _output_of(wildcards)) in self._schedule.outdated_records:
            self._snakemake.force([str(output)])
        files = self.files_for("records") if "proofs" in launch.labels else []
        if self.site.is_submitted:
            ranks = max(each.ranks for each in self._schedule.launches.values())
            set_up = digest([self.site.launcher, self.config["slurm"]])[:8]
            files.append(f"results/batches/probe-{ranks}-{set_up}.passed")
        return files

    def cores_of(self, wildcards: Any) -> int:
        """Return the cores that Snakemake must keep free for a launch."""
        launch = self.launch_of(wildcards)
        return self.site.cores_of(launch.ranks, launch.threads)

    def start_of(self, ranks: int, threads: int = 1) -> str:
        """Return the words that start a command on this many ranks, such as "mpiexec -n 2"."""
        return f"{RANK_ENVIRONMENT} {self.site.start(ranks, threads)}".strip()

    @property
    def step(self) -> str:
        """The words that call a function in one process, on any free core of a Slurm job."""
        return f"{self.start_of(1)} {CALL}"

    def mpi_resource(self, ranks: int) -> str:
        """Return the resource `mpi`, which tells Slurm's executor that a job starts its own ranks.

        The executor refuses an MPI job of one task, and wraps a job that lacks this resource in an
        srun that has lost SLURM_CONF. For one rank, an empty value avoids both.
        """
        return (self.site.launcher or "none") if ranks > 1 else ""

    @property
    def slurm_resources(self) -> dict[str, object]:
        """The account and the partition. One that is null is left to --default-resources."""
        given = {f"slurm_{name}": self.config["slurm"][name] for name in ("account", "partition")}
        return {name: value for name, value in given.items() if value is not None}

    def forbid_retries(self, rule: str) -> None:
        """Exempt a rule from --retries."""
        self._snakemake.forbid_retries(rule)

    def start(self, logs: list[str]) -> None:
        """Write the plan and the launches, once Snakemake has its lock and before any job runs."""
        if not self._snakemake.is_main_process:
            return
        if self.site.is_submitted:
            self._register.mark_as_submitting()
            slurm.keep_cluster_reachable()
        jobs = self._snakemake.pending_jobs()
        launches = {job.number: self._schedule.launches.get(Path(job.output)) for job in jobs}
        with self._stopping_at_mistakes():
            self._write_plan({path for job in jobs for path in job.outputs})
            self._write_launches([launch for launch in launches.values() if launch])
        expected = {
            job.number: ExpectedJob(STEP_SECONDS + launch.seconds, launch.runs, Path(job.logs[0]))
            if (launch := launches[job.number])
            else ExpectedJob(STEP_SECONDS)
            for job in jobs
        }
        for_log_handler = {
            "study_jobs": expected,
            "study_outputs": self._snakemake.outputs(),
            "study_log": main_log(logs),
        }
        self._logger.info(f"The study runs {self.site.describe()}.", extra=for_log_handler)

    def _write_plan(self, pending: set[str]) -> None:
        text = self._plan_text
        if not PLAN_FILE.is_file() or PLAN_FILE.read_bytes() != text.encode():
            if self._register.has_others():
                raise InputError(
                    "another study is running in this folder, with other settings. If you know "
                    "that none is, use 'bdmst study --unlock'"
                )
            write_atomically(PLAN_FILE, text)
        up_to_date.write(text, up_to_date.listed(text) - pending)

    def _write_launches(self, launches: list[Launch]) -> None:
        if launches:
            saved.recover(are_abandoned=not self._register.has_others())
        for computation in self._schedule.outdated_records.values():
            saved.keep_recorded_runs(computation)
        for launch in launches:
            launch.write()

    def finish(self) -> None:
        """List the outputs of a study that has succeeded as up to date, and print its notices."""
        if self._snakemake.is_main_process and not self._snakemake.is_touching():
            outputs = self._snakemake.outputs()
            up_to_date.write(self._plan_text, up_to_date.listed(self._plan_text).union(outputs))
            for line in NOTICES.read_text("utf-8").splitlines() if str(NOTICES) in outputs else ():
                self._logger.warning(line)

    def _print_dry_run(self) -> None:
        text = dry_run.summary(self.plan, self._schedule, self.site, self._snakemake.pending_jobs())
        self._logger.info(text, extra={"study_conclusion": True})

    @contextmanager
    def _stopping_at_mistakes(self) -> Iterator[None]:
        """End Snakemake with one message, where it would bury an exception in a traceback."""
        try:
            yield
        except (InputError, OSError) as error:
            self._logger.error(
                f"Error: {on_one_line(str(error))}", extra={"study_conclusion": True}
            )
            sys.exit(MISTAKE)

    def _note(self, text: str) -> None:
        self._logger.warning(f"Note: {text}")


def _output_of(wildcards: Any) -> Path:
    if batch := wildcards.get("batch"):
        return RESULTS / f"batches/{batch}.done"
    return RESULTS / "jobs/{grid}/{instance}/k{k}/{algorithm}.json".format_map(wildcards)
