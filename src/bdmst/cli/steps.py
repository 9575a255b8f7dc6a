"""The commands that the workflow's rules call. They are not part of the public interface.

A step is a function in `bdmst.study`, and its parameters are its options:

    python -m bdmst.cli.steps reporting.table2.write --runs=results/runs.csv --stem=results/table2

A parameter named `plan` is no option. It gets the plan in results/plan.json.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from inspect import signature
from typing import Any

from bdmst.errors import INTERRUPTED, MISTAKE, InputError, unknown_name
from bdmst.study.planning.plan import Plan


def main(step: str, *options: str) -> None:
    """Call the function that `step` names, with options of the form --name=value.

    Only the step's own module is imported, because a launch may take less time than importing
    pandas. A mistake of the user's ends the process with one message and status 2.
    """
    module, _, name = step.rpartition(".")
    function = getattr(import_module(f"bdmst.study.{module}"), name)
    try:
        function(**_arguments(function, options))
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(MISTAKE)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _arguments(function: Callable[..., None], options: tuple[str, ...]) -> dict[str, Any]:
    parameters, arguments = signature(function).parameters, {}
    if "plan" in parameters:
        arguments["plan"] = Plan.read()
    for option in options:
        flag, _, text = option.partition("=")
        name = flag.removeprefix("--").replace("-", "_")
        if name not in parameters:
            raise unknown_name("option", name, parameters)
        arguments[name] = parameters[name].annotation(text)
    return arguments


if __name__ == "__main__":
    main(*sys.argv[1:])
