"""`bdmst check`."""

import sys
from pathlib import Path
from typing import Any

import click

from bdmst.cli.options import NO_TREE, limit_options, load_for, reading_options
from bdmst.errors import InputError
from bdmst.formats.reading.trees import read_tree
from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.limits import Limits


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
    limits, edges = Limits.of(instance, **options), read_tree(path, instance)
    try:
        tree = limits.verified(instance, edges)
    except InputError as fault:
        click.echo(f"invalid: {on_one_line(str(fault))}")
        sys.exit(NO_TREE)
    reach = f"hops {tree.depth}" if limits.roots else f"diameter {tree.diameter}"
    degree = "" if limits.max_degree is None else f", degree {tree.degree}"
    click.echo(f"valid: weight {tree.weight:.10g}, {reach}{degree}")
