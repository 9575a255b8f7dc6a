"""Find the workflow, and turn `bdmst study` into a call of Snakemake."""

import json
import os
import re
import warnings
from argparse import Namespace
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from bdmst.errors import InputError
from bdmst.machine import usable_cores
from bdmst.study.launching import snakemake_internals
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.slurm import lacks_accounting
from bdmst.study.planning.config import read_config_file

PACKAGE = Path(__file__).parents[2]
# This variable takes the options --retry-failed and --recompute past Snakemake to the Snakefile.
REPEATS_VARIABLE = "BDMST_REPEATS"
PROFILE_FLAGS = ("--profile", "--workflow-profile")
CORES_FLAGS = ("--cores", "-c", "--jobs", "-j")
ALL_CORES = re.compile(r"(--cores=|-c=?)all")
# A file that another host has written may take this long to show.
LATENCY = ["--latency-wait", "60"]
WITHOUT_ACCOUNTING = ["--slurm-status-command", "squeue"]


def workflow_folder() -> Path:
    """Return the folder of the Snakefile: the copy in a built package, or else the checkout."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


def run_study(
    given: Sequence[str], show_snakemake: bool, retry_failed: bool, recompute: Sequence[str]
) -> None:
    """Run Snakemake in this process, and exit with its status."""
    from snakemake.cli import main

    arguments = snakemake_arguments(given, show_snakemake)
    os.environ[REPEATS_VARIABLE] = json.dumps([retry_failed, recompute])
    main(arguments)


def snakemake_arguments(given: Sequence[str], show_snakemake: bool = False) -> list[str]:
    """Return Snakemake's arguments: our defaults, and then the user's, which override them.

    Raise `InputError` for a mistake that Snakemake would answer with a traceback.
    """
    options, allocation = snakemake_internals.parsed(given), Allocation.current()
    _check_values(options.config or ())
    if any(count is not None and count < 1 for count in (options.cores, options.jobs)):
        raise InputError("--cores and --jobs must be at least 1, or the study would wait for ever")
    defaults = _config_arguments(options)
    has_profile = bool(options.profile or options.workflow_profile)
    if not (has_profile or options.cores or options.jobs):
        defaults += ["--cores", "all"]
    if allocation and not has_profile:
        defaults += LATENCY
    wants_snakemake = (
        options.printshellcmds or options.verbose or options.debug or options.debug_dag
    )
    if not (show_snakemake or wants_snakemake or options.logger or options.quiet is not None):
        defaults += ["--logger", "bdmst"]
    if (arguments := _with_our_profile(given)) != _split_flags(given) and lacks_accounting():
        defaults += WITHOUT_ACCOUNTING
    # Left alone, Snakemake works out the resources of all waiting jobs before every start.
    defaults += ["--scheduler-subsample", str(max(8, 2 * (os.cpu_count() or 1)))]
    defaults += ["--scheduler", "greedy", "--rerun-incomplete", "--show-failed-logs"]
    command = [*defaults, "--snakefile", str(workflow_folder() / "Snakefile"), *arguments]
    return _with_all_cores_as(sum(allocation.cores) if allocation else usable_cores(), command)


def _check_values(values: Sequence[str]) -> None:
    for value in values:
        key, is_set, text = value.partition("=")
        if not is_set:
            raise InputError(f"--config takes KEY=VALUE, not {value!r}; put targets before it")
        if not re.fullmatch(r"[a-zA-Z_][\w-]*\w", key):
            section, _, inner = key.partition(".")
            hint = f"; write '{section}={{{inner}: {text}}}'" if inner else ""
            raise InputError(f"--config takes no key {key!r}{hint}")


def _config_arguments(options: Namespace) -> list[str]:
    """Check the files of settings, and return the arguments for the one in the study's folder."""
    for path in map(Path, options.configfile):
        if not path.exists() and not path.suffix and len(options.configfile) > 1:
            raise InputError(f"there is no file {str(path)!r}; put targets before --configfile")
        read_config_file(path)
    own = [Path(options.directory or ".", name) for name in ("config.yaml", "config.yml")]
    if options.configfile or not (own := list(filter(Path.is_file, own))):
        return []
    if len(own) > 1:
        warnings.warn(f"{own[0]} is used, and {own[1]} is not", stacklevel=1)
    read_config_file(own[0])
    return ["--configfile", str(own[0])]


def _with_our_profile(given: Sequence[str]) -> list[str]:
    arguments = _split_flags(given)
    for index, (flag, value) in enumerate(pairwise(list(arguments)), 1):
        if flag in PROFILE_FLAGS and value == "slurm":
            arguments[index] = str(workflow_folder() / "workflow/profiles/slurm")
            if own := snakemake_internals.profile_named("slurm"):
                instead = f"To use yours, give {flag} {own.absolute()}"
                warnings.warn(f"{flag} slurm is bdmst's own profile. {instead}", stacklevel=1)
    return arguments


def _split_flags(arguments: Sequence[str]) -> list[str]:
    return [
        part
        for argument in arguments
        for part in (argument.split("=", 1) if argument.startswith(PROFILE_FLAGS) else [argument])
    ]


def _with_all_cores_as(cores: int, arguments: Sequence[str]) -> list[str]:
    """Return the arguments with this number for --cores all, which knows no job and no quota."""
    replaced = []
    for previous, argument in pairwise(["", *arguments]):
        if ALL_CORES.fullmatch(argument):
            argument = f"--cores={cores}"
        replaced.append(str(cores) if argument == "all" and previous in CORES_FLAGS else argument)
    return replaced
