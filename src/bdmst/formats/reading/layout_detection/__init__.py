"""Detection of a table's layout: which rows are data, and what its columns mean.

`announced_sizes`, `header`, `numeric_first_row` and `multiword_cells` find the rows of data and
their headings. `by_headings` and `by_values` propose each `layout.Layout` that fits, helped by
`edge_evidence`. `weight_column` and `plane_or_sphere` choose the weight and the metric.
"""
