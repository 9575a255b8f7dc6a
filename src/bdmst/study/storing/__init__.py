"""Storing: a JSON record for each job in `records`, and the tables in `tidy` and `traces`."""
