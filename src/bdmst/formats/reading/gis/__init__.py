"""The readers of maps, as geographic information systems (GIS) store them.

Every map becomes GeoJSON first: `map_files` converts GeoPackage, shapefiles, KML and GPX, and
`well_known_text` a table's column of shapes. `features` then reads the sites in it, or
`line_networks` its lines, which `polylines` measures. `coordinate_systems` and `map_positions` say
whether positions are degrees.
"""
