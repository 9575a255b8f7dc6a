"""Options that several commands take."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from bdmst.formats.reading.options import FORMATS

Command = TypeVar("Command", bound=Callable[..., Any])

bound_option = click.option("-k", "k", type=int, required=True, help="Most edges on any path.")

_READING_OPTIONS = (
    click.option("--instance", type=int, metavar="NUMBER", help="Which of several in one file."),
    click.option("--metric", metavar="NAME", help="euclidean, manhattan, chebyshev or haversine."),
    click.option("--format", type=click.Choice(FORMATS), help="If it cannot be detected."),
    click.option("--columns", metavar="ROLES", help="For example x=East,y=North,name=1."),
    click.option("--encoding", metavar="NAME", help="If not Unicode or Windows-1252."),
    click.option("--decimal", type=click.Choice([".", ","]), help="If the numbers leave it open."),
)


def reading_options(command: Command) -> Command:
    """They arrive as the keyword arguments of `bdmst.load`."""
    for option in reversed(_READING_OPTIONS):
        command = option(command)
    return command
