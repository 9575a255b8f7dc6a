"""The `bdmst` command, and the one place where mistakes become messages."""

import sys

import click

from bdmst._version import __version__
from bdmst.cli.study import study
from bdmst.errors import InputError
from bdmst.formats.escaping import on_one_line

MISTAKE = 2


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bdmst")
def bdmst() -> None:
    """Find the lightest spanning tree whose diameter is at most k edges."""


bdmst.add_command(study)


def run() -> None:
    try:
        bdmst(prog_name="bdmst")
    except (InputError, OSError) as error:
        click.echo(f"Error: {on_one_line(str(error))}", err=True)
        sys.exit(MISTAKE)
