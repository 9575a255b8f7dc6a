"""Helpers that make the content of maps and archives for tests."""

import io
import json
import zipfile


def saved(save):
    save(file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    def save(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return saved(save)


def feature(kind, coordinates, **fields):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": fields}


def collection(*features, **rest):
    return json.dumps({"type": "FeatureCollection", "features": features, **rest})
