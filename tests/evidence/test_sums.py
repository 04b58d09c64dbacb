"""The product's sums and naming against a brute force, on invented crowds of ground and air transmitters."""

from functools import cache

import pytest

from tests.evidence.compare import assert_agreement, scan, station
from tests.evidence.reference import Reference
from tests.evidence.scenes import crowd

SITE = {"ground_elevation_m": 50.0, "height_m": 12.0}
# Verdicts are compared exactly, so the sizes are ones at which no sum ends within sampling noise of its limit.
SCENES = {
    "omni": (station("radiosonde-omni", **SITE), 40),
    "narrow passband": (station("radiosonde-omni", frequency_mhz=400.2, bandwidth_khz=200, **SITE), 14),
    "flight, yagi": (station("radiosonde-directional", **SITE), 20),
    "flight, dish": (station("radiosonde-rdf", min_elevation_deg=7.0, **SITE), 25),
    "fixed": (station("leo-1700-direct", pointing="fixed", azimuth_deg=100.0, elevation_deg=8.0, **SITE), 20),
    "fixed, direction unknown": (station("leo-1700-direct", pointing="fixed", **SITE), 18),
    "tracking dish": (station("leo-1700-direct", 65, **SITE), 11),
    "tracking yagi": (station("leo-137-digital-tracking", -20, **SITE), 7),
    "airborne": (station("dropsonde", height_m=9000.0), 20),
    "rnss": (station("rnss-1559", **SITE), 30),
}


@cache
def scene(name):
    site, size = SCENES[name]
    rows = crowd(1, site, size, spread=0.4 if "passband" in name else 2, margins_db=(-1, 7))
    return Reference(site, rows, trials=100_000), scan(site, rows)


@pytest.mark.parametrize("name", SCENES)
def test_margins_match_the_brute_force(name):
    assert_agreement(*scene(name))


@pytest.mark.parametrize("name", SCENES)
def test_the_same_rows_are_named(name):
    reference, result = scene(name)
    expected = {criterion.name: reference.verdicts(criterion) for criterion in reference.rule.criteria}
    got = {name: list(found.sort_values("row").verdict) for name, found in result.findings.groupby("criterion")}
    assert got == expected
    assert len({verdict for verdicts in expected.values() for verdict in verdicts}) > 1
