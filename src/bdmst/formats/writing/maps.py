"""A tree as a map in GeoJSON, KML or a GeoPackage: a point for each node, a line for each edge."""

import json
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from bdmst.errors import InputError
from bdmst.formats import gis_extra
from bdmst.formats.wgs84 import WGS84, to_wgs84
from bdmst.formats.writing.earth import Line, longitudes_and_latitudes, short_way
from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.tree import Tree, rooted_at_centre, roots_of

NAMES = {".geojson": "GeoJSON", ".kml": "KML", ".gpkg": "a GeoPackage"}
COLOURS = {"gateway": "D55E00", "dropped": "BBBBBB", "built": "009E73"}
KML_NAMESPACE = "http://www.opengis.net/kml/2.2"


class Layer(NamedTuple):
    """The nodes or the edges of a map: a column for each property, and each one's coordinates."""

    properties: Mapping[str, list[Any]]
    coordinates: list[Any]
    """A position for each node, or for each edge the one or two lines that draw it."""

    def features(self) -> Iterator[tuple[Any, dict[str, Any]]]:
        """Yield the coordinates and the properties of each node or edge."""
        for coordinates, *values in zip(self.coordinates, *self.properties.values(), strict=True):
            yield coordinates, dict(zip(self.properties, values, strict=True))


def check_can_be_mapped(instance: Instance, suffix: str) -> None:
    """Raise `InputError` unless the instance has the positions that this kind of map needs."""
    sites, others = instance.placed, "write .csv, .json or .graphml"
    if sites.points is None or sites.points.shape[1] < 2:
        raise InputError(f"{NAMES[suffix]} needs positions, which this instance lacks; {others}")
    if suffix == ".gpkg":
        gis_extra.require("writing a GeoPackage")
    elif not sites.is_on_earth and sites.crs is None:
        raise InputError(
            f"{NAMES[suffix]} needs latitudes and longitudes, or a known coordinate system; give "
            f"that with --crs, or {others}"
        )
    else:
        _on_wgs84(sites, sites.points)


def tree_as_geojson(instance: Instance, tree: Tree) -> str:
    """Write GeoJSON, which is always in WGS 84."""
    nodes, edges = _layers(instance, tree, _on_wgs84, is_on_earth=True)
    geometries = [("Point", *feature) for feature in nodes.features()]
    for lines, properties in edges.features():
        shape = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
        geometries.append((*shape, properties))
    features = (
        json.dumps(
            {
                "type": "Feature",
                "geometry": {"type": kind, "coordinates": at},
                "properties": own | _simple_style(own),
            }
        )
        for kind, at, own in geometries
    )
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _colour(properties: Mapping[str, Any]) -> str | None:
    return COLOURS.get("built" if properties.get("built") else properties.get("role", ""))


def _simple_style(properties: Mapping[str, Any]) -> dict[str, str]:
    """Return the property that colours a feature in viewers that know simplestyle."""
    colour = _colour(properties)
    return {"marker-color" if "role" in properties else "stroke": f"#{colour}"} if colour else {}


def tree_as_kml(instance: Instance, tree: Tree) -> bytes:
    """Write KML, which is always in WGS 84, with a folder for the nodes and one for the edges."""
    nodes, edges = _layers(instance, tree, _on_wgs84, is_on_earth=True)
    document = _named(root := Element("kml", xmlns=KML_NAMESPACE), "Document", instance.name)
    folder = _named(document, "Folder", "nodes")
    for place, properties in nodes.features():
        _add_shape(_placemark(folder, properties.pop("name"), properties), "Point", [place])
    folder = _named(document, "Folder", "edges")
    for lines, properties in edges.features():
        mark = _placemark(folder, "{source} - {target}".format_map(properties), properties)
        holder = mark if len(lines) == 1 else SubElement(mark, "MultiGeometry")
        for line in lines:
            _add_shape(holder, "LineString", line)
    indent(root)
    text: bytes = tostring(root, "utf-8", xml_declaration=True)
    return text


def _named(parent: Element, tag: str, name: str) -> Element:
    # XML cannot hold control characters.
    SubElement(element := SubElement(parent, tag), "name").text = on_one_line(name)
    return element


def _placemark(folder: Element, name: str, properties: Mapping[str, Any]) -> Element:
    mark = _named(folder, "Placemark", name)
    if colour := _colour(properties):
        style = SubElement(
            SubElement(mark, "Style"), "IconStyle" if "role" in properties else "LineStyle"
        )
        SubElement(style, "color").text = (
            "ff" + bytes.fromhex(colour)[::-1].hex()
        )  # KML has it backwards.
    data = SubElement(mark, "ExtendedData")
    for key, value in properties.items():
        SubElement(SubElement(data, "Data", name=key), "value").text = on_one_line(str(value))
    return mark


def _add_shape(holder: Element, kind: str, positions: Line) -> None:
    shape = SubElement(holder, kind)
    if kind == "LineString":
        SubElement(shape, "tessellate").text = "1"  # or a long line runs through the ground
    SubElement(shape, "coordinates").text = " ".join(f"{x!r},{y!r}" for x, y in positions)


def tree_as_geopackage(instance: Instance, tree: Tree) -> bytes:
    """Write a GeoPackage with the layers nodes and edges, in the instance's coordinate system."""
    import pyogrio
    import shapely

    sites = instance.placed
    nodes, edges = _layers(instance, tree, _eastings_first, sites.is_on_earth)
    layers = {
        "nodes": ("Point", shapely.points(nodes.coordinates), nodes),
        "edges": ("MultiLineString", list(map(shapely.MultiLineString, edges.coordinates)), edges),
    }
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path = Path(folder, "tree.gpkg")
        for name, (kind, shapes, layer) in layers.items():
            pyogrio.raw.write(
                str(path),
                shapely.to_wkb(np.array(shapes, dtype=object)),
                [_as_field(values) for values in layer.properties.values()],
                list(layer.properties),
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs=sites.crs or (WGS84 if sites.is_on_earth else None),
            )
        return path.read_bytes()


def _as_field(values: list[Any]) -> Any:
    return np.array(values, dtype=object if values and isinstance(values[0], str) else None)


def _layers(
    instance: Instance, tree: Tree, convert: Callable[[Instance, Floats], Floats], is_on_earth: bool
) -> tuple[Layer, Layer]:
    """Return the nodes and the edges, with coordinates that `convert` makes of the instance's."""
    sites, names = instance.placed, list(map(str, instance.labels))
    assert sites.points is not None
    parents, depths = rooted_at_centre(instance.n, tree)
    of_nodes = {"name": names, "hops": depths.tolist()}
    if tree.roots:
        tops = zip(roots_of(parents), depths, strict=True)
        of_nodes["root"] = [names[top] if depth >= 0 else "" for top, depth in tops]
    if tree.roots or tree.dropped:
        is_root = (depths == 0) & bool(tree.roots)
        of_nodes["role"] = np.select([depths < 0, is_root], ["dropped", "gateway"], "site").tolist()
    places, pairs = convert(sites, sites.points).tolist(), tree.edges.tolist()
    of_edges = {
        "source": [names[a] for a, _ in pairs],
        "target": [names[b] for _, b in pairs],
        "weight": tree.edge_weights(instance).tolist(),
    }
    if tree.built is not None:
        of_edges["built"] = tree.built.tolist()
    if instance.routes:
        routes = _routes(instance, pairs, convert)
    else:
        routes = [[places[a], places[b]] for a, b in pairs]
    lines = [
        short_way(route[0], route[1]) if is_on_earth and len(route) == 2 else [route]
        for route in routes
    ]
    return Layer(of_nodes, places), Layer(of_edges, lines)


def _routes(
    instance: Instance, pairs: list[list[int]], convert: Callable[[Instance, Floats], Floats]
) -> list[Line]:
    known, points = instance.routes or {}, instance.placed.points
    assert points is not None
    # A built link need not be among the lines that were read.
    routes = [known.get((a, b), points[[a, b]]) for a, b in pairs]
    vertices = convert(instance.placed, np.concatenate(routes)) if routes else np.empty(0)
    return [part.tolist() for part in np.split(vertices, np.cumsum([*map(len, routes)]))[:-1]]


def _eastings_first(sites: Instance, points: Floats) -> Floats:
    return longitudes_and_latitudes(sites, points=points) if sites.is_on_earth else points[:, :2]


def _on_wgs84(sites: Instance, points: Floats) -> Floats:
    places = _eastings_first(sites, points)
    return places if sites.crs is None else to_wgs84(places, sites.crs)
