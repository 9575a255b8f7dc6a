"""The converter of maps to GeoJSON, which `converters` runs in a process of its own.

There, GDAL can be kept to a few drivers without affecting a program that uses it for other work.
"""

import json
import marshal
import math
import shlex
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

DRIVERS = {"GPKG", "ESRI Shapefile", "LIBKML", "KML", "GPX"}
SETTINGS = {
    # No address has this name, so GDAL may fetch none.
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "LIBKML_EXTERNAL_STYLE": "no",
    "SHAPE_RESTORE_SHX": "YES",
}
# pyogrio imports these if they are there, which takes longer than all else.
UNNEEDED_MODULES = ("pandas", "geopandas", "pyarrow", "pyproj")
# These layers of GPX repeat the vertices of its routes and tracks.
REPEATING_LAYERS = ("route_points", "track_points")
# GDAL gives every feature of KML these fields, which say only how to draw it.
DRAWING_FIELDS = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}
MOST_WARNINGS = 3


class Layer(NamedTuple):
    """One table of features in a file, with pyogrio's `info` on it."""

    path: str
    name: str
    info: dict[str, Any]


def convert(
    _data: BinaryIO,
    files: dict[str, str],
    wanted: str | None,
    encoding: str | None,
    most_features: int,
    most_values: int,
) -> tuple[dict[str, Any], bytes]:
    """Convert the layer `wanted`, which is a name or a number, or else those that go together.

    `files` maps each path to the user's name for it. The report has the layers that were `used`,
    the `others`, the number of `features` and GDAL's `warnings`. The GeoJSON is marshalled, which
    takes a fraction of the time that its text would.
    """
    _restrict_gdal()
    with warnings.catch_warnings(record=True, action="always") as heard:
        layers = [layer for path, name in files.items() for layer in _layers(path, name)]
        used = _chosen(layers, wanted)
        _check_size(used, most_features, most_values)
        features = [each for layer in used for each in _features(layer, encoding, most_features)]
    from_gdal = sorted({str(each.message) for each in heard if each.category is RuntimeWarning})
    report = {
        "used": [layer.name for layer in used],
        "others": [layer.name for layer in layers if not any(layer is each for each in used)],
        "features": len(features),
        "warnings": from_gdal[:MOST_WARNINGS],
    }
    return report, marshal.dumps({"crs": used[0].info["crs"], "features": features})


def _restrict_gdal() -> None:
    sys.modules.update(dict.fromkeys(UNNEEDED_MODULES))  # type: ignore[arg-type]
    import pyogrio

    others = set(pyogrio.list_drivers()) - DRIVERS
    pyogrio.set_gdal_config_options(SETTINGS | {"GDAL_SKIP": ",".join(others) + ","})
    # GDAL drops the drivers to skip when it registers them, and pyogrio has no public way to ask.
    pyogrio.core._register_drivers()
    if not set(pyogrio.list_drivers()) <= DRIVERS:
        raise SystemExit("this version of pyogrio cannot be kept to the formats that bdmst reads")


def _layers(path: str, file_name: str) -> Iterator[Layer]:
    """Yield the layers that have geometries and are not empty."""
    import pyogrio

    for name, geometry in pyogrio.list_layers(path):
        if geometry is None or (path.endswith(".gpx") and name in REPEATING_LAYERS):
            continue
        info = pyogrio.read_info(path, name, force_feature_count=True)
        if info["features"]:
            is_named_after_copy = name == Path(path).stem
            yield Layer(path, file_name if is_named_after_copy else name, info)


def _chosen(layers: list[Layer], wanted: str | None) -> list[Layer]:
    names = [layer.name for layer in layers]
    if not layers:
        raise SystemExit("it is a map with no features")
    if wanted is not None:
        known = {str(number): layer for number, layer in enumerate(layers, 1)}
        known |= {layer.name.casefold(): layer for layer in layers if names.count(layer.name) == 1}
        if wanted.casefold() not in known:
            raise SystemExit(f"it has no layer {wanted!r}; its layers are {', '.join(names)}")
        return [known[wanted.casefold()]]
    if not _go_together(layers):
        keys = [name if names.count(name) == 1 else str(at) for at, name in enumerate(names, 1)]
        options = " or ".join(f"--layer {shlex.quote(key)}" for key in keys)
        raise SystemExit(f"it has the layers {', '.join(names)}; choose one with {options}")
    return layers


def _go_together(layers: list[Layer]) -> bool:
    """Tell whether the layers are one map: the folders of KML or GPX, or nodes and their links."""
    if len(layers) == 1 or all(layer.path.endswith((".kml", ".gpx")) for layer in layers):
        return True
    links = [layer for layer in layers if {"source", "target"} <= set(layer.info["fields"])]
    return (len(layers), len(links)) == (2, 1) and layers[0].info["crs"] == layers[1].info["crs"]


def _check_size(layers: list[Layer], most_features: int, most_values: int) -> None:
    features = sum(layer.info["features"] for layer in layers)
    values = sum(layer.info["features"] * len(layer.info["fields"]) for layer in layers)
    for count, limit, what in (
        (features, most_features, "features"),
        (values, most_values, "values"),
    ):
        if count > limit:
            raise SystemExit(f"{count:,} {what} are more than the limit of {limit:,}")


def _features(layer: Layer, encoding: str | None, most: int) -> Iterator[dict[str, Any]]:
    """Yield each feature as GeoJSON. Fields that are blank throughout are left out."""
    import pyogrio

    about, _, geometries, columns = pyogrio.raw.read(
        layer.path,
        layer.info["layer_name"],
        encoding=encoding if layer.path.endswith(".shp") else None,
        force_2d=True,
        datetime_as_string=True,
        max_features=most,
    )
    fields = {
        name: _values(column, kind)
        for name, column, kind in zip(about["fields"], columns, about["dtypes"], strict=True)
        if not (layer.path.endswith(".kml") and name in DRAWING_FIELDS)
    }
    fields = {
        name: values for name, values in fields.items() if any(each is not None for each in values)
    }
    for geometry, *values in zip(_geometries(geometries), *fields.values(), strict=True):
        yield {
            "type": "Feature",
            "geometry": geometry,
            "properties": dict(zip(fields, values, strict=True)),
        }


def _geometries(binaries: Any) -> list[Any]:
    """Convert well-known binary to GeoJSON, with None for an empty shape."""
    import shapely

    shapes = shapely.from_wkb(binaries, on_invalid="fix")
    shapes[shapely.is_empty(shapes)] = None
    if (shapely.get_type_id(shapes) == shapely.GeometryType.POINT).all():  # This way is quicker.
        return [
            {"type": "Point", "coordinates": at} for at in shapely.get_coordinates(shapes).tolist()
        ]
    return [text and json.loads(text) for text in shapely.to_geojson(shapes)]


def _values(column: Any, kind: str) -> list[Any]:
    """Return a field's values, with None for a blank or for binary data."""
    values: list[Any] = column.tolist()
    if column.dtype.kind == "f":  # pyogrio turns a field of integers into floats if it has a blank.
        restore = int if str(kind).startswith("int") else float
        return [None if math.isnan(value) else restore(value) for value in values]
    if column.dtype.kind == "O":
        return [value if isinstance(value, str) and value else None for value in values]
    return values
