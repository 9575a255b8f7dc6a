"""The `bdmst` command, and the one place where mistakes become messages."""

import io
import sys
import warnings

import click

from bdmst._version import __version__
from bdmst.cli.check import check
from bdmst.cli.solve import solve
from bdmst.cli.study import study
from bdmst.cli.sweep import sweep
from bdmst.cli.verify import verify
from bdmst.errors import MISTAKE, InputError
from bdmst.formats.writing.escaping import on_one_line


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bdmst")
def bdmst() -> None:
    """Find the lightest spanning tree whose diameter is at most k edges."""


for command in (solve, sweep, check, verify, study):
    bdmst.add_command(command)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Note: {on_one_line(str(message))}", err=True)


def run() -> None:
    """Run the command that `sys.argv` names, and exit with status 2 on a user's mistake."""
    warnings.showwarning = _show_warning
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not cost the result
    try:
        bdmst(prog_name="bdmst")
    except (InputError, OSError) as error:
        click.echo(f"Error: {on_one_line(str(error))}", err=True)
        sys.exit(MISTAKE)
