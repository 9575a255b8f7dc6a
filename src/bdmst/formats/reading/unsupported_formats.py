"""The refusal of formats that are not read, which names them and a table that would do.

Most entries here only improve the message. Some also keep a text such as a raster from passing
for a table.
"""

import re
from collections.abc import Iterable

from bdmst.errors import InputError

SAMPLE_BYTES = 10_000
# This matches the declarations and comments before the root element of XML.
XML_PROLOGUE = rb"\A\s*+(?:(?s:<!--.*?-->|<!doctype[^>\[]*\[.*?\]\s*>|<[?!][^>]*>)\s*)*+"
POINTS_TABLE = 'the header "name,x,y" or "name,lat,lon" and rows like "Ash,12.5,40"'
EDGES_TABLE = 'the header "source,target,weight" and rows like "Ash,Bay,18"'
MATRIX_TABLE = "one that has only the weight matrix, with a row on each line"
AS_POINTS = f"a CSV table with {POINTS_TABLE} would do"
AS_GRAPH = f"a CSV table with {EDGES_TABLE} would do"
AS_TABLE = f"{AS_POINTS}, or one with {EDGES_TABLE}"
UNPACK = "unpack it, and give the file that it holds"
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
    rb"SQLite format 3": ("an SQLite database", AS_TABLE),
    rb"fgb\x03": ("a FlatGeobuf file", AS_POINTS),
    rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\x00{16}": ("a dBASE table", f"give its .shp, or {AS_TABLE}"),
    rb"\x00{3}..\x09OSMHeader": ("an OpenStreetMap extract", AS_GRAPH),
    rb"BZh[1-9]1AY": ("a bzip2 archive", UNPACK),
    rb"\xfd7zXZ": ("an xz archive", UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7-Zip or RAR archive", UNPACK),
    rb".{257}ustar[\x00 ]": ("a tar archive", UNPACK),
}
# A zip archive is recognized by how the name of one of its members ends.
ARCHIVES = {
    "word/document.xml": ("a Word document", AS_TABLE),
    ".npy": ("a NumPy archive", IN_PYTHON),
    "": ("a zip archive with no workbook or map in it", UNPACK),
}
# Each pattern is searched for in the file's first SAMPLE_BYTES bytes.
TEXT = {
    rb"\Aversion \S+git-lfs": ("a Git LFS pointer", "fetch the real file with git lfs pull"),
    rb'\A(\s*(```|//|/\*|#).*\n)+\s*[\[{]\s*["{\[]': (
        "JSON behind a comment or a fence",
        "remove that",
    ),
    rb"\A\{\\rtf": ("an RTF document", AS_TABLE),
    XML_PROLOGUE + rb"<(html|table)\b|\A\s*<!doctype html": ("a web page", AS_TABLE),
    XML_PROLOGUE + rb"<gexf[\s>]": ("a GEXF file", AS_GRAPH),
    rb"^\s*(strict\s+)?(di)?graph\b[^\n\[]*\s*\{": ("a Graphviz DOT file", AS_GRAPH),
    rb"^\*vertices\s+\d": ("a Pajek file", AS_GRAPH),
    rb"^LEDA\.GRAPH|^dl\s+n\s*=|^nodedef>": ("a LEDA, UCINET or GDF graph", AS_GRAPH),
    rb"^\w+\s*=\s*(\[|array\dd)|^param\s+\w+\s*:?=": ("MiniZinc or AMPL data", AS_GRAPH),
    rb"^ncols\s+\d+\s+nrows": ("an ESRI raster", AS_POINTS),
    rb"^\s*SECTION\s+2\s+(HEADER|ENTITIES)": ("a DXF drawing", AS_POINTS),
    rb"^\s*- +\w+: .*\n\s+\w+: ": ("YAML", f"the same in JSON is read, and {AS_TABLE}"),
}
XML_ROOT = re.compile(XML_PROLOGUE + rb"<([a-z][\w:.-]*)[^>]*>\s*<", re.IGNORECASE)


def refuse_unsupported_binary(data: bytes, member_names: Iterable[str]) -> None:
    """Raise `InputError` for an archive with these members, or for a format in `BINARY`."""
    for ending, (name, advice) in ARCHIVES.items():
        if any(member.lower().endswith(ending) for member in member_names):
            raise unsupported_format(name, advice)
    for pattern, (name, advice) in BINARY.items():
        if re.match(pattern, data, re.DOTALL):
            raise unsupported_format(name, advice)


def refuse_unsupported_text(data: bytes) -> None:
    """Raise `InputError` if the text is XML, or matches one of the formats in `TEXT`."""
    for pattern, (name, advice) in TEXT.items():
        if re.search(pattern, data[:SAMPLE_BYTES], re.IGNORECASE | re.MULTILINE):
            raise unsupported_format(name, advice)
    if root := XML_ROOT.match(data[:SAMPLE_BYTES]):
        raise unsupported_format(f"XML with the root element {root[1].decode()}", AS_TABLE)


def unsupported_format(name: str, advice: str) -> InputError:
    """Return the error that names an unsupported format and says what to do instead."""
    return InputError(f"it is {name}, which is not read: bdmst does not know this format; {advice}")


def unknown_format(finding: str, advice: str) -> InputError:
    """Return the error for a file that may well be sound, in a format that has no name here."""
    return InputError(f"bdmst does not know this format, so it is not read: {finding}; {advice}")
