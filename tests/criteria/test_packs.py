"""The Radio Regulations and M.1903 packs, against their published figures."""

import numpy as np
import pytest

from checker.criteria.loader import load_rules
from checker.plugins import Plugins
from tests.scans import SITE, ground, satellite, scan, verdicts

GPS = {"station_id": "G", "station_type": "gps-l1-tracking", **SITE}


def test_the_built_in_files_fit_the_schemas_and_say_where_their_figures_come_from():
    """A scan does not check them again."""
    plugins = Plugins()
    loaded = load_rules(plugins.rule_paths, plugins.kinds)
    assert not loaded.stationless
    added = [*loaded.disabled, *(rule for rule in loaded.rules if rule.id.startswith("m1903"))]
    assert len(added) == 11
    assert all(("first-hand" if rule.id.startswith("rr-5") else "second-hand") in rule.note for rule in added)


@pytest.mark.parametrize(
    ("mhz", "limit_db", "reference_khz", "verdict"),
    [
        (1680, -154, 4, "study"),
        (1705, -154, 4, "violation"),
        (2050, -154, 4, "violation"),
        (2250, -154, 4, "violation"),
        (7800, -152, 4, "violation"),
        (8450, -150, 4, "violation"),
        (26_000, -115, 1000, "violation"),
    ],
)
def test_table_21_4_from_the_geostationary_arc(mhz, limit_db, reference_khz, verdict):
    """At 5° the distance is 41,127 km, so 10 log10(4π d²) is 163.27 dB(m²)."""
    row = satellite(frequency_mhz=mhz, bandwidth_khz=reference_khz, gain_dbi=3, gso_longitude_deg=0)
    result = scan([row | {"eirp_dbw": limit_db + 163.27 + change} for change in (-0.02, 0.02)], None, enable="rr")
    assert verdicts(result) == ["pass", verdict]


def test_the_footnotes():
    rows = [ground(frequency_mhz=402, eirp_dbw=dbw) for dbw in (7, 8, 23)]
    rows += [ground(frequency_mhz=8100, platform=platform) for platform in ("air", "ground")]
    result = scan(rows, None, enable="rr")
    assert verdicts(result) == ["pass", "study", "study", "violation", "not-applicable"]
    assert result.findings.query("row == 3").margin_db.tolist() == [-1, -16]
    assert set(verdicts(scan(rows, None))) == {"not-applicable"}


@pytest.mark.parametrize(("mode", "stricter_db"), [("tracking", 0), ("acquisition", 6)])
def test_gps_thresholds_follow_the_interferers_bandwidth(mode, stricter_db):
    (rule,) = load_rules(Plugins().rule_paths, trust_built_in=True).for_station_type(f"gps-l1-{mode}")
    width_khz = np.geomspace(0.001, 20_000, 5000)
    allowed_dbw = np.min(
        [
            item.points[0].level + 10 * np.log10(np.maximum(width_khz / item.reference_bandwidth_khz, 1))
            for item in rule.criteria
        ],
        axis=0,
    )
    published_dbw = np.interp(np.log10(width_khz), np.log10([0.7, 10, 100]), [-150.5, -143.5, -140.5]) - stricter_db
    published_dbw += 10 * np.log10(np.maximum(width_khz / 1000, 1))
    assert np.abs(allowed_dbw - published_dbw).max() < 0.5


def test_a_carrier_meets_the_narrowband_level_and_a_wide_emission_the_wideband_one():
    """Free space over 2.225 km at 1575.42 MHz is 103.35 dB."""
    for width_khz, limit_dbw in ((0, -150.5), (10, -143.5), (500, -140.5), (10_000, -130.5)):
        result = scan([ground(frequency_mhz=1575.42, bandwidth_khz=width_khz, eirp_dbw=-20)], [GPS])
        assert verdicts(result) == ["study"]
        assert result.assignments.margin_db[0] == pytest.approx(limit_dbw + 20 + 103.35, abs=0.03)
        assert not result.summary["warnings"]
