"""Formats that are recognized but not read, so that the error can name them and advise."""

import re

from bdmst.errors import InputError

SAMPLE_BYTES = 10_000
# This matches the declarations and comments before the root element of XML.
XML_PROLOGUE = rb"\A\s*+(?:(?s:<!--.*?-->|<!doctype[^>\[]*\[.*?\]\s*>|<[?!][^>]*>)\s*)*+"
AS_TABLE = "export its table as CSV"
AS_MAP = "export its points as GeoJSON or CSV"
AS_GRAPH = "convert it to GraphML or an edge list"
UNPACK = "unpack it; only gzip is read directly"
IN_PYTHON = "open it in Python, and pass the result to bdmst.load"

# Each pattern is matched at the start of the file.
BINARY = {
    rb"%PDF-": ("a PDF document", AS_TABLE),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": ("an image, not text", AS_TABLE),
    rb"PAR1[\x00-\x1f]": ("a Parquet file", IN_PYTHON),
    rb"ARROW1\x00|FEA1\x00": ("an Arrow or Feather file", IN_PYTHON),
    rb"\x93NUMPY": ("a NumPy array", IN_PYTHON),
    rb"\x80[\x02-\x05]": ("a Python pickle", IN_PYTHON),
    rb"\x89HDF|CDF[\x01\x02\x05]": ("an HDF5 or netCDF file", IN_PYTHON),
    rb"MATLAB \d\.\d MAT": ("a MATLAB file", IN_PYTHON),
    rb"RD[XA][23]\n|X\n\x00\x00": ("an R data file", AS_TABLE),
    rb"\$FL[23]@|<stata_dta>": ("an SPSS or Stata file", AS_TABLE),
    rb"SQLite format 3": ("an SQLite database or a GeoPackage", AS_MAP),
    rb"\x00\x00\x27\x0a": ("a shapefile", AS_MAP),
    rb"fgb\x03": ("a FlatGeobuf file", AS_MAP),
    rb"\x00{3}..\x09OSMHeader": ("an OpenStreetMap extract", AS_GRAPH),
    rb"BZh[1-9]1AY": ("a bzip2 archive", UNPACK),
    rb"\xfd7zXZ": ("an xz archive", UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7-Zip or RAR archive", UNPACK),
    rb".{257}ustar[\x00 ]": ("a tar archive", UNPACK),
}
# Each pattern is searched for in the file's first SAMPLE_BYTES bytes.
TEXT = {
    rb"\Aversion \S+git-lfs": ("a Git LFS pointer", "fetch the real file with git lfs pull"),
    rb"\A\{\\rtf": ("an RTF document", AS_TABLE),
    rb"\A\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table)": ("a web page", AS_TABLE),
    rb"\A\s*(<[?!][^>]*>\s*)*<kml[\s>]": ("a KML file", AS_MAP),
    rb"\A\s*(<[?!][^>]*>\s*)*<gpx[\s>]": ("a GPX file", AS_MAP),
    rb"\A\s*(<[?!][^>]*>\s*)*<osm[\s>]": ("an OpenStreetMap file", AS_GRAPH),
    rb"\A\s*(<[?!][^>]*>\s*)*<gexf[\s>]": ("a GEXF file", AS_GRAPH),
    rb"\A\s*(<[?!][^>]*>\s*)*<svg[\s>]": ("an SVG image", AS_TABLE),
    rb"^\s*(strict\s+)?(di)?graph\b[^\n\[]*\s*\{": ("a Graphviz DOT file", AS_GRAPH),
    rb"^\*vertices\s+\d": ("a Pajek file", AS_GRAPH),
    rb"^LEDA\.GRAPH|^dl\s+n\s*=|^nodedef>": ("a LEDA, UCINET or GDF graph", AS_GRAPH),
    rb"^\w+\s*=\s*(\[|array\dd)|^param\s+\w+\s*:?=": ("MiniZinc or AMPL data", AS_GRAPH),
    rb"^ncols\s+\d+\s+nrows": ("an ESRI raster", AS_MAP),
    rb"^\s*SECTION\s+2\s+(HEADER|ENTITIES)": ("a DXF drawing", AS_MAP),
    rb"^\s*- +\w+: .*\n\s+\w+: ": ("YAML", "convert it to a JSON list of records"),
}


def refuse_unsupported_binary(data: bytes) -> None:
    """Raise `InputError` if the bytes begin like one of the formats in `BINARY`."""
    for pattern, (name, advice) in BINARY.items():
        if re.match(pattern, data, re.DOTALL):
            raise unsupported_format(name, advice)


def refuse_unsupported_text(data: bytes) -> None:
    """Raise `InputError` if the start of the text matches one of the formats in `TEXT`."""
    for pattern, (name, advice) in TEXT.items():
        if re.search(pattern, data[:SAMPLE_BYTES], re.IGNORECASE | re.MULTILINE):
            raise unsupported_format(name, advice)
    if root := re.match(XML_PROLOGUE + rb"<([a-z][\w:.-]*)[^>]*>\s*<", data[:SAMPLE_BYTES], re.I):
        raise unsupported_format(f"XML with the root element {root[1].decode()}", AS_TABLE)


def unsupported_format(name: str, advice: str) -> InputError:
    """Return the error that names an unsupported format and says what to do instead."""
    return InputError(f"it is {name}, which is not read; {advice}")
