"""The readers of Python objects, whether a user passed them or a file's parser made them.

`by_type` is the entry point. `arrays` reads arrays of numbers. `nested_data` searches dictionaries
and lists for a map, a `node_link` graph, or a table, which `dictionaries` makes of its rows.
`attributed_graphs` reads graphs, and `placed_nodes` the positions of their nodes.
"""
