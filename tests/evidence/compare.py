"""Scans an invented scene, and sets the product's margins beside the reference's."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pyproj import Geod

import checker
from tests.evidence.model import RNSS_LIMITS, RULES


class Margin(NamedTuple):
    what: str  # a row's number from 1, or "sum"
    criterion: str
    expected_db: float  # infinite if there is no level
    got_db: float
    tolerance_db: float

    @property
    def error_db(self):
        """Positive when the product is the more lenient."""
        return 0.0 if self.got_db == self.expected_db else self.got_db - self.expected_db


def station(station_type, latitude_deg=45.0, **columns):
    site = {} if RULES[station_type].platform == "gso" else {"latitude_deg": latitude_deg, "longitude_deg": 10.0}
    limits = RNSS_LIMITS if station_type.startswith("rnss") else {}
    return {"station_id": "S", "station_type": station_type, **site, **limits, **columns}


def satellite(frequency_mhz, bandwidth_khz, eirp_dbw, **orbit):
    emission = {"frequency_mhz": frequency_mhz, "bandwidth_khz": bandwidth_khz, "eirp_dbw": eirp_dbw}
    return {"platform": "space", "gain_dbi": 0.0, **emission, **orbit}


def placed(site, bearing_deg, distance_km, **columns):
    here = site["longitude_deg"], site["latitude_deg"]
    longitude, latitude, _ = Geod(ellps="WGS84").fwd(*here, bearing_deg, distance_km * 1000)
    return {"latitude_deg": latitude, "longitude_deg": longitude, **columns}


def scan(site, rows, orbits=None, **options):
    options.setdefault("all_pairs", True)
    table = pd.DataFrame([{"assignment_id": f"A{i}", **row} for i, row in enumerate(rows, 1)])
    with tempfile.TemporaryDirectory() as folder:
        if orbits:
            options["orbits"] = Path(folder, "orbits.json")
            options["orbits"].write_text(json.dumps([orbit.omm(number) for number, orbit in orbits.items()]))
        result = checker.scan(table, pd.DataFrame([site]), zone="inland", jobs=1, as_of="2026-01-01", **options)
    assert not result.assignments.verdict.isin(["invalid", "unassessed"]).any(), set(result.assignments.reason)
    return result


def margins(reference, result):
    """Each row's margin under each criterion, and each sum's."""
    findings = result.findings[result.findings.station_id == "S"].fillna({"margin_db": np.inf})
    own = dict(zip(zip(findings.row, findings.criterion, strict=True), findings.margin_db, strict=True))
    sums = dict(zip(result.stations.criterion, result.stations.margin_db.fillna(np.inf), strict=True))
    rows, rule = reference.rows, reference.rule
    dish = reference.pointing != "omni" and reference.station.get("gain_dbi", rule.gain_dbi) >= 20
    platforms = [row.get("platform", "ground") for row in rows]
    found = []
    for criterion in rule.criteria:
        for i in np.flatnonzero(np.isin(platforms, criterion.platforms)):
            loose = platforms[i] == "space" and (dish or (rule.aggregate and rows[i].get("count", 1) > 1))
            pair = reference.own_margin_db(i, criterion), own.get((i + 1, criterion.name), np.inf)
            found.append(Margin(str(i + 1), criterion.name, *map(float, pair), 1.0 if loose else 0.5))
        if rule.aggregate:
            pair = reference.worst_sum(criterion, np.ones(len(rows), bool))[0], sums[criterion.name]
            found.append(Margin("sum", criterion.name, *map(float, pair), 1.0 if "space" in platforms else 0.5))
    return found


def assert_agreement(reference, result):
    found = margins(reference, result)
    assert any(np.isfinite(margin.expected_db) for margin in found), "the scene gives no level"
    assert [margin for margin in found if not abs(margin.error_db) <= margin.tolerance_db] == []
