"""One reader for each file format that is not a plain text table or a map.

`files.SIGNATURES` selects a module by the start of the text, and calls its `read`. A workbook is
not text, so `workbook` is asked first, and gives a sheet that is read like any table.
`workbook_as_csv` and `map_as_geojson` call compiled libraries, in the process of `converters`.
"""
