"""From settings to jobs, and what each job will cost."""
