"""The command `bdmst check`."""

import sys
from pathlib import Path
from typing import Any

import click

import bdmst
from bdmst.cli.options import INVALID, limit_options, load_for, reading_options


@click.command()
@click.argument("source", metavar="INSTANCE")
@click.argument("path", metavar="TREE", type=click.Path(path_type=Path))
@limit_options()
@reading_options
def check(source: str, path: Path, **options: Any) -> None:
    """Verify that TREE spans INSTANCE within the limits, and weigh it.

    TREE is a table of edges, or a graph file. The exit status is 1 if it is not valid.
    """
    instance = load_for(source, options)
    verdict = bdmst.check(instance, path, **options)
    click.echo(str(verdict))
    sys.exit(0 if verdict.valid else INVALID)
