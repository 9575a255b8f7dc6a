"""The command line, which parses arguments, calls the functions of `bdmst` and prints."""


def main() -> None:
    """Run the command `bdmst`."""
    # Imported here so that the workflow's steps, which share this package, start quickly.
    from bdmst.cli.commands import run

    run()
