"""Find the mistakes in a plan before anything runs."""

import warnings
from pathlib import Path

from bdmst.algorithms import algorithm_named
from bdmst.errors import InputError
from bdmst.study.planning.entries import Entry
from bdmst.study.planning.grids import PAPER_ALGORITHMS, searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.sources import LIMIT_OPTIONS

# The remaining grids repeat searches of the main one, so their instances and bounds need no check.
CHECKED_GRIDS = ("main", "rivals", "encodings", "records")


def check(plan: Plan) -> None:
    """Raise `InputError` now for a setting or an instance that would fail a run later."""
    settings = plan.settings
    for name, parameters in settings["parameters"].items():
        algorithm_named(name).configure(parameters)
    for name in settings["rivals"]["most_nodes"]:
        algorithm_named(name)
    for name, parameters in settings["verdicts"]["readings"].items():
        try:
            algorithm_named(PAPER_ALGORITHMS[0]).configure(parameters)
        except InputError as error:
            raise InputError(f"verdicts.readings.{name}: {error}") from None
    for entry in plan.entries:
        entry.check()
        _check_limits_reach(plan, entry)
    if (folder := settings["records"]["minizinc"]) and not Path(folder).is_dir():
        raise InputError(f"records.minizinc: {folder} is not a folder")
    searches = [search for grid in CHECKED_GRIDS for search in searches_of(plan, grid)]
    # In this order, each instance is read only once.
    places = {source: place for place, source in enumerate(plan.sources)}
    for search in sorted(searches, key=lambda search: places[search.source]):
        search.check()


def _check_limits_reach(plan: Plan, entry: Entry) -> None:
    """Warn of the limits that an algorithm cannot be given, unless that is all of them."""
    name, external = entry.name, entry.external
    refused = [source.name for source in plan.sources if not entry.takes(source)]
    takes = "cannot be told a planner's rules" if external else "takes only k"
    if len(refused) == len(plan.sources):
        others = "some" if external else "roots or a degree cap, or other rules"
        raise InputError(f"{name} {takes}, but every instance has {others}")
    for instance in refused:
        warnings.warn(f"{name} {takes}, so it is not run on {instance}", stacklevel=1)
    if external and external.command:
        given = {limit for source in filter(entry.takes, plan.sources) for limit in source.entry}
        for limit in sorted(given.intersection(LIMIT_OPTIONS) - external.placeholders()):
            warnings.warn(
                f"the command of {name} has no {{{limit}}}, which its trees must keep to",
                stacklevel=1,
            )
