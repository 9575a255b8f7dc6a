"""Detection of a table's layout: which rows are data, and what its columns mean.

`announced_sizes`, `header`, `numeric_first_row` and `multiword_cells` find the rows of data and
their headings. `by_headings` and `by_values` propose each `layout.Layout` that fits, helped by
`edge_evidence`, and `choice` takes one, unless `foreign_formats` finds that the text is no table.
`name_column`, `weight_column` and `plane_or_sphere` choose the names, the weight and the metric.
"""
