"""The former place of `Start`, from which `centres` imports it."""

from bdmst.algorithms.level_encoding.levels import Start

__all__ = ["Start"]
