"""Start the ranks of a launch as Snakemake would, in the current folder."""

import shlex
import sys

from processes import MPIEXEC

from bdmst.formats.writing.atomic import write_atomically
from bdmst.study.launching.launches import Launch, Work
from bdmst.study.planning.grids import searches_of
from bdmst.study.planning.plan import PLAN_FILE
from bdmst.study.planning.resources import cost_of


def launch_command(plan, ranks, program=("-m", "bdmst.cli.steps")):
    """Write the plan and a launch of its main grid, and return the command that runs it."""
    write_atomically(PLAN_FILE, plan.to_json())
    work = [Work(each, each.runs, cost_of(each)) for each in searches_of(plan, "main")]
    Launch.of("test", work, ranks).write()
    launcher = [*shlex.split(MPIEXEC), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, sys.executable, *program, "running.runner.run_launch", "--name=test"]
