"""Maps: GeoPackage, shapefiles, KML, GPX, polygons and lines, read and written."""

import http.server
import json
import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from map_texts import collection, feature, zipped
from matplotlib.figure import Figure
from readings import needs_gis, read, size_and_weight
from suggestions import broken_promises

import bdmst
from bdmst.formats.reading.gis import map_files

CASES = Path(__file__).with_name("cases")
UTM = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
NAMES = ["Süd", "=1+1", "<b>&"]
# These lie on the central meridian of UTM zone 32, which is 9° east.
POINTS = [[500_000, 5_500_000], [500_000, 5_500_300], [500_400, 5_500_300]]
KML = '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}</Document></kml>'
PLACEMARK = "<Placemark><name>{}</name><Point><coordinates>{}</coordinates></Point></Placemark>"
OSLO, ROME = PLACEMARK.format("Oslo", "10.75,59.91,0"), PLACEMARK.format("Rome", "12.5, 41.9")
GPX = (
    '<gpx version="1.1"><wpt lat="59.91" lon="10.75"><name>Oslo</name></wpt>'
    '<wpt lat="41.9" lon="12.5"><name>Rome</name></wpt>{}</gpx>'
)
FOLDERS = KML.format(f"<Folder><name>North</name>{OSLO}<Folder>{ROME}</Folder></Folder>")
TOWNS = {
    "kml": KML.format(OSLO + ROME),
    "folders": FOLDERS,
    "kmz": zipped({"doc.kml": FOLDERS, "files/icon.png": "", "__MACOSX/._doc.kml": "\0"}),
    "utf16": ('<?xml version="1.0" encoding="UTF-16"?>' + FOLDERS).encode("utf-16"),
    "gpx": GPX.format(""),
    "wkt": "name,shape\nOslo,SRID=4258;POINT(10.75 59.91)\nRome,SRID=4258;POINT(12.5 41.9)",
}
STREETS = [
    [[0, 0], [3, 0], [3, 4]],
    [[0, 0], [0, 9], [3, 9], [3, 4]],
    [[3, 4], [9, 4]],
    [[9, 12], [9, 4]],
]


def save(path, shapes, crs="EPSG:25832", layer=None, **fields):
    import pyogrio
    import shapely

    values = [np.array(column, dtype=object) for column in fields.values()]
    geometry = shapely.to_wkb(shapely.from_wkt(shapes))
    kind = shapely.from_wkt(shapes[0]).geom_type
    pyogrio.raw.write(
        str(path), geometry, values, [*fields], layer=layer, crs=crs, geometry_type=kind
    )
    return path


def sites(path, **options):
    return save(path, [f"POINT({x} {y})" for x, y in POINTS], name=NAMES, **options)


def streets(**properties):
    lines = (feature("LineString", line, **properties) for line in STREETS)
    return collection(*lines, crs=UTM)


@needs_gis
@pytest.mark.parametrize("kind", TOWNS)
def test_places_read_alike_in_every_format(write, kind):
    instance, notes = read(write(TOWNS[kind]))
    assert (instance.labels, instance.metric.name, notes) == (("Oslo", "Rome"), "haversine", "")
    assert instance.points.tolist() == [[59.91, 10.75], [41.9, 12.5]]


@needs_gis
@pytest.mark.parametrize("form", ["gpkg", "shp", "zip", "no index"])
def test_a_projected_system_keeps_its_unit(tmp_path, write, form):
    path = sites(tmp_path / ("sites.gpkg" if form == "gpkg" else "sites.shp"))
    if form == "zip":
        path = write(
            zipped({f"a/{each.name.upper()}": each.read_bytes() for each in tmp_path.iterdir()})
        )
    if form == "no index":
        path.with_suffix(".shx").unlink()
    instance, notes = read(path)
    assert (instance.points.tolist(), list(instance.labels), notes) == (POINTS, NAMES, "")
    assert size_and_weight(read(path, metric="haversine")[0])[1] == pytest.approx(0.7, rel=0.005)


@needs_gis
def test_a_system_in_grads_is_converted_for_the_great_circle(write):
    path = write("x,y\n0,50\n0,51")
    assert bdmst.load(path, crs=4807).dense()[0, 1] == pytest.approx(100.07, abs=0.05)


@needs_gis
def test_a_layer_is_chosen_by_name_or_number(tmp_path):
    path = sites(tmp_path / "plan.gpkg", layer="all sites")
    save(path, ["POINT(0 0)", "POINT(3 4)"], layer="masts")
    with pytest.raises(bdmst.InputError, match=r"--layer 'all sites' or --layer masts$"):
        bdmst.load(path)
    assert [bdmst.load(path, layer=each).n for each in ("All sites", "masts", 2)] == [3, 2, 2]
    assert broken_promises(path, {}) == []
    with pytest.raises(bdmst.InputError, match="no layer 'poles'; its layers are all sites, masts"):
        bdmst.load(path, layer="poles")


@needs_gis
def test_changes_that_a_gis_has_not_yet_merged_are_read(tmp_path):
    with closing(sqlite3.connect(path := sites(tmp_path / "open.gpkg"))) as database:
        database.executescript("PRAGMA journal_mode=WAL; DELETE FROM open WHERE fid = 3;")
        assert bdmst.load(path).n == 2


@needs_gis
def test_a_polygon_is_its_centroid_even_across_the_180th_meridian(write):
    square = [[0, 0], [6, 0], [6, 6], [0, 6], [0, 0]]
    hole = [[0, 0], [3, 0], [3, 3], [0, 3], [0, 0]]
    halves = [[[[x, 0], [x + 2, 0], [x + 2, 2], [x, 2], [x, 0]]] for x in (178, -180)]
    text = collection(feature("Polygon", [square, hole]), feature("MultiPolygon", halves))
    assert bdmst.load(write(text)).points.tolist() == [[3.5, 3.5], [1, 180]]


@needs_gis
def test_lines_are_a_graph_of_their_ends_and_lengths_in_every_format(write, tmp_path):
    texts = [f"LINESTRING({', '.join(f'{x} {y}' for x, y in line)})" for line in STREETS]
    table = "shape\n" + "\n".join(f"SRID=25832;{text}" for text in texts)
    for path in (write(streets(), "a"), write(table, "b"), save(tmp_path / "c.shp", texts)):
        assert size_and_weight(read(path)[0]) == (4, 7 + 6 + 8)


@needs_gis
def test_a_cost_of_lines_is_offered_in_place_of_their_length(write):
    path = write(streets(cost=2))
    assert "--columns weight=cost" in read(path)[1] and broken_promises(path, {}) == []
    assert size_and_weight(bdmst.load(path, columns="weight=cost")) == (4, 6)


def test_points_name_the_ends_that_they_lie_on(write):
    lines = (feature("LineString", line) for line in STREETS[2:])
    path = write(collection(*lines, feature("Point", [9, 4], name="Exchange")))
    assert bdmst.load(path, format="edges").labels == (0, "Exchange", 2)


@needs_gis
def test_small_numbers_without_a_system_are_not_degrees_in_silence(write, tmp_path):
    bdmst.solve(write("x,y\n0,0\n3,4\n9,4"), k=2).write(path := tmp_path / "plain.gpkg")
    assert "--metric euclidean" in read(path, format="points")[1]
    assert bdmst.load(path, format="points", metric="euclidean").points[1].tolist() == [3, 4]


def test_degrees_under_a_plane_metric_are_not_drawn_mirrored(write):
    result = bdmst.solve(bdmst.load(write("lat,lon\n50,8\n51,9"), metric="euclidean"), k=1)
    assert result.plot(ax=Figure().subplots()).collections[1].get_offsets()[0].tolist() == [8, 50]


def test_a_line_that_ends_within_another_is_not_passed_over_in_silence(write):
    lines = [feature("LineString", line) for line in [*STREETS, [[3, 0], [9, 4]]]]
    assert "at 1 place a line ends within another" in read(write(collection(*lines)))[1]


def test_lines_in_degrees_are_great_circle_kilometres_long(write):
    text = collection(feature("LineString", [[0, 0], [1, 0], [1, 1]]))
    assert bdmst.load(write(text)).dense()[0, 1] == pytest.approx(2 * 111.195, abs=0.001)


def test_properties_that_are_given_as_columns_replace_the_geometry(write):
    points = (feature("Point", [0, at], e=3 * at, n=4 * at) for at in (0, 1))
    assert bdmst.load(write(collection(*points)), columns="x=e,y=n").dense()[0, 1] == 5


def test_a_feature_without_a_position_is_named(write):
    lost = {"type": "Feature", "geometry": None, "properties": {"name": "Fir"}}
    path = write(collection(feature("MultiPoint", [[0, 0], [1, 1]]), lost))
    assert "(Fir); --drop-unplaced" in read(path)[1]
    assert bdmst.load(path, drop_unplaced=True).origin.ignored == ("Fir (no position)",)


@needs_gis
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (KML.format(OSLO + PLACEMARK.format("a", "12,5,41,9")), "faulty coordinates '12,5,41,9'"),
        (KML.format(OSLO + PLACEMARK.format("a", "12.5°,41.9°")), "faulty coordinates"),
        (GPX.format('<wpt lat="41,9" lon="12"/>'), "faulty coordinates '41,9'"),
        (KML.format(OSLO + ROME)[:-30], "KML, but is truncated or damaged"),
        (KML.format(f"{OSLO}<Bag>{ROME}</Bag>"), "2 features, but only 1 can be read"),
        (KML.format(""), "a map with no features"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]>' + KML.format(OSLO), "entities"),
        (zipped({"a.shp": "", "a.dbf": ""}), "a shapefile, but is truncated or damaged"),
        ((CASES / "geopackage.gpkg").read_bytes()[:9000], "GeoPackage, but is truncated"),
        (collection(feature("Polygon", [])), "polygon of feature 1 is empty"),
        ('shape\n"POLYGON ((0 0, 1 1))"', "line 2: its WKT is not a valid"),
        ("shape\nSRID=4326;POINT(1 2)\nSRID=27700;POINT(3 4)", "line 3: its SRID is 27700"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_faulty_map_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(write(content))


@needs_gis
@pytest.mark.parametrize("suffix", [".shp", ".dbf"])
def test_a_shapefile_that_is_cut_short_loses_no_site_in_silence(tmp_path, suffix):
    part = (path := sites(tmp_path / "sites.shp")).with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:-20])
    with pytest.raises(bdmst.InputError, match="truncated or damaged"):
        bdmst.load(path)


@needs_gis
def test_the_size_limits_hold(tmp_path, write, monkeypatch):
    with pytest.raises(bdmst.InputError, match="unpacked, larger than"):
        bdmst.load(write(zipped({"a.shp": bytes(257 * 2**20)})))
    with pytest.raises(bdmst.InputError, match="XML tags are more than"):
        bdmst.load(write(KML.format("<a/>" * 2_000_000)))
    monkeypatch.setattr(map_files, "MAX_NODES", 1)
    with pytest.raises(bdmst.InputError, match="3 features are more than the limit of 2"):
        bdmst.load(sites(tmp_path / "sites.gpkg"))


@needs_gis
def test_a_map_cannot_make_gdal_open_another_file_or_an_address(write, tmp_path):
    requests = []

    class Recorder(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        address = f"http://127.0.0.1:{server.server_port}/a.kml"
        data = f'<ExtendedData><SchemaData schemaUrl="/vsicurl/{address}#s"/></ExtendedData>'
        mark = ROME.replace("<Point>", f"<styleUrl>{address}#s</styleUrl>{data}<Point>")
        link = f"<NetworkLink><Link><href>{address}</href></Link></NetworkLink>"
        try:
            instance, notes = read(write(KML.format(OSLO + mark + link)))
        finally:
            server.shutdown()
    assert (instance.n, requests) == (2, []) and "1 link to other files" in notes
    source = f"<SrcDataSource>{sites(tmp_path / 'own.gpkg')}</SrcDataSource>"
    pointer = f'<OGRVRTDataSource><OGRVRTLayer name="own">{source}</OGRVRTLayer></OGRVRTDataSource>'
    with pytest.raises(bdmst.InputError, match="truncated or damaged"):
        bdmst.load(write(zipped({"a.gpkg": pointer})))


@pytest.mark.parametrize(
    "name", ["geopackage.gpkg", "shapefile.zip", "places.kml", "footprints.geojson"]
)
def test_without_the_extra_a_refusal_names_it(without_gis, name):
    with pytest.raises(bdmst.InputError, match=r"needs the extra bdmst\[gis\]"):
        bdmst.load(CASES / name)


def test_without_the_extra_an_unknown_system_is_a_doubt_only_if_it_may_be_degrees(without_gis):
    assert read(CASES / "street-lines.geojson")[1] == ""
    assert "--metric haversine" in read(CASES / "other-geographic-crs.geojson")[1]
    assert broken_promises(CASES / "other-geographic-crs.geojson", {}) == []


@needs_gis
@pytest.mark.parametrize("suffix", [".geojson", ".kml", ".gpkg"])
def test_a_projected_tree_is_written_as_a_map_and_read_back(tmp_path, suffix):
    instance = bdmst.load(sites(tmp_path / "sites.gpkg"))
    bdmst.solve(instance, roots=["Süd"], hops=2).write(path := tmp_path / f"tree{suffix}")
    assert bdmst.check(instance, path, k=2).weight == 700
    graph, notes = read(path)
    assert (list(graph.labels), size_and_weight(graph), notes) == (NAMES, (3, 700), "")
    first = bdmst.load(path, format="points").points[0]
    assert first == pytest.approx(POINTS[0] if suffix == ".gpkg" else [49.65254, 9], abs=1e-5)


@needs_gis
def test_an_edge_of_a_network_is_written_along_its_lightest_line(write, tmp_path):
    import pyogrio
    import shapely

    bdmst.solve(write(streets()), k=3).write(path := tmp_path / "tree.gpkg")
    about, _, shapes, (*_, weights) = pyogrio.raw.read(path, layer="edges")
    assert about["crs"] == "EPSG:25832"
    assert shapely.length(shapely.from_wkb(shapes)).tolist() == weights.tolist() == [7, 6, 8]


def test_lines_drawn_from_target_to_source_still_place_their_nodes(write, tmp_path):
    ends = [("a", "b", [[0, 0], [1, 0]]), ("b", "c", [[2, 1], [1, 0]])]
    lines = (feature("LineString", line, source=a, target=b, weight=1) for a, b, line in ends)
    bdmst.solve(write(collection(*lines)), k=2).write(path := tmp_path / "tree.geojson")
    points = json.loads(path.read_text())["features"][:3]
    assert [each["geometry"]["coordinates"] for each in points] == [[0, 0], [1, 0], [2, 1]]


@needs_gis
def test_a_plain_table_is_mapped_once_its_system_is_given(write, command):
    path = write("x,y\n" + "\n".join(f"{x},{y}" for x, y in POINTS))
    status, _, said = command("solve", path, "-k", 2, "-o", "tree.kml")
    assert status == 2 and "--crs" in said
    assert command("solve", path, "-k", 2, "-o", "plain.gpkg")[0] == 0
    assert command("solve", path, "-k", 2, "-o", "tree.kml", "--crs", "EPSG:25832")[0] == 0
    assert "<coordinates>9.0" in Path("tree.kml").read_text()
    assert "unknown coordinate system" in command("solve", path, "-k", 2, "--crs", "Mars")[2]
