"""The plan of the default study, for tests that need its work but no Snakemake."""

from bdmst.study.launching.command import workflow_folder
from bdmst.study.planning import checks
from bdmst.study.planning.config import checked_config, read_config_file
from bdmst.study.planning.grids import searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.storing.records import read_runs


def merged(defaults, changes):
    """Return `defaults` with `changes` applied section by section, as Snakemake merges them."""
    result = dict(defaults)
    for key, value in changes.items():
        nested = isinstance(value, dict) and isinstance(result.get(key), dict)
        result[key] = merged(result[key], value) if nested else value
    return result


def config(**changes):
    """Return config.yaml with these settings changed, checked against the schema."""
    settings = merged(read_config_file(workflow_folder() / "config.yaml"), changes)
    return checked_config(settings, workflow_folder() / "workflow/schemas/config.schema.yaml")


def plan(**changes):
    return Plan.resolve(config(**changes))


def checked_plan(**changes):
    checks.check(study := plan(**changes))
    return study


def searches(grid="main", /, **changes):
    return searches_of(plan(**changes), grid)


def by_label(grid="main", /, **changes):
    return {search.label: search for search in searches(grid, **changes)}


def recorded(computation):
    return list(read_runs(computation.record_path))
