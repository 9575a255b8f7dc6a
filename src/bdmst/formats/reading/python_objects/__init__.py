"""Readers of Python objects."""
