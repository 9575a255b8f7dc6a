"""The default study, with changes."""

from bdmst.study.planning.config import checked_config, merged, read_config_file
from bdmst.study.planning.plan import Plan
from bdmst.study.running.command import workflow_folder


def plan(**changes):
    config = merged(read_config_file(workflow_folder() / "config.yaml"), changes)
    return Plan(checked_config(config, workflow_folder() / "workflow/schemas/config.schema.yaml"))
