"""Find the workflow, and turn `bdmst study` into a call of Snakemake."""

import os
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.slurm import lacks_accounting
from bdmst.study.planning.config import read_config_file

PACKAGE = Path(__file__).parents[2]
CONFIG_FLAGS = ("--configfile", "--configfiles")
PROFILE_FLAGS = ("--profile", "--workflow-profile")
CORES_FLAGS = ("--cores", "-c", "--jobs", "-j")
ALL_CORES = re.compile(r"(--cores=|-c=?)all")
# A file that another host has written may take this long to show.
LATENCY = ["--latency-wait", "60"]
WITHOUT_ACCOUNTING = ["--slurm-status-command", "squeue"]
# Whoever gives one of these wants Snakemake's own output. Short flags may be joined, as in -np.
ABOUT_OUTPUT = re.compile(r"--(quiet|print|verbose|debug|logger)|-[kfFtn]*[pq]")


def workflow_folder() -> Path:
    """Return the folder of the Snakefile: the copy in a built package, or else the checkout."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


def snakemake_arguments(given: Sequence[str], show_snakemake: bool = False) -> list[str]:
    """Return Snakemake's arguments: our defaults, and then the user's, which override them.

    Raise `InputError` for a configuration file that Snakemake would answer with a traceback.
    """
    folder = workflow_folder()
    arguments = [part for argument in given for part in _split_flag(argument)]
    defaults = []
    for index, (flag, value) in enumerate(pairwise(list(arguments)), 1):
        if flag in PROFILE_FLAGS and value == "slurm":
            arguments[index] = str(folder / "workflow/profiles/slurm")
            defaults += WITHOUT_ACCOUNTING if lacks_accounting() else []

    files = _values_of(CONFIG_FLAGS, arguments)
    if not files and Path("config.yaml").is_file():
        files = ["config.yaml"]
        defaults += ["--configfile", *files]
    for file in files:
        read_config_file(Path(file))
    if not any(each.startswith(CORES_FLAGS + PROFILE_FLAGS) for each in arguments):
        defaults += ["--cores", "all"]
    if not show_snakemake and not any(map(ABOUT_OUTPUT.match, arguments)):
        defaults += ["--logger", "bdmst"]
    # Left alone, Snakemake works out the resources of all waiting jobs before every start.
    defaults += ["--scheduler-subsample", str(max(8, 2 * (os.cpu_count() or 1)))]
    defaults += ["--scheduler", "greedy", "--rerun-incomplete", "--show-failed-logs"]
    command = [*defaults, "--snakefile", str(folder / "Snakefile"), *arguments]
    if (allocation := Allocation.current()) is None:
        return command
    latency = [] if any(each in PROFILE_FLAGS for each in arguments) else LATENCY
    return [*latency, *_with_all_cores_as(sum(allocation.cores), command)]


def _with_all_cores_as(cores: int, arguments: Sequence[str]) -> list[str]:
    """Return the arguments with this number for --cores all, which would count one host's."""
    replaced = []
    for previous, argument in pairwise(["", *arguments]):
        if ALL_CORES.fullmatch(argument):
            argument = f"--cores={cores}"
        replaced.append(str(cores) if argument == "all" and previous in CORES_FLAGS else argument)
    return replaced


def _split_flag(argument: str) -> list[str]:
    return (
        argument.split("=", 1) if argument.startswith(CONFIG_FLAGS + PROFILE_FLAGS) else [argument]
    )


def _values_of(flags: Sequence[str], arguments: Sequence[str]) -> list[str]:
    values, current = [], ""
    for argument in arguments:
        if argument.startswith("-"):
            current = argument
        elif current in flags:
            values.append(argument)
    return values
