"""The study in the Snakemake process that the user started: it plans, schedules and reports."""

import json
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from bdmst.errors import MISTAKE, InputError
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import on_one_line
from bdmst.study.external.environment import OUR_SAFE_PATH
from bdmst.study.external.process import stop_supervisor
from bdmst.study.launching import dry_run, provenance, queue, sites, slurm, up_to_date
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.command import REPEATS_VARIABLE, workflow_folder
from bdmst.study.launching.launches import Launch
from bdmst.study.launching.locks import StudyRegister
from bdmst.study.launching.progress import ExpectedJob
from bdmst.study.launching.reuse import Reuse
from bdmst.study.launching.schedule import Schedule
from bdmst.study.launching.snakemake_internals import WorkflowState, main_log
from bdmst.study.launching.study import Study, output_of
from bdmst.study.planning import checks
from bdmst.study.planning.config import checked_config
from bdmst.study.planning.names import RESULTS, digest
from bdmst.study.planning.parameters import as_meant
from bdmst.study.planning.plan import PLAN_FILE, Plan
from bdmst.study.storing import saved

SCHEMA = workflow_folder() / "workflow/schemas/config.schema.yaml"
NOTICES = RESULTS / "compare/notices.txt"
# For the progress bar, a table or a figure counts as this much work, and so does a launch's start.
STEP_SECONDS = 1.5


def folder_of(workflow: Any) -> Path:
    """Return the folder of our Snakefile, or stop if another workflow has imported that."""
    if not Path(workflow.basedir, "workflow/rules/search.smk").exists():
        raise WorkflowError(
            "bdmst's Snakefile cannot be a module or an include, since it schedules its own jobs "
            "and owns results/. Call 'bdmst study --directory FOLDER' from one of your rules"
        )
    return Path(workflow.basedir)


def study_of(workflow: Any, config: Mapping[str, Any], logger: Any) -> Study:
    """Return the study of this process, given Snakemake's objects of these names."""
    if (snakemake := WorkflowState(workflow)).is_main_process:
        return MainStudy(snakemake, config, logger)
    if snakemake.is_inside_submission:
        slurm.keep_allocation()
    return Study(snakemake, checked_config(config, SCHEMA), Plan.read())


class MainStudy(Study):
    """A study that resolves its plan from the configuration, and schedules its launches."""

    def __init__(self, snakemake: WorkflowState, config: Mapping[str, Any], logger: Any) -> None:
        self._logger = logger
        with (
            self._stopping_at_mistakes(),
            warnings.catch_warnings(record=True, action="always") as notes,
        ):
            settings = checked_config(config, SCHEMA)
            settings["algorithms"] = as_meant(settings["algorithms"], snakemake.texts_of_settings())
            super().__init__(snakemake, settings, Plan.resolve(settings))
            checks.check(self.plan)
            sites.check_launcher(settings)
            self._plan_text = self.plan.to_json()
        stop_supervisor()
        for note in dict.fromkeys(str(note.message) for note in notes):
            self._note(note)
        self._reuse = Reuse(*json.loads(os.environ.pop(REPEATS_VARIABLE, "[]")))
        if self.snakemake.is_dry_run:
            self.snakemake.after_dry_run(self._print_dry_run)
        else:
            self._register = StudyRegister()
            if self.snakemake.is_unlocking:
                self._register.forget_others()
            elif self._register.remove_stale_lock():
                self._note("the last study here was killed. This one goes on from its saved runs.")

    @cached_property
    def _schedule(self) -> Schedule:
        # Every job descends from one that asks the schedule, so this precedes Snakemake's verdicts.
        self.snakemake.ignore_changed_lists_of_inputs()
        self.snakemake.force(up_to_date.outdated(self._plan_text))
        self.snakemake.before_verdict(self._note_reuse)
        return Schedule(self.plan, self.site, self.snakemake.targets(), self._reuse)

    def _note_reuse(self) -> None:
        with self._stopping_at_mistakes():
            for note in self._reuse.notes(self.snakemake.is_forced()):
                self._note(note)

    def files_for(self, *grids: str) -> list[str]:
        """Schedule these grids, and return the outputs of the launches that they need."""
        schedule = self._schedule
        with self._stopping_at_mistakes():
            files = [str(path) for grid in grids for path in schedule.files_for(grid)]
        self.snakemake.force(files)
        return files

    def launch_of(self, wildcards: Any) -> Launch:
        """Return a job's launch from the schedule."""
        with self._stopping_at_mistakes():
            return self._schedule.launch_for(output_of(wildcards))

    def prerequisites(self, wildcards: Any) -> list[str]:
        """Return what a launch waits for: the trees that it proves, and on a cluster the probe."""
        launch = self.launch_of(wildcards)
        if (output := output_of(wildcards)) in self._reuse.outdated:
            self.snakemake.force([str(output)])
        files = self.files_for("records") if "proofs" in launch.labels else []
        if self.site.is_submitted:
            ranks = max(each.ranks for each in self._schedule.launches.values())
            set_up = digest([self.site.launcher, self.config["slurm"]])[:8]
            files.append(f"results/batches/probe-{ranks}-{set_up}.passed")
        return files

    def start(self, logs: list[str]) -> None:
        """Write the plan and the launches, once Snakemake has its lock and before any job runs."""
        queue.stop_on_sigterm()
        jobs = self.snakemake.pending_jobs()
        launches = {job.number: self._schedule.launches.get(Path(job.output)) for job in jobs}
        with self._stopping_at_mistakes():
            self._write_plan({path for job in jobs for path in job.outputs})
            self._write_launches(due := [launch for launch in launches.values() if launch])
        if self.site.is_submitted:
            self._prepare_to_submit(due)
        elif allocation := Allocation.current():
            allocation.claim_cores()
        if "SLURM_HET_SIZE" in os.environ and not self.site.is_submitted:
            self._note("the study cannot use all parts of a heterogeneous job; ask for a plain one")
        expected = {
            job.number: ExpectedJob(STEP_SECONDS + launch.seconds, launch.runs, Path(job.logs[0]))
            if (launch := launches[job.number])
            else ExpectedJob(STEP_SECONDS)
            for job in jobs
        }
        for_log_handler = {
            "study_jobs": expected,
            "study_outputs": self.snakemake.outputs(),
            "study_log": main_log(logs),
        }
        self._logger.info(f"The study runs {self.site.describe()}.", extra=for_log_handler)

    def _prepare_to_submit(self, launches: list[Launch]) -> None:
        self._register.mark_as_submitting()
        slurm.keep_cluster_reachable()
        # The Snakemake of each submission would otherwise import from the study's folder.
        os.environ.setdefault("PYTHONSAFEPATH", OUR_SAFE_PATH)
        if continuations := max((launch.continuations for launch in launches), default=0):
            self._note(
                f"the partition ends each job after {self.site.most_minutes:g} min. A job that "
                "needs longer is submitted again, and goes on from its saved runs"
            )
            for rule in ("search", "batch"):
                self.snakemake.add_retries(rule, continuations)
        queue.watch(self._logger.warning)

    def _write_plan(self, pending: set[str]) -> None:
        text = self._plan_text
        if not PLAN_FILE.is_file() or PLAN_FILE.read_bytes() != text.encode():
            if self._register.has_others():
                raise InputError(
                    "another study is running in this folder, with other settings. If you know "
                    "that none is, use 'bdmst study --unlock'"
                )
            write_atomically(PLAN_FILE, text)
        provenance.write_configuration(self.config)
        still_valid = set() if self._reuse.repeated else up_to_date.listed(text) - pending
        up_to_date.write(text, still_valid)

    def _write_launches(self, launches: list[Launch]) -> None:
        if launches:
            saved.recover(are_abandoned=not self._register.has_others())
        self._reuse.prepare_store()
        for launch in launches:
            launch.write()

    def finish(self) -> None:
        """List the outputs of a study that has succeeded as up to date, and print its notices."""
        if not self.snakemake.is_touching():
            outputs = self.snakemake.outputs()
            up_to_date.write(self._plan_text, up_to_date.listed(self._plan_text).union(outputs))
            for line in NOTICES.read_text("utf-8").splitlines() if str(NOTICES) in outputs else ():
                self._logger.warning(line)

    def _print_dry_run(self) -> None:
        text = dry_run.summary(self.plan, self._schedule, self.site, self.snakemake.pending_jobs())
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
