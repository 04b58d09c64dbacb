"""Levels against budgets that can be repeated on a calculator."""

import math

import pytest

from tests.scans import DISH, RNSS, SITE, SONDE, finding, ground, satellite, scan, verdicts

GSO = {"station_id": "G", "station_type": "dcs-satellite-401", "gso_longitude_deg": 0}
EARTH = {"station_id": "E", "station_type": "dcs-earth-1670", "gain_dbi": 30, "latitude_deg": 0.001, "longitude_deg": 0}
ABOVE_KM = 42164 - 6378.137


def free_space_db(mhz, km):
    return 20 * math.log10(4 * math.pi * km * mhz / 0.299792458)


def test_uplink_to_the_geostationary_orbit():
    result = scan([ground(frequency_mhz=402, eirp_dbw=0, latitude_deg=0, longitude_deg=0, count=4)], [GSO])
    expected = 0 + 10 * math.log10(4 * 0.1 / 25) + 13.8 - free_space_db(402, ABOVE_KM)
    found = finding(result, "long-term-terrestrial")
    assert found.level_db == pytest.approx(expected, abs=0.02)
    assert (found.verdict, found.limit_db) == ("violation", -201.5)
    assert found.max_eirp_dbw == pytest.approx(-201.5 - expected, abs=0.02)


@pytest.mark.parametrize(("longitude_deg", "verdict"), [(82.2, "violation"), (82.4, "pass")])
def test_a_site_sees_one_degree_below_its_horizon(longitude_deg, verdict):
    row = ground(frequency_mhz=402, eirp_dbw=30, latitude_deg=0, longitude_deg=longitude_deg)
    assert verdicts(scan([row], [GSO])) == [verdict]


def test_rnss_limit_and_level():
    result = scan(
        [ground(frequency_mhz=1240, bandwidth_khz=1000, eirp_dbw=-30)],
        [RNSS | {"background_dbw_hz": -209, "gain_dbi": -3}],
    )
    found = finding(result, "continuous")
    assert found.limit_db == pytest.approx(10 * math.log10(10**-20.6 - 10**-20.9), abs=0.01)
    assert found.level_db == pytest.approx(-30 - 60 - 3 - free_space_db(1240, 2.2254), abs=0.02)
    assert found.verdict == "study"


def test_unwanted_emissions_are_flat_and_have_no_highest_eirp():
    row = ground(frequency_mhz=900, eirp_dbw=None, unwanted_eirp_dbw_mhz=-30, count=10, gain_dbi=30, azimuth_deg=1)
    found = finding(scan([row], [RNSS]), "continuous")
    assert found.level_db == pytest.approx(-30 - 60 + 10 - free_space_db(1257.5, 2.2254), abs=0.02)
    assert math.isnan(found.max_eirp_dbw)
    assert "unwanted-emission" in found.assumptions


def test_flux_density_at_the_arc_needs_no_station():
    orbit = {"altitude_km": 800, "inclination_deg": 98, "count": 9}
    rows = [satellite(**orbit), satellite(service="amateur", **orbit), satellite(gso_longitude_deg=0), satellite()]
    result = scan(rows, None)
    spreading_db = 10 * math.log10(4 * math.pi * ((ABOVE_KM - 800) * 1e3) ** 2)
    assert finding(result, "pfd").level_db == pytest.approx(10 * math.log10(0.1 / 25) - spreading_db, abs=0.02)
    assert verdicts(result) == ["violation", "study", "not-applicable", "unassessed"]


def test_coordination_trigger_is_a_ratio_to_noise():
    row = satellite(frequency_mhz=1680, bandwidth_khz=1000, eirp_dbw=0, gain_dbi=3, gso_longitude_deg=0)
    station = EARTH | {"gso_longitude_deg": 0}
    found = finding(scan([row], [station | {"noise_temperature_k": 100}]), "coordination")
    expected = 0 - 60 + 30 - free_space_db(1680, ABOVE_KM) - 10 * math.log10(1.380649e-23 * 100)
    assert found.level_db == pytest.approx(expected, abs=0.02)
    assert "noise_temperature_k" in scan([row | {"eirp_dbw": -60}], [station]).assignments.reason[0]


@pytest.mark.parametrize(
    ("antenna", "pattern_db", "verdict"),
    [
        ({"gain_dbi": 40, "azimuth_deg": 170}, 52 - 16.15 - 25 - 40, "violation"),  # 10° off a dish's axis
        ({"gain_dbi": 40, "azimuth_deg": 0}, 10 - 16.15 - 40, "violation"),
        ({"gain_dbi": 12, "azimuth_deg": 150, "beamwidth_deg": 60}, -3, "violation"),
        ({"gain_dbi": 12, "azimuth_deg": 0}, 0, "violation"),  # a placeholder
        ({"gain_dbi": 12, "azimuth_deg": 20, "beamwidth_deg": 360}, 0, "violation"),
        ({"gain_dbi": 24, "pattern": "omni"}, 0, "violation"),
        ({"gain_dbi": 24}, 0, "study"),
        ({"azimuth_deg": 20}, 0, "study"),
        ({"gain_dbi": 40, "azimuth_deg": 0, "radius_km": 1}, 0, "study"),
    ],
)
def test_transmitters_antennas(antenna, pattern_db, verdict):
    found = finding(scan([ground(eirp_dbw=20, **antenna)], [SONDE]), "long-term")
    assert (found.tx_pattern_db, found.verdict) == (pytest.approx(pattern_db, abs=0.03), verdict)


@pytest.mark.parametrize(
    ("emission", "share", "verdict"),
    [
        ({"bandwidth_khz": 3000}, 0.1, "violation"),
        ({"frequency_mhz": 406.005}, 0.3, "violation"),
        ({"bandwidth_khz": None}, 1, "study"),
        ({"bandwidth_khz": 0}, 1, "violation"),
        ({"frequency_mhz": None, "frequency_low_mhz": 405.99, "frequency_high_mhz": 410}, 0.4, "study"),
    ],
)
def test_share_in_the_reference_bandwidth(emission, share, verdict):
    found = finding(scan([ground(eirp_dbw=0, **emission)], [SONDE]), "long-term")
    assert (found.bandwidth_db, found.verdict) == (pytest.approx(10 * math.log10(share), abs=0.01), verdict)


def test_doppler_shift_brings_a_satellite_into_range():
    orbit = {"altitude_km": 600, "inclination_deg": 98, "eirp_dbw": 20}
    rows = [satellite(frequency_mhz=406.0175, **orbit), satellite(frequency_mhz=406.03, **orbit)]
    result = scan(rows, [SONDE])
    assert verdicts(result) == ["study", "not-applicable"]
    assert finding(result, "data-loss").bandwidth_db == pytest.approx(10 * math.log10((10.15 - 5) / 25), abs=0.02)


def test_a_flight_antenna_points_at_its_worst():
    aircraft = ground(platform="air", frequency_mhz=1680, height_m=2235, eirp_dbw=0)  # 45° up
    result = scan([aircraft], [SONDE | {"station_type": "radiosonde-rdf"}])
    assert finding(result, "lock-loss").rx_gain_dbi == 28
    assert finding(result, "long-term").rx_gain_dbi == pytest.approx(52 - 10.15 - 25 * math.log10(40), abs=0.05)
    assert "percent-held" in finding(result, "lock-loss").assumptions


def test_co_sited_antennas_are_at_peak_gain():
    result = scan([ground(frequency_mhz=8200, gain_dbi=40, azimuth_deg=90, **SITE)], [DISH])
    found = finding(result, "long-term")
    assert (found.distance_km, found.tx_pattern_db) == (0.01, 0)
    assert found.rx_gain_dbi == pytest.approx(41.7, abs=0.1)
    assert result.stations.margin_db[0] == pytest.approx(found.margin_db, abs=0.1)


def test_a_measured_pattern_and_a_horizon(tmp_path):
    (tmp_path / "pattern.csv").write_text("off_axis_deg,gain_dbi\n0,30\n10,0\n50,-20\n180,-20\n")
    (tmp_path / "horizon.csv").write_text("azimuth_deg,elevation_deg,distance_km\n0,3,0.5\n180,0,0.5\n")
    station = EARTH | SITE | {"azimuth_deg": 0, "elevation_deg": 33, "pattern_file": tmp_path / "pattern.csv"}
    station["horizon_file"] = tmp_path / "horizon.csv"
    found = finding(scan([ground(frequency_mhz=1680, eirp_dbw=30)], [station]), "long-term-terrestrial")
    nu = math.radians(3 - 0.507) * math.sqrt(2 * 500 / 0.17845)
    assert found.shielding_db == pytest.approx(
        6.9 + 20 * math.log10(math.hypot(nu - 0.1, 1) + nu - 0.1) - 6.03, abs=0.05
    )
    assert found.rx_gain_dbi == pytest.approx(-10, abs=0.01)  # from the horizon's top, 30° off the axis
    assert {"measured-pattern", "site-shielding"} <= set(found.assumptions.split(";"))


def test_a_stations_refractivity_overrides_the_scans():
    far = [ground(latitude_deg=53.5, eirp_dbw=40)]
    usual, humid = (finding(scan(far, [SONDE], n0=n0), "long-term").level_db for n0 in (325, 380))
    assert humid > usual + 1
    assert finding(scan(far, [SONDE | {"n0": 380}], n0=300), "long-term").level_db == humid
