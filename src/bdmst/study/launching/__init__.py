"""Launching: where and how the planned work is started."""
