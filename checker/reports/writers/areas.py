"""Contours as GeoJSON (RFC 7946) and KML 2.2."""

import json
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from checker.listing import first_few
from checker.reports.text.layout import columns, printable, wrapped
from checker.reports.text.wording import FLAT_PATHS
from checker.studies.contours import FARTHEST_KM, Contour

Ring = list[tuple[float, float]]  # longitude and latitude; closed, and anticlockwise
_TILES_NAMED = 20


def warnings_for(contours: Sequence[Contour], flat: bool, missing_tiles: Sequence[str]) -> list[str]:
    """The missing tiles come nearest first."""
    warnings = [f"No terrain was given (--terrain). {FLAT_PATHS}"] * flat
    if missing_tiles:
        warnings.append(
            "Some paths leave the terrain tiles. They were taken as flat, so places outside may exceed too. "
            f"The missing tiles, nearest first: {first_few(missing_tiles, _TILES_NAMED)}."
        )
    if any(contour.distance_km.max() >= FARTHEST_KM for contour in contours):
        warnings.append(f"The search ends at {FARTHEST_KM:,.0f} km, and the area goes on beyond that.")
    return warnings


def write(contours: Sequence[Contour], transmitter: Mapping[str, float], warnings: Sequence[str], folder: Path) -> None:
    features = []
    kml = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(kml, "Document")
    remarks = {"warning": " ".join(warnings)} if warnings else {}
    if remarks:
        _child(document, "description", remarks["warning"])
    _child(_child(ElementTree.SubElement(document, "Style", id="area"), "PolyStyle"), "color", "400000ff")
    for contour in contours:
        properties, rings = _properties(contour) | dict(transmitter) | remarks, _rings(contour)
        polygons = [[ring] for ring in rings]
        geometry = (
            {"type": "MultiPolygon", "coordinates": polygons}
            if len(rings) > 1
            else {"type": "Polygon", "coordinates": rings}
        )
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})

        mark = _child(document, "Placemark")
        _child(mark, "name", printable(f"{properties['station_id']}: {contour.criterion}"))
        _child(mark, "styleUrl", "#area")
        data = _child(mark, "ExtendedData")
        for name, value in properties.items():
            _child(ElementTree.SubElement(data, "Data", name=name), "value", printable(str(value)))
        shapes = _child(mark, "MultiGeometry")
        for ring in rings:
            boundary = _child(_child(_child(shapes, "Polygon"), "outerBoundaryIs"), "LinearRing")
            _child(boundary, "coordinates", " ".join(f"{longitude},{latitude}" for longitude, latitude in ring))
    collection = {"type": "FeatureCollection", "features": features, **remarks}
    (folder / "contour.geojson").write_text(json.dumps(collection) + "\n", encoding="utf-8")
    ElementTree.ElementTree(kml).write(folder / "contour.kml", encoding="utf-8", xml_declaration=True)


def summary_text(contours: Sequence[Contour], folder: Path, warnings: Sequence[str]) -> str:
    rows = [
        (
            found["station_id"],
            found["criterion"],
            f"{found['min_distance_km']:,.1f}",
            f"{found['max_distance_km']:,.1f}",
        )
        for found in map(_properties, contours)
    ]
    lines = ["The transmitter exceeds no criterion, even 20 m from the station."]
    if rows:
        lines = ["Alone, the transmitter would exceed a criterion within these distances:"]
        lines += columns([("station", "criterion", "least km", "most km"), *rows], right={2, 3})
    lines += [line for warning in warnings for line in wrapped(f"Warning: {warning}")]
    return "\n".join([*lines, f"Output: {folder / 'contour.geojson'} and contour.kml"])


def _properties(contour: Contour) -> dict[str, Any]:
    return {
        "station_id": contour.receiver.station.station_id,
        "rule_id": contour.receiver.rule.id,
        "criterion": contour.criterion,
        "source": contour.source,
        "min_distance_km": round(float(contour.distance_km.min()), 2),
        "max_distance_km": round(float(contour.distance_km.max()), 2),
    }


def _child(parent: ElementTree.Element, tag: str, text: str | None = None) -> ElementTree.Element:
    child = ElementTree.SubElement(parent, tag)
    child.text = text
    return child


def _rings(contour: Contour) -> list[Ring]:
    """One ring, or its parts on each side of the antimeridian."""
    order = np.arange(len(contour.distance_km), -1, -1) % len(contour.distance_km)
    longitude = np.unwrap(contour.longitude_deg[order], period=360).round(5)
    ring = list(zip(longitude.tolist(), contour.latitude_deg[order].round(5).tolist(), strict=True))
    if abs(longitude[-1] - longitude[0]) > 180:  # it goes round a pole
        pole = 90.0 if contour.receiver.site.latitude_deg > 0 else -90.0
        ring += [(ring[-1][0], pole), (ring[0][0], pole), ring[0]]
    parts = (_cut(_cut([(round(x + turn, 5), y) for x, y in ring], 1), -1) for turn in (0, -360, 360))
    return [part for part in parts if len(part) > 3]


def _cut(ring: Ring, side: int) -> Ring:
    """The part of a ring that is not beyond 180° east (side 1) or west (side -1)."""
    kept: Ring = []
    for (x0, y0), (x1, y1) in pairwise(ring):
        if side * x0 <= 180:
            kept.append((x0, y0))
        if (side * x0 <= 180) != (side * x1 <= 180):
            kept.append((side * 180.0, round(y0 + (y1 - y0) * (side * 180 - x0) / (x1 - x0), 5)))
    return kept + kept[:1]
