"""GeoJSON, with the `crs` member that QGIS writes for projected layers."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stormline.findings import InputError, refusal
from stormline.messages import say
from stormline.readers import limits
from stormline.readers.layers import rare
from stormline.readers.layers.features import (
    NOT_A_LAYER,
    UNREADABLE,
    WGS84,
    Features,
    by_attribute,
)

if TYPE_CHECKING:
    from shapely import Geometry

_CRS_NAME = re.compile(
    r"(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?"
    r"(EPSG|ESRI|OGC)[:/](?:[\d.]*[:/])?(\w+)",
    re.IGNORECASE,
)


def _members(value: object) -> dict[str, Any]:
    """An object's members by their names in lower case. Anything else has none."""
    return {k.lower(): v for k, v in value.items()} if isinstance(value, dict) else {}


def _crs(given: object) -> str | None:
    """None for a link, which is not followed, and for anything else that is not a code."""
    if given is None:
        return WGS84
    about = _members(_members(given).get("properties"))
    name = about.get("name") or about.get("urn") or f"EPSG:{about.get('code', '')}"
    code = _CRS_NAME.fullmatch(str(name))
    return f"{code[1].upper()}:{code[2]}" if code else None


def _position(given: Any) -> tuple[float, float]:
    east, north = given[:2]
    if not {type(east), type(north)} <= {int, float}:
        raise TypeError
    return float(east), float(north)


def _geometry(given: object) -> "Geometry | None":
    """None for all but points and lines."""
    import shapely

    members = _members(given)
    kind, places = str(members.get("type")).lower(), members.get("coordinates", ())
    try:
        if kind == "point":
            return shapely.Point(_position(places))
        if kind in ("multipoint", "linestring"):
            make = shapely.MultiPoint if kind == "multipoint" else shapely.LineString
            return make(list(map(_position, places)))
        if kind == "multilinestring":
            return shapely.MultiLineString([list(map(_position, part)) for part in places])
        if kind == "geometrycollection":
            parts = list(map(_geometry, members["geometries"]))
            return None if None in parts else shapely.GeometryCollection(parts)
    except (TypeError, ValueError, KeyError, OverflowError, shapely.errors.ShapelyError):
        pass
    return None


def _attributes(feature: dict[str, Any]) -> dict[str, object]:
    """A feature's own id counts if it is text. A number there is only its place in the file."""
    own = {"id": feature["id"]} if isinstance(feature.get("id"), str) else {}
    given = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
    return own | {k: str(v) if isinstance(v, dict | list) else v for k, v in given.items()}


def features(text: str, path: Path, layer: str | None) -> Features:
    """Esri's JSON and TopoJSON go by the same suffix."""
    try:
        data = _members(given := json.loads(text))
        if "type" not in data and data.keys() & {"spatialreference", "geometrytype"}:
            return rare.esri_json(given, path)
        if data.get("type") == "Topology":
            crs = _crs(data["crs"]) if data.get("crs") else None
            return replace(rare.topojson(data, path, layer), crs=crs)
        if isinstance(data.get("features"), list):
            limits.check_table(len(data["features"]), 0, path)
            entries = list(map(_members, data["features"]))
        elif "geometry" in data:
            entries = [data]
        elif "coordinates" in data or "geometries" in data:
            entries = [{"geometry": data}]
        else:
            entries = None
        geometries = [_geometry(entry.get("geometry")) for entry in entries or ()]
        rows = list(map(_attributes, entries or ()))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise refusal(path, say(UNREADABLE, cause=str(error))) from None
    if entries is None:
        raise refusal(path, say(NOT_A_LAYER))
    cells = by_attribute(rows, path)
    return Features(cells, geometries, _crs(data.get("crs")))
