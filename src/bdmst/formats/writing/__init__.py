"""Writers for results: tree files, JSON, summaries and plots."""
