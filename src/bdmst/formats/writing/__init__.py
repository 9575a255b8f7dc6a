"""Writers: trees, plots, and what keeps files whole and names harmless."""
