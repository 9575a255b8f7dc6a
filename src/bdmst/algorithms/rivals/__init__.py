"""Reconstructions of the algorithms that the paper names. docs/rivals.md lists what is assumed."""
