"""The alternatives that a table allows, each with the evidence for it."""
