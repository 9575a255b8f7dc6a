"""The reader of GeoPackage, shapefiles, KML, KMZ and GPX, which GDAL converts to GeoJSON.

GDAL sees only copies in a temporary folder, under names of our own, and has only the drivers for
these formats. So no file can make it open another file or an address.
"""

import marshal
import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple

from bdmst.errors import InputError
from bdmst.formats import gis_extra
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.converters import MAX_CPU_SECONDS, MAX_MEMORY, ConversionError, convert
from bdmst.formats.reading.decoding import as_utf8
from bdmst.formats.reading.file_bytes import read_bytes
from bdmst.formats.reading.gis.geojson import Map, map_of
from bdmst.formats.reading.size_limits import MAX_JSON_VALUES, check_byte_count, check_xml
from bdmst.formats.reading.table_parsing.place_syntax import DECIMAL
from bdmst.formats.reading.unsupported_formats import SAMPLE_BYTES, XML_PROLOGUE
from bdmst.problem.validation import MAX_NODES

NAMES = {".gpkg": "a GeoPackage", ".shp": "a shapefile", ".kml": "KML", ".gpx": "GPX"}
BINARY_SIGNATURES = {
    ".gpkg": rb"SQLite format 3\x00.{52}GP(KG|1[01])",
    ".shp": rb"\x00\x00\x27\x0a",
}
XML_ROOT = re.compile(XML_PROLOGUE + rb"<(?:\w+:)?(kml|gpx)[\s>]", re.IGNORECASE)
# These files lie beside the main one. A GeoPackage that is open in a GIS has its latest changes in
# its write-ahead log.
COMPANIONS = {".shp": (".shp", ".shx", ".dbf", ".prj", ".cpg"), ".gpkg": (".gpkg-wal",)}
# GDAL reads a faulty number in XML as 0, or only up to its fault. Each pattern finds a position,
# which must match the second.
POSITIONS = {
    ".kml": (
        r"<(?:\w+:)?coordinates\b[^>/]*>([^<]*)<",
        rf"\s*+(?:{DECIMAL}(?:\s*,\s*{DECIMAL}){{1,2}}(?:\s+|$))*+",
    ),
    ".gpx": (r"""\s(?:lat|lon)\s*=\s*["']([^"']*)""", rf"\s*{DECIMAL}\s*"),
}
FEATURE_TAGS = {".kml": r"<(?:\w+:)?Placemark[\s>/]", ".gpx": r"<(?:\w+:)?(?:wpt|rte|trk)[\s>/]"}
# GDAL would open the file in which a schema is said to lie.
OTHER_FILES_SCHEMA = re.compile(rb"""(schemaUrl\s*=\s*["'])[^#"']+""")
COMMENT_OR_MARKUP_TEXT = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?\]\]>", re.DOTALL)


class MapFile(NamedTuple):
    """A map's file and its companions, by their suffixes. `suffix` is that of the main file."""

    name: str
    suffix: str
    contents: Mapping[str, bytes]


def find_maps(path: Path, data: bytes, members: Mapping[str, bytes]) -> list[MapFile]:
    """Return the maps in a file that has this content, and these members if it is a zip archive."""
    if not members:
        suffix = _suffix_by_content(data)
        return (
            [MapFile(path.stem, suffix, {suffix: data} | _companions(path, suffix))]
            if suffix
            else []
        )
    # macOS adds a hidden file of the same suffix for each member.
    paths = {PurePosixPath(name): content for name, content in members.items()}
    paths = {each: content for each, content in paths.items() if not each.name.startswith("._")}
    return [
        MapFile(main.stem, main.suffix.lower(), _with_same_stem(main, paths))
        for main in paths
        if main.suffix.lower() in NAMES
    ]


def _suffix_by_content(data: bytes) -> str | None:
    for suffix, signature in BINARY_SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            return suffix
    # This leaves the letters of ASCII in any of Unicode's encodings.
    root = XML_ROOT.match(data[:SAMPLE_BYTES].translate(None, b"\0\xef\xbb\xbf\xfe\xff"))
    return f".{root[1].decode().lower()}" if root else None


def _companions(path: Path, main_suffix: str) -> dict[str, bytes]:
    contents: dict[str, bytes] = {}
    for suffix in COMPANIONS.get(main_suffix, ()):
        spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        if companion := next(filter(Path.is_file, spellings), None):
            contents[suffix] = read_bytes(companion)
            check_byte_count(sum(map(len, contents.values())), "with the files beside it")
    return contents


def _with_same_stem(main: PurePosixPath, paths: Mapping[PurePosixPath, bytes]) -> dict[str, bytes]:
    suffixes = (main.suffix.lower(), *COMPANIONS.get(main.suffix.lower(), ()))
    return {
        each.suffix.lower(): content
        for each, content in paths.items()
        if (each.parent, each.stem) == (main.parent, main.stem) and each.suffix.lower() in suffixes
    }


def open_maps(maps: list[MapFile], context: Context) -> Map:
    """Return the chosen layer, or the layers that belong together."""
    kind, layer = NAMES[maps[0].suffix], context.take_option("layer")
    gis_extra.require(f"reading {kind}")
    maps = [_checked(each, context) for each in maps]
    with TemporaryDirectory() as folder:
        for number, each in enumerate(maps):
            for suffix, content in each.contents.items():
                Path(folder, f"{number}{suffix}").write_bytes(content)
        request = {
            "files": {f"{folder}/{at}{each.suffix}": each.name for at, each in enumerate(maps)},
            "wanted": layer if layer is None else str(layer),
            "encoding": context.options.encoding,
            "most_features": 2 * MAX_NODES,  # A tree has a point and a line for each node.
            "most_values": MAX_JSON_VALUES,
        }
        try:
            report, content = convert("map_as_geojson", request)
        except ConversionError as error:
            raise InputError(_cause(error, kind).replace(f"{folder}/", "")) from None
    context.columns["layer"] = ", ".join(report["used"])
    context.ignore(f"layer {name}" for name in report["others"])
    for warning in report["warnings"]:
        context.note(f"GDAL warns: {warning}".replace(f"{folder}/", ""))
    if layer is None:
        _check_all_features_read(maps, report["features"])
    return map_of(marshal.loads(content), is_converted=True)


def _checked(file: MapFile, context: Context) -> MapFile:
    """Return KML or GPX in UTF-8, once it is sure that GDAL will read its numbers whole."""
    if file.suffix not in POSITIONS:
        return file
    data = _xml_as_utf8(file.contents[file.suffix], context)
    check_xml(data)
    text, (position, sound) = COMMENT_OR_MARKUP_TEXT.sub("", data.decode()), POSITIONS[file.suffix]
    for found in re.findall(position, text):
        if not re.fullmatch(sound, found) or "\u2212" in found:
            raise InputError(f"it has the faulty coordinates {found.strip()[:40]!r}")
    if links := len(re.findall(r"<(?:\w+:)?NetworkLink[\s>]", text)):
        context.note(
            f"it has {format_count(links, 'link')} to other files, which were not followed"
        )
    return file._replace(contents={file.suffix: OTHER_FILES_SCHEMA.sub(rb"\1", data)})


def _xml_as_utf8(data: bytes, context: Context) -> bytes:
    if declared := re.match(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", data, re.IGNORECASE):
        context.settle(encoding=declared[1].decode())
    return re.sub(rb"\A\s*<\?xml[^>]*>", b'<?xml version="1.0"?>', as_utf8(data, context))


def _check_all_features_read(maps: list[MapFile], read: int) -> None:
    """Refuse KML or GPX in which GDAL has passed over a feature."""
    if not all(each.suffix in FEATURE_TAGS for each in maps):
        return
    texts = (COMMENT_OR_MARKUP_TEXT.sub("", each.contents[each.suffix].decode()) for each in maps)
    tags = (FEATURE_TAGS[each.suffix] for each in maps)
    if (count := sum(map(len, map(re.findall, tags, texts)))) > read:
        raise InputError(f"it has {format_count(count, 'feature')}, but only {read:,} can be read")


def _cause(error: ConversionError, kind: str) -> str:
    if error.is_refusal:
        return str(error)
    if error.hit_limit:
        limits = f"{MAX_MEMORY >> 30} GB or {MAX_CPU_SECONDS} s"
        return f"it is damaged, or reading it takes more than {limits}"
    return f"it is {kind}, but is truncated or damaged ({str(error).partition(': ')[2]})"
