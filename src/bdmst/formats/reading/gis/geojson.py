"""The structure of GeoJSON: its features by kind, their positions, and its coordinate system."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from bdmst.errors import InputError
from bdmst.formats.reading.context import format_count

POINTS, LINES = ("Point", "MultiPoint"), ("LineString", "MultiLineString")
AREAS, UNLOCATED = ("Polygon", "MultiPolygon"), "unlocated"
TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *POINTS, *LINES, *AREAS)
# Testing for a dict first is several times faster than testing for any mapping.
LIST, OBJECT = (list, tuple), (dict, Mapping)


class Feature(NamedTuple):
    """One geometry with its properties. `kind` is the geometry's type, or `UNLOCATED`."""

    kind: str
    coordinates: Any
    properties: dict[str, Any]

    def parts(self) -> Sequence[Any]:
        """Return the coordinates of each point, line or polygon, of which it may have several."""
        if not self.kind.startswith("Multi") and isinstance(self.coordinates, LIST):
            return [self.coordinates]
        parts = self.coordinates
        if not isinstance(parts, LIST) or not all(isinstance(each, LIST) for each in parts):
            raise InputError(f"a {self.kind} has the coordinates {str(self.coordinates)[:40]}")
        return parts


class Map(NamedTuple):
    """A map's features, and the name of the coordinate system that it declares, if any."""

    features: list[Feature]
    declared_system: str | None
    is_geojson: bool
    """Whether the user gave GeoJSON, and not another format that was converted to it."""

    def of_kinds(self, kinds: Sequence[str]) -> list[Feature]:
        """Return the features whose geometries have these types."""
        return [each for each in self.features if each.kind in kinds]


def map_of(value: Any, is_converted: bool) -> Map:
    """Return the map in parsed GeoJSON, which `is_converted` if it came from another format."""
    return Map(_features(value), _declared_system(value), is_geojson=not is_converted)


def is_geojson(value: Any) -> bool:
    """Tell whether parsed JSON is GeoJSON, or a bare list of its features."""
    first = value[0] if isinstance(value, list) and value else value
    return (
        isinstance(first, OBJECT)
        and first.get("type") in TYPES
        and any(key in first for key in ("features", "geometry", "geometries", "coordinates"))
    )


def _features(value: Any) -> list[Feature]:
    """Return the features. Each member of a collection of geometries becomes one."""
    if isinstance(value, OBJECT):
        value = value.get("features", [value])
    if not isinstance(value, LIST) or not all(isinstance(each, OBJECT) for each in value):
        raise InputError("it is GeoJSON whose features are not a list of objects")
    features: list[Feature] = []
    for each in value:
        if each.get("type") != "Feature":
            features.extend(_members(each, {}))
            continue
        properties = dict(given) if isinstance(given := each.get("properties"), OBJECT) else {}
        if "id" in each:
            properties["id"] = each["id"]
        features.extend(_members(each.get("geometry"), properties))
    return features


def _members(geometry: Any, properties: dict[str, Any]) -> Iterator[Feature]:
    if not isinstance(geometry, OBJECT):
        yield Feature(UNLOCATED, None, properties)
    elif isinstance(members := geometry.get("geometries"), LIST):
        for member in members or [None]:
            yield from _members(member, properties)
    else:
        yield Feature(str(geometry.get("type")), geometry.get("coordinates"), properties)


def _declared_system(value: Any) -> str | None:
    """Return the name of the coordinate system in the member `crs` of older GeoJSON, if any."""
    crs = value.get("crs") if isinstance(value, OBJECT) else None
    if not isinstance(crs, OBJECT):
        return str(crs) if crs else None
    fields = crs["properties"] if isinstance(crs.get("properties"), OBJECT) else {}
    if "code" in fields:
        return f"EPSG:{fields['code']}"
    return str(fields.get("name") or fields.get("href") or json.dumps(crs)) if crs else None


def count_by_kind(features: Sequence[Feature]) -> str:
    """Describe features for a message, as in "2 Polygon features, 1 Point feature"."""
    counts = Counter(feature.kind for feature in features)
    return ", ".join(format_count(count, f"{kind} feature") for kind, count in counts.items())
