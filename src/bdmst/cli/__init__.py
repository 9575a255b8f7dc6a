"""The command line: argument parsing and printing only."""


def main() -> None:
    # Imported here so that the workflow's steps, which share this package, start quickly.
    from bdmst.cli.commands import run

    run()
