"""The reader of a map's features: its points, its network of lines, or its polygons' centroids."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bdmst.errors import InputError
from bdmst.formats import gis_extra
from bdmst.formats.reading.context import Context, format_count, format_names
from bdmst.formats.reading.gis import geojson, line_networks
from bdmst.formats.reading.gis.geojson import AREAS, LINES, POINTS, UNLOCATED, Feature, Map
from bdmst.formats.reading.gis.map_positions import is_in_degrees
from bdmst.formats.reading.instance_building.points import read_points
from bdmst.formats.reading.instance_building.unplaced_sites import report_dropped
from bdmst.formats.reading.layout_detection.choice import given_columns
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.python_objects.dictionaries import table_of_dictionaries
from bdmst.formats.reading.table_parsing.headings import has_headings, role_of
from bdmst.formats.reading.tables import read_table
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size


def read_map(source: Map, context: Context) -> Instance:
    """Read one kind of the map's features, and tell of the others.

    Lines that name their ends come first, then points, polygons and other lines, unless the option
    `format` asks for points or edges.
    """
    points, areas, lines = map(source.of_kinds, (POINTS, AREAS, LINES))
    names_ends = bool(line_networks.end_keys(lines, context.options))
    wanted = context.options.format or ("edges" if names_ends else "points")
    _report_unplaced(source.features, context)
    if lines and (wanted == "edges" or not (points or areas)):
        _note_left_out(source, "lines", (*LINES, *POINTS), context)
        return line_networks.read_lines(source, context)
    if not (points or areas):
        shapes = geojson.count_by_kind(source.features) or "no features"
        raise InputError(f"it is a map with no points, lines or polygons ({shapes})")
    _note_left_out(source, *(("points", POINTS) if points else ("polygons", AREAS)), context)
    positions = [each.parts() for each in points] or _centroids(areas, source, context)
    return _read_sites(points or areas, positions, source, context)


def _note_left_out(source: Map, used: str, kinds: Sequence[str], context: Context) -> None:
    """Note the features that are not of these kinds, unless the option `format` ruled them out."""
    ruled_out = {"points": LINES, "edges": AREAS}.get(context.options.format or "", ())
    left_out = [each for each in source.features if each.kind not in (*kinds, UNLOCATED)]
    if all(each.kind in ruled_out for each in left_out):
        context.ignore([geojson.count_by_kind(left_out)] if left_out else [])
        return
    note = f"only its {used} were read, and not its {geojson.count_by_kind(left_out)}"
    if any(each.kind in LINES and each.kind not in ruled_out for each in left_out):
        note += "; --format edges reads the lines, and --format points confirms it"
    context.note(note)


def _report_unplaced(features: Sequence[Feature], context: Context) -> None:
    unplaced = [_name(each, at) for at, each in enumerate(features, 1) if each.kind == UNLOCATED]
    report_dropped(unplaced, context)
    if unplaced and not context.options.drop_unplaced:
        context.note(
            f"it has {format_count(len(unplaced), 'feature')} without a position, left out "
            f"({format_names(unplaced)}); --drop-unplaced confirms it"
        )


def _name(feature: Feature, number: int) -> object:
    names = (value for key, value in feature.properties.items() if role_of(str(key)) == "name")
    return next(filter(None, names), f"feature {number}")


def _centroids(areas: Sequence[Feature], source: Map, context: Context) -> list[Any]:
    """Return a list with one position for each feature: the centroid of its area."""
    gis_extra.require("reading polygons")
    import shapely

    texts = [json.dumps({"type": each.kind, "coordinates": each.coordinates}) for each in areas]
    shapes = shapely.from_geojson(texts, on_invalid="ignore")
    for at in np.flatnonzero(shapely.is_missing(shapes) | shapely.is_empty(shapes))[:1]:
        raise InputError(f"the polygon of {_name(areas[at], at + 1)} is empty or not closed")
    bounds = shapely.bounds(shapes)
    if is_in_degrees(bounds[:, :2], source, Context(context.options)):
        is_split = bounds[:, 2] - bounds[:, 0] > 180
        shapes[is_split] = shapely.transform(shapes[is_split], _east_of_greenwich)
    return [[position] for position in shapely.get_coordinates(shapely.centroid(shapes)).tolist()]


def _east_of_greenwich(positions: Floats) -> Floats:
    """Count longitudes from 0 to 360, which keeps an area across the 180th meridian whole."""
    return np.column_stack([positions[:, 0] % 360, positions[:, 1]])


def _read_sites(
    sites: Sequence[Feature], positions: Sequence[Any], source: Map, context: Context
) -> Instance:
    """Read the sites as a table of their positions, or of the properties that the user gave."""
    check_size(sum(map(len, positions)))
    options, fields = context.options, list(map(str, sites[0].properties))
    if options.gives_layout() and has_headings(fields, options.given_headings()):
        context.ignore(["the geometry"])
        properties = [site.properties for site in sites]
        return read_table(table_of_dictionaries(properties, "point", context), context)
    every = [position for own in positions for position in own]
    # GeoJSON without a system puts y first under any given metric, as released fingerprints do.
    is_plain = (
        source.is_geojson and not source.declared_system and options.metric and not options.crs
    )
    axes = ("lon", "lat") if is_plain or is_in_degrees(every, source, context) else ("x", "y")
    headings = [f"geometry {axis}" for axis in (*axes, "z")]
    blank = dict.fromkeys(headings[:2])
    rows = [
        blank | dict(zip(headings, position, strict=False)) | site.properties
        for site, own in zip(sites, positions, strict=True)
        for position in own
    ]
    table = replace(table_of_dictionaries(rows, "point", context), decimal=".")
    name = options.column_roles().get("name")
    columns = {axes[0]: 0, axes[1]: 1} | given_columns(table, Options(columns={"name": name}))
    return read_points(table, columns, context)
