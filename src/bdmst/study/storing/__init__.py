"""What the jobs leave behind: a record for each, and the tidy table of all runs."""
