"""What cannot be ruled out does not pass."""

import json

import pytest

from tests.evidence.satellites import Orbit
from tests.scans import SONDE, ground, satellite, scan, table, verdicts

OFF_THE_TILE = SONDE | {"station_type": "radiosonde-rdf", "latitude_deg": 50.05, "longitude_deg": 11.85}


@pytest.mark.parametrize("screening", [True, False])
@pytest.mark.parametrize(
    ("eirp_dbw", "verdict", "status"), [(-70, "pass", 0), (-35, "unassessed", 3), (40, "violation", 1)]
)
def test_a_path_that_lacks_a_tile_passes_only_in_free_space(hills, screening, eirp_dbw, verdict, status):
    row = ground(frequency_mhz=1680, bandwidth_khz=1000, eirp_dbw=eirp_dbw, latitude_deg=50.5, longitude_deg=11.03)
    others = [row | {"eirp_dbw": -120}] * 70  # enough for screening to act
    result = scan([row, *others], [OFF_THE_TILE], terrain=hills, screening=screening)
    assert (verdicts(result)[0], result.exit_status) == (verdict, status)
    assert ("N50E011" in result.assignments.reason[0]) == (verdict == "unassessed")
    assert (result.stations.unassessed.max() > 0) == (verdict != "pass")
    assert verdict == "pass" or result.assignments.max_eirp_dbw[0] < -35


def test_a_path_of_over_800_km_needs_no_tile(hills):
    row = ground(frequency_mhz=1680, bandwidth_khz=1000, eirp_dbw=0, latitude_deg=50, longitude_deg=24)
    assert verdicts(scan([row], [OFF_THE_TILE], terrain=hills)) == ["pass"]


@pytest.mark.parametrize(
    ("turns_a_day", "as_of", "eirp_dbw", "verdict", "stale"),
    [
        (1.0027, "2026-01-20", -5, "pass", False),
        (1.0027, "2026-03-01", -5, "pass", True),
        (1.0027, "2026-09-01", -5, "unassessed", True),
        (1.0027, "2025-03-01", -5, "unassessed", True),
        (1.0027, "2026-09-01", 40, "violation", True),
        (14.2, "2027-09-01", -40, "pass", True),
    ],
)
def test_the_age_of_an_element_set(tmp_path, turns_a_day, as_of, eirp_dbw, verdict, stale):
    (tmp_path / "orbits.json").write_text(
        json.dumps([Orbit(turns_a_day, 2 if turns_a_day < 2 else 98, 0, 0, 60, 55).omm(7)])
    )
    row = satellite(frequency_mhz=404, norad_id=7, eirp_dbw=eirp_dbw)
    result = scan([row], [SONDE], orbits=tmp_path / "orbits.json", as_of=as_of, all_pairs=True)
    assert verdicts(result) == [verdict]
    assert ("stale-orbit" in result.findings.assumptions[0]) == stale
    assert any("over 30 days" in warning for warning in result.summary["warnings"]) == stale


def test_nothing_passes_at_a_station_at_0_0():
    rows = [ground(), ground(latitude_deg=0.01, longitude_deg=0)]
    result = scan(rows, [SONDE | {"station_id": "NOWHERE", "latitude_deg": 0, "longitude_deg": 0}])
    assert verdicts(result) == ["unassessed", "violation"]
    assert any("NOWHERE" in warning for warning in result.summary["warnings"])
    assert verdicts(scan(rows[:1], [SONDE | {"latitude_deg": 0}])) == ["pass"]


@pytest.mark.parametrize(
    "fault", [{"eirp_dbw": None}, {"latitude_deg": 0, "longitude_deg": 0}, {"height_m": "tall"}], ids=str
)
@pytest.mark.parametrize(
    ("margin_db", "frequency_mhz", "verdict"), [(16, 403.3, "unassessed"), (17, 403, "pass"), (1, 403.33, "pass")]
)
def test_a_candidate_beside_a_row_that_cannot_be_summed(fault, margin_db, frequency_mhz, verdict):
    allowed_dbw = scan([ground()], [SONDE]).assignments.max_eirp_dbw[0]
    candidate = ground(frequency_mhz=frequency_mhz, eirp_dbw=allowed_dbw - margin_db)
    result = scan([candidate], [SONDE], existing=table([ground(**fault)]))
    assert (verdicts(result), result.exit_status) == ([verdict], 3 * (verdict != "pass"))
