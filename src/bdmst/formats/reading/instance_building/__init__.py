"""The last step for a table or graph: convert its cells, check them, and make the `Instance`.

`points`, `edges` and `matrix` each build one layout. `coordinates` and `places` convert positions,
`unplaced_sites` handles rows without one, `weights` gives each edge a single weight, and
`used_columns` reports the columns. Choices that need the converted values, such as the metric or
the meaning of a zero, are made during this step.
"""
