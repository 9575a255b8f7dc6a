"""The readers behind `bdmst.load`, which turn a file or a Python object into an `Instance`.

docs/input.md describes the formats. `files.read_file` takes a file through these steps:

1. `file_bytes` reads and unpacks it, within the `size_limits`.
2. `decoding` converts the text to UTF-8, and `unsupported_formats` refuses what is known but not
   read. A workbook skips this and the next step, and `file_formats.workbook` gives its cells.
3. `files.SIGNATURES` recognizes a format such as TSPLIB or JSON, and its module in `file_formats`
   takes over. Any other text is a plain table, which `tables` takes through the remaining steps.
4. `table_parsing` splits the text into rows and cells, and interprets numbers, places and headings.
5. `layout_detection` finds the header, and proposes what the table may hold: points, edges or a
   weight matrix, and in which columns.
6. `ambiguity` chooses among those alternatives. A doubt becomes a note or an error.
7. `instance_building` converts the chosen columns, checks them, and makes the instance.

The modules in `file_formats` reuse steps 4 to 7 where they can. So does `python_objects`, which
reads arrays, DataFrames, graphs and lists. `trees` reads a tree for a given instance. Every step
receives a `context.Context`, which holds the user's `options` and collects the notes.

To add a format:

1. Write a module in `file_formats` with `read(data: bytes, context: Context) -> Instance`, where
   `data` is UTF-8. For a graph, it need only make a `python_objects.attributed_graphs.Graph` and
   call `read_graph`, as `file_formats.gml` does. It raises `InputError` for a faulty file.
2. Add the module's name to `files.SIGNATURES`, with a pattern that recognizes the format, and
   remove any entry for it from `unsupported_formats`.
3. Add an example to docs/input.md, where a test reads it.
"""
