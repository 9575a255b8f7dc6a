"""Readers: bytes > cells > candidate alternatives > one decision > `Instance`."""
