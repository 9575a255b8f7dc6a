"""Storing: a JSON record for each job in `records`, and the table of all runs in `tidy`."""
