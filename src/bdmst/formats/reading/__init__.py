"""Readers: bytes > cells > candidate readings > one decision > `Instance`."""
