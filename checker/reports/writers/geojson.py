"""Stations, findings and changed sums as GeoJSON points (RFC 7946), for a GIS."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from checker.hookspecs import ScanOutput
from checker.output.stored import FORMAT_VERSION, assignments_of, whole_table
from checker.records.chunks import integers
from checker.reports.writers.csv_tables import flat_columns
from checker.reports.writers.digest import station_standings

_PLACE = ("longitude_deg", "latitude_deg")


def write(output: ScanOutput, folder: Path) -> None:
    with open(folder / "findings.geojson", "w", encoding="utf-8", newline="\n") as file:
        file.write(f'{{"type": "FeatureCollection", "format_version": {FORMAT_VERSION}, "features": [')
        for index, feature in enumerate(_features(output)):
            file.write(("," if index else "") + "\n" + json.dumps(feature, ensure_ascii=False, allow_nan=False))
        file.write("\n]}\n")


def _features(output: ScanOutput) -> Iterator[dict[str, Any]]:
    findings = whole_table(output, "findings")
    standings = {standing["station_id"]: standing for standing in station_standings(output, findings)}
    for standing in standings.values():
        yield _feature("station", dict(standing))
    rows = np.unique(integers(findings["row"]))
    licensees = dict(zip(rows.tolist(), assignments_of(output, rows)["licensee"].to_pylist(), strict=True))
    for batch in findings.select(flat_columns(findings.schema)).to_batches(8192):
        for finding in batch.to_pylist():
            yield _feature("finding", {"licensee": licensees[finding["row"]], **finding})
    for change in whole_table(output, "station_changes").to_pylist() if "station_changes" in output.table_names else ():
        station = standings.get(change["station_id"], {})
        yield _feature("station_change", {**change, **{key: station.get(key) for key in _PLACE}})


def _feature(kind: str, properties: dict[str, Any]) -> dict[str, Any]:
    """Something with no fixed place, such as a moving satellite, has no geometry."""
    place = [properties.pop(key) for key in _PLACE]
    geometry = None if None in place else {"type": "Point", "coordinates": place}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}
