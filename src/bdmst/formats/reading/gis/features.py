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
from bdmst.formats.reading.gis.geojson import AREAS, LINES, POINTS, UNLOCATED, Feature
from bdmst.formats.reading.gis.map_positions import is_in_degrees
from bdmst.formats.reading.instance_building.points import read_points
from bdmst.formats.reading.instance_building.unplaced_sites import report_dropped
from bdmst.formats.reading.layout_detection.choice import given_columns
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.python_objects.dictionaries import table_of_dictionaries
from bdmst.formats.reading.table_parsing.headings import has_headings, role_of
from bdmst.formats.reading.tables import read_table
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size


def read_map(value: Any, context: Context, measures_lines: bool = True) -> Instance:
    """Read parsed GeoJSON.

    Lines that name their ends come first, then points, polygons and other lines, unless the option
    `format` asks for points or edges. A note tells of the features that are left out. Without
    `measures_lines`, lines that name their ends but have no weights weigh 1 and not their length.
    """
    features, declared = geojson.features_of(value), geojson.declared_system(value)
    points, areas, lines = (
        [each for each in features if each.kind in kinds] for kinds in (POINTS, AREAS, LINES)
    )
    wanted = context.options.format
    names_ends = bool(line_networks.end_keys(lines, context.options))
    if lines and (
        not (points or areas) or wanted == "edges" or (names_ends and wanted != "points")
    ):
        _note_left_out(features, (*LINES, *POINTS) if names_ends else LINES, context)
        return line_networks.read_lines(lines, points, declared, context, measures_lines)
    if not (points or areas):
        shapes = geojson.count_by_kind(features) or "no features"
        raise InputError(f"it is a map with no points, lines or polygons ({shapes})")
    _note_left_out(features, POINTS if points else AREAS, context)
    positions = [each.parts() for each in points] or _centroids(areas, declared, context)
    return _read_sites(points or areas, positions, declared, context)


def _note_left_out(features: Sequence[Feature], kinds: Sequence[str], context: Context) -> None:
    """Report the features that are not of these kinds, with any option that says what is meant."""
    others = [each for each in features if each.kind not in (*kinds, UNLOCATED)]
    if others and context.options.format:
        context.ignore([geojson.count_by_kind(others)])
    elif others:
        used = {POINTS[0]: "points", AREAS[0]: "polygons", LINES[0]: "lines"}[kinds[0]]
        has_lines = any(each.kind in LINES for each in others)
        advice = "; --format edges reads the lines, and --format points confirms it" * has_lines
        context.note(
            f"only its {used} were read, and not its {geojson.count_by_kind(others)}{advice}"
        )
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


def _centroids(areas: Sequence[Feature], declared: str | None, context: Context) -> list[Any]:
    """Return a list with one position for each feature: the centroid of its area."""
    gis_extra.require("reading polygons")
    import shapely

    texts = [json.dumps({"type": each.kind, "coordinates": each.coordinates}) for each in areas]
    shapes = shapely.from_geojson(texts, on_invalid="ignore")
    for at in np.flatnonzero(shapely.is_missing(shapes) | shapely.is_empty(shapes))[:1]:
        raise InputError(f"the polygon of {_name(areas[at], at + 1)} is empty or not closed")
    west, _, east, _ = shapely.bounds(shapes).T
    corners = shapely.bounds(shapes)[:, :2]
    if is_in_degrees(corners, declared, Context(context.options)):
        # An area that spans the 180th meridian has its western part moved beside its eastern one.
        is_split = east - west > 180
        shapes[is_split] = shapely.transform(
            shapes[is_split], lambda at: at + (at < (0, -np.inf)) * 360
        )
    return [[position] for position in shapely.get_coordinates(shapely.centroid(shapes)).tolist()]


def _read_sites(
    sites: Sequence[Feature], positions: Sequence[Any], declared: str | None, context: Context
) -> Instance:
    """Read the sites as a table of their positions, or of the properties that the user gave."""
    check_size(sum(map(len, positions)))
    if context.options.gives_layout() and has_headings(
        list(map(str, sites[0].properties)), context.options.given_headings()
    ):
        context.ignore(["the geometry"])
        properties = [site.properties for site in sites]
        return read_table(table_of_dictionaries(properties, "point", context), context)
    sample = [position[:2] for own in positions[:1000] for position in own]
    axes = ("lon", "lat") if is_in_degrees(sample, declared, context) else ("x", "y")
    headings = [f"geometry {axis}" for axis in (*axes, "z")]
    blank = dict.fromkeys(headings[:2])
    rows = [
        blank | dict(zip(headings, position, strict=False)) | site.properties
        for site, own in zip(sites, positions, strict=True)
        for position in own
    ]
    table = replace(table_of_dictionaries(rows, "point", context), decimal=".")
    name = context.options.column_roles().get("name")
    columns = {axes[0]: 0, axes[1]: 1} | given_columns(table, Options(columns={"name": name}))
    return read_points(table, columns, context)
