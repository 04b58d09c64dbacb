"""Criteria of the user's own: ratios to noise, flux densities, and rules for several kinds of receiver."""

import json
import math

import pytest

from tests.scans import SITE, SONDE, finding, ground, satellite, scan, verdicts

STATION = {"station_id": "S", "station_type": "invented", **SITE}
ROW = ground(frequency_mhz=1410, bandwidth_khz=20_000, eirp_dbw=0)


@pytest.fixture
def rules(tmp_path):
    def written(criterion, **more):
        rule = {"id": "invented", "source": "Invented", "station_type": "invented", "gain_dbi": 7, "pointing": "omni"}
        rule |= {"band_low_mhz": 1400, "band_high_mhz": 1427, "sharing": "aggregate", **more}
        usual = {"name": "limit", "percent": 20, "time_base": "all", "reference_bandwidth_khz": 10_000}
        (tmp_path / "rules.yaml").write_text(
            json.dumps({"version": 1, "rules": [rule | {"criteria": [usual | criterion]}]})
        )
        return tmp_path / "rules.yaml"

    return written


def test_noise_is_taken_in_the_same_width_as_the_interference(rules):
    ratio, station = rules({"level": -10, "unit": "dB I/N"}), STATION | {"noise_temperature_k": 300}
    wide, narrow = (
        finding(scan([ROW], [station | passband], rules=ratio), "limit")
        for passband in ({}, {"frequency_mhz": 1410, "bandwidth_khz": 250})
    )
    assert narrow.noise_dbw == pytest.approx(10 * math.log10(1.380649e-23 * 300 * 250e3), abs=0.01)
    assert narrow.level_db == pytest.approx(wide.level_db, abs=0.02)


@pytest.mark.parametrize(("unit", "offset_db"), [("dB(W/m2)", 0), ("dB(uV/m)", 145.76)])
def test_a_flux_density_is_the_eirp_spread_over_a_sphere(rules, unit, offset_db):
    flux = rules({"level": -150 + offset_db, "unit": unit})
    result = scan([ROW, ROW], [STATION], rules=flux)
    spread_db = 10 * math.log10(0.5 / (4 * math.pi * 2225.4**2)) + offset_db
    assert finding(result, "limit").level_db == pytest.approx(spread_db, abs=0.3)  # P.452's median is near free space
    assert result.stations.level_db[0] == pytest.approx(finding(result, "limit").level_db + 3.01, abs=0.02)


def test_one_rule_serves_receivers_on_the_ground_and_in_orbit(rules):
    both = rules({"level": -200, "unit": "dBW"}, receivers=["ground", "gso"])
    in_orbit = {"station_id": "G", "station_type": "invented", "platform": "gso", "gso_longitude_deg": 5}
    result = scan([ROW], [STATION, in_orbit], rules=both)
    assert result.findings.station_id.tolist() == ["S", "G"]


def test_more_satellites_never_lower_a_level():
    fleet = satellite(frequency_mhz=404, altitude_km=600, inclination_deg=98, eirp_dbw=-80)
    counts = [10**power for power in (3, 6, 8, 9)]
    levels_db = [finding(scan([fleet | {"count": n}], [SONDE], all_pairs=True), "long-term").level_db for n in counts]
    assert [level - levels_db[1] for level in levels_db[2:]] == pytest.approx([20, 30], abs=0.3)
    assert 28 < levels_db[1] - levels_db[0] < 30


def test_units_that_take_turns_are_an_upper_bound():
    assert verdicts(scan([ground(count=5, assumptions="units-take-turns"), ground(count=5)], [SONDE])) == [
        "study",
        "violation",
    ]
