"""The paper's claims, each with a statistical test and a verdict computed from the data.

`catalogue` turns each claim into comparisons, and `inference` judges a comparison. `page` writes
claims.md for the main study, and `verdicts` writes verdicts.md for its larger repetition.
"""
