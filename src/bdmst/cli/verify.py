"""The command `bdmst verify`."""

import json
import sys
from dataclasses import asdict
from math import inf
from pathlib import Path
from typing import Any

import click

import bdmst
from bdmst.cli.options import FILE, INVALID, limit_options, load_for, reading_options


@click.command()
@click.argument("source", metavar="INSTANCE")
@click.argument("path", metavar="CERTIFICATE", type=FILE)
@limit_options()
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as one JSON object.")
def verify(source: str, path: Path, as_json: bool, **options: Any) -> None:
    """Print the lower bound that CERTIFICATE proves for INSTANCE and the limits.

    `bdmst solve --certificate` saves such a file. The exit status is 1 if it is not valid.
    """
    instance = load_for(source, options)
    verdict = bdmst.verify(instance, path, **options)
    fields = {"valid": verdict.valid} | asdict(verdict)
    if verdict.lower_bound == inf:  # JSON has no infinity.
        fields |= {"lower_bound": None, "infeasible": True}
    click.echo(json.dumps(fields) if as_json else str(verdict))
    sys.exit(0 if verdict.valid else INVALID)
