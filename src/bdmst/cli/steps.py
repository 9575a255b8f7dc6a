"""The commands that the workflow's rules call. They are not part of the public interface."""

import json
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from bdmst.errors import InputError
from bdmst.study.planning.jobs import Job

# Each step's function in bdmst.study, and how to read its arguments. Imports wait until a step
# is chosen, because a search takes less time than importing pandas.
STEPS: dict[str, tuple[str, list[Callable[[str], Any]]]] = {
    "search": ("running.runner:run_job", [Job.from_json, int]),
    "aggregate": ("storing.tidy:aggregate", [json.loads, str, Path]),
    "aggregate-saved": ("storing.tidy:aggregate_saved", [json.loads, str, Path]),
    "summary": ("reporting.summary:write", [Path, Path]),
    "table2": ("reporting.table2:write", [Path, Path]),
    "figure9": ("reporting.figure9:write", [Path, Path, json.loads, Path]),
    "sample-initializers": ("running.bias:sample_initializers", [json.loads, int, Path]),
    "sample-walks": ("running.bias:sample_walks", [json.loads, int, Path]),
    "table1": ("reporting.table1:write", [Path, Path]),
    "figure8": ("reporting.figure8:write", [Path, Path]),
    "claims": ("reporting.claims.page:write", [Path] * 5),
    "rivals": ("reporting.rivals:write_table", [Path, Path]),
    "constructions": ("reporting.rivals:write_constructions", [Path, Path]),
    "traces": ("reporting.rivals:write_traces", [json.loads, Path]),
    "convergence": ("reporting.rivals:write_convergence", [Path, str, Path]),
    "proof": ("running.proofs:write_proof", [Job.from_json, float, int, Path]),
    "records": ("reporting.best_trees:write", [json.loads, Path]),
}


def main(step: str, *arguments: str) -> None:
    target, readers = STEPS[step]
    module, function = target.split(":")
    values = [read(text) for read, text in zip(readers, arguments, strict=True)]
    try:
        getattr(import_module(f"bdmst.study.{module}"), function)(*values)
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main(*sys.argv[1:])
