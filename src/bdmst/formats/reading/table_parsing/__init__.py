"""Parsing of tables: split text into rows and cells, and interpret single cells and headings.

`separators` turns text into a `sheet.Sheet` of cells, with the compiled `_scanner`. A `table.Table`
is a sheet's data under its headings. `number_syntax`, `place_syntax` and `headings` say what one
cell can mean, and `number_blocks`, `node_names` and `matrix_names` convert many cells at once.
"""
