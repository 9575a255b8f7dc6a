"""Lets `python -m bdmst` stand in for the command `bdmst`."""

from bdmst.cli import main

main()
