import math

import pytest

from checker import CheckerError
from tests.scans import DISH, RNSS, SONDE, finding, ground, satellite, scan, verdicts


@pytest.fixture(scope="module")
def allowed_dbw():
    return scan([ground()], [SONDE]).assignments.max_eirp_dbw[0]


def below(allowed_dbw, *margins_db, **changes):
    return [ground(f"A{index}", eirp_dbw=allowed_dbw - margin, **changes) for index, margin in enumerate(margins_db)]


def test_the_highest_eirp_passes_and_more_does_not(allowed_dbw):
    assert [verdicts(scan(below(allowed_dbw, margin), [SONDE])) for margin in (0, -0.02)] == [["pass"], ["violation"]]


def test_the_strongest_give_way_until_the_sum_complies(allowed_dbw):
    result = scan(below(allowed_dbw, 4, -1, 2, 5, 1, 30), [SONDE])  # 0.40 + 0.32 of the allowance may stay
    assert verdicts(result) == ["pass", "violation", "contributes", "pass", "contributes", "pass"]
    total = sum(10 ** (-margin / 10) for margin in (4, -1, 2, 5, 1, 30))
    assert result.stations.margin_db.min() == pytest.approx(-10 * math.log10(total), abs=0.02)


def test_ties_go_to_the_first_row(allowed_dbw):
    assert verdicts(scan(below(allowed_dbw, 2, 2), [SONDE])) == ["contributes", "pass"]


def test_sources_in_different_windows_are_not_summed(allowed_dbw):
    rows = below(allowed_dbw, 1) + below(allowed_dbw, 1, frequency_mhz=403.33)
    assert verdicts(scan(rows, [SONDE])) == ["pass", "pass"]


def test_an_upper_bound_convicts_no_other(allowed_dbw):
    result = scan(below(allowed_dbw, 1) + below(allowed_dbw, 3, gain_dbi=24), [SONDE])
    assert verdicts(result) == ["pass", "study"]
    assert "study" in result.stations.verdict.tolist()


@pytest.mark.parametrize(
    "fault",
    [
        {"eirp_dbw": None},
        {"latitude_deg": None},
        {"latitude_deg": 95},
        {"pattern": "horn"},
        {"latitude_deg": 0, "longitude_deg": 0},
    ],
)
def test_a_sum_that_lacks_a_source_does_not_pass(fault):
    result = scan([ground(eirp_dbw=-90), ground(**fault)], [SONDE])
    assert verdicts(result)[1] in ("invalid", "unassessed")
    assert next(iter(fault)) in result.assignments.reason[1]
    assert set(result.stations.verdict) == {"unassessed"}
    assert result.exit_status == 3


def test_a_missing_eirp_still_gets_its_allowance(allowed_dbw):
    result = scan([ground(eirp_dbw=None)], [SONDE])
    assert result.assignments.max_eirp_dbw[0] == allowed_dbw
    assumed = scan([ground(eirp_dbw=None)], [SONDE], assume={"eirp_dbw": 0})
    assert "assumed:eirp_dbw=0" in finding(assumed, "long-term").assumptions
    assert verdicts(assumed) == ["violation"]


def test_what_is_outside_the_rules_says_why():
    rows = [
        ground(frequency_mhz=406.0125),
        ground(system="met"),
        ground(frequency_mhz=1240, emission="1M00P0N"),
        ground(frequency_mhz=1240, service="RNSS"),
        satellite(frequency_mhz=404, norad_id=7),
    ]
    result = scan(rows, [SONDE | {"system": "MET;007"}, RNSS])
    assert set(verdicts(result)) == {"not-applicable"}
    for reason, word in zip(
        result.assignments.reason, ["no protected", "own system", "pulsed", "service", "own system"], strict=True
    ):
        assert word in reason
    assert result.summary["pulsed_in_rnss_bands"] == 1


def test_a_band_with_no_station_and_satellites_with_no_system_are_warned_of():
    rows = [ground(frequency_mhz=8200), satellite(frequency_mhz=404, altitude_km=600, inclination_deg=98, eirp_dbw=20)]
    warnings = " ".join(scan(rows, [SONDE]).summary["warnings"])
    assert "8025 to 8400 MHz" in warnings
    assert "no `system` (S)" in warnings


def test_a_frequency_outside_the_propagation_model_is_unassessed(tmp_path):
    criterion = "{name: c, level: -150, unit: dBW, reference_bandwidth_khz: 10, percent: 20, time_base: all}"
    rule = "id: r, source: Invented, station_type: t, band_low_mhz: 50, band_high_mhz: 60, gain_dbi: 0"
    rule += f", criteria: [{criterion}]"
    (tmp_path / "low.yaml").write_text(f"version: 1\nrules: [{{{rule}, pointing: omni, sharing: aggregate}}]\n")
    result = scan([ground(frequency_mhz=55)], [SONDE | {"station_type": "t"}], rules=tmp_path / "low.yaml")
    assert (verdicts(result), result.stations.verdict.tolist()) == (["unassessed"], ["unassessed"])


def test_a_fixed_antenna_loses_only_the_criteria_above_it():
    station = SONDE | {"station_type": "dcs-earth-460", "gain_dbi": 12, "azimuth_deg": 0, "elevation_deg": 4}
    result = scan([ground(frequency_mhz=465, eirp_dbw=20)], [station])
    assert result.findings.criterion.tolist() == ["short-term-terrestrial"]
    assert any("long-term-terrestrial" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize(
    ("station", "named"),
    [
        (SONDE | {"station_type": "sonde"}, "station_type 'sonde'"),
        (SONDE | {"latitude_deg": None}, "latitude_deg"),
        (SONDE | {"frequency_mhz": 900, "bandwidth_khz": 100}, "outside its band"),
        (SONDE | {"frequency_mhz": 403}, "bandwidth_khz"),
        (SONDE | {"station_type": "dropsonde", "height_m": None}, "height_m"),
        (SONDE | {"station_type": "dcs-earth-460"}, "gain_dbi"),
        (SONDE | {"station_type": "dcs-satellite-401"}, "gso_longitude_deg"),
        (DISH | {"pointing": "fixed", "azimuth_deg": 10}, "elevation_deg"),
        (DISH | {"pointing": "fixed", "azimuth_deg": 10, "elevation_deg": 2}, "cannot protect"),
        (DISH | {"inclination_deg": 10}, "never rises"),
        (DISH | {"pattern": "horn"}, "'horn'"),
        (RNSS | {"protection_margin_db": None}, "protection_margin_db"),
        (RNSS | {"background_dbw_hz": -206}, "background_dbw_hz"),
    ],
)
def test_a_station_that_cannot_be_protected_stops_the_scan(station, named):
    with pytest.raises(CheckerError, match=f"row 1.*{named}"):
        scan([ground()], [station])


@pytest.mark.parametrize(
    ("row", "stations", "warning"),
    [
        (ground(), None, "--stations"),
        (ground(frequency_mhz=403_000), [SONDE], "unit"),
        (ground(azimut_dge=3), [SONDE], "If it means azimuth_deg"),
    ],
)
def test_slips_are_warned_of(row, stations, warning):
    assert warning in " ".join(scan([row], stations).summary["warnings"])


def test_a_spreadsheets_empty_date_retires_nothing():
    rows = [ground(eirp_dbw=0, valid_to=day) for day in ("1899-12-30", "1999-12-30")]
    assert verdicts(scan(rows, [SONDE])) == ["violation", "not-applicable"]


@pytest.mark.parametrize(
    ("header", "cell", "name"),
    [("cuont", 30, "count"), ("Raduis_km", 5, "radius_km"), ("platfrom", "air", "platform"), ("couunt", 2, "count")],
)
def test_a_slip_that_could_hide_interference_stops_the_scan(header, cell, name):
    with pytest.raises(CheckerError, match=f"'{header}' may be a misspelt {name}"):
        scan([ground(**{header: cell})], [SONDE])


@pytest.mark.parametrize("column", [{"county": 12}, {"account": 7}, {"cont": "Europe"}, {"cuont": None}])
def test_a_like_name_that_is_no_slip_or_is_empty_stops_nothing(column):
    assert verdicts(scan([ground(eirp_dbw=-90, **column)], [SONDE])) == ["pass"]
