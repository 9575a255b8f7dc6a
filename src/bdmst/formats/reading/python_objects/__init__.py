"""The readers of Python objects, whether a user passed them or a file's parser made them.

`by_type` is the entry point. `arrays` reads arrays of numbers, `attributed_graphs` reads graphs
whose nodes and edges have attributes, and `dictionaries` turns a list of dictionaries into a table.
"""
