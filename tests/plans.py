"""The plan of the default study, for tests that need jobs but no Snakemake."""

from bdmst.study.launching.command import workflow_folder
from bdmst.study.planning.config import checked_config, merged, read_config_file
from bdmst.study.planning.plan import Plan


def plan(**changes):
    """Return the plan of config.yaml with these settings changed, checked against the schema."""
    config = merged(read_config_file(workflow_folder() / "config.yaml"), changes)
    return Plan(checked_config(config, workflow_folder() / "workflow/schemas/config.schema.yaml"))
