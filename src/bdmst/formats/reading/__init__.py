"""The readers behind `bdmst.load`, which turn a file or a Python object into an `Instance`.

docs/input.md describes the formats. `files.read_file` opens a file within the `size_limits`, and
brings it into one of three forms, as `python_objects` does for an object:

- A table: plain text, a workbook's sheet, a DataFrame, or rows that are found in JSON.
- A graph with attributes: GraphML, GML, NetworkX, or nodes and links that are found in JSON.
- A map, as GeoJSON. `gis` reads its sites as a table, or its lines as a graph.

TSPLIB, DIMACS and Matrix Market say exactly what they hold, so they skip to the last of the steps
through which `tables` takes a table:

1. `table_parsing` splits the text into rows and cells, and interprets numbers, places and headings.
2. `layout_detection` finds the header, and proposes what the table may hold: points, edges or a
   weight matrix, and in which columns.
3. `ambiguity` chooses among alternatives, here and everywhere. A doubt becomes a note or an error.
4. `instance_building` converts the chosen columns, checks them, and makes the instance.

Every step receives a `context.Context`, which holds the user's `options` and collects the notes.
`unsupported_formats` refuses what is not read, and `trees` reads a tree or a list of links for a
given instance, as `sites` does the rules of its nodes.

To add a format:

1. Write a module in `file_formats` with `read(data: bytes, context: Context) -> Instance`, where
   `data` is UTF-8. For a graph, it need only make a `python_objects.attributed_graphs.Graph` and
   call `read_graph`, as `file_formats.gml` does. It raises `InputError` for a faulty file.
2. Add the module's name to `files.SIGNATURES`, with a pattern that recognizes the format, and
   remove any entry for it from `unsupported_formats`.
3. Add an example to docs/input.md, where a test reads it.
"""
