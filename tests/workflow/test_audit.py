import pyarrow as pa
import pytest

from checker.criteria.builtin import register_rule_packs
from checker.criteria.loader import load_rules
from checker.errors import CheckerError
from checker.records.station import Station
from checker.workflow.audit import audit_stations, audit_status
from checker.workflow.samples import read_measurements

RULES = load_rules(register_rule_packs())
PLACE = {"latitude_deg": 50.0, "longitude_deg": 0.0}
WIDE = {"declared_short_term_dbw": -130, "declared_bandwidth_khz": 1e5}
CROWDED = {"threshold_dbw_hz": -200, "protection_margin_db": 6, "background_dbw_hz": -206}


def audited(station_type, samples=None, **notice):
    measured = None
    if samples:
        table = pa.table({"station_id": ["S"] * len(samples["level_dbw"]), **samples})
        measured = read_measurements(table, ["S"])[0]
    rows = audit_stations([Station("S", station_type, **notice)], RULES, measured).to_pylist()
    return {(row["check"], row["flight_id"]) if row["flight_id"] else row["check"]: row for row in rows}


@pytest.mark.parametrize(
    ("station_type", "notice", "check", "verdict"),
    [
        ("leo-8200-a", {"declared_long_term_dbw": -145}, "declared-long-term", "pass"),
        ("leo-8200-a", {"declared_long_term_dbw": -145.1}, "declared-long-term", "violation"),
        ("leo-8200-a", {"declared_long_term_dbw": -155, "declared_bandwidth_khz": 1e3}, "declared-long-term", "pass"),
        ("leo-8200-a", WIDE, "declared-short-term", "violation"),
        ("radiosonde-gps", {"declared_short_term_dbw": -145.7}, "declared-short-term", "pass"),
        ("radiosonde-gps", {"declared_short_term_dbw": -146}, "declared-short-term", "violation"),
        ("rnss-1559", {"declared_long_term_dbw": -200}, "declared-long-term", "unassessed"),
        ("leo-8200-a", {"frequency_mhz": 8390, "bandwidth_khz": 2e4}, "passband", "pass"),
        ("leo-8200-a", {"frequency_mhz": 8391, "bandwidth_khz": 2e4}, "passband", "study"),
        ("leo-8200-a", {"min_elevation_deg": 0}, "elevation", "study"),
        ("leo-8200-a", {"azimuth_deg": 0, "elevation_deg": 0}, "elevation", "not-applicable"),
        ("dcs-earth-1670", {"azimuth_deg": 180, "elevation_deg": 2}, "elevation", "study"),
        ("dcs-earth-1670", {**PLACE, "gso_longitude_deg": 10}, "elevation", "pass"),
        ("dcs-earth-1670", {**PLACE, "gso_longitude_deg": 74}, "elevation", "study"),  # 79.8° of arc: 1.5° up
        ("dcs-earth-1670", {**PLACE, "gso_longitude_deg": 74}, "gso-visible", "pass"),
        ("dcs-earth-1670", {**PLACE, "gso_longitude_deg": 80}, "gso-visible", "study"),  # past 81.3° of arc
        ("dcs-earth-1670", {}, "gain", "unassessed"),
        ("leo-8200-a", {"gain_dbi": 55.4}, "gain", "pass"),
        ("leo-8200-a", {"gain_dbi": 42}, "gain", "study"),
        ("rnss-1559", CROWDED, "allowance", "study"),
    ],
)
def test_a_notice(station_type, notice, check, verdict):
    assert audited(station_type, **notice)[check]["verdict"] == verdict


@pytest.mark.parametrize(("over", "verdict"), [(20, "pass"), (21, "violation")])
def test_a_level_may_be_exceeded_for_exactly_its_percentage(over, verdict):
    rows = audited("leo-8200-a", {"level_dbw": [-144.9] * over + [-145.0] * (100 - over)})
    assert [rows["long-term"][key] for key in ("verdict", "exceeded_percent", "allowed_percent")] == [verdict, over, 20]


@pytest.mark.parametrize(("count", "verdict"), [(7999, "unassessed"), (8000, "pass")])
def test_a_percentage_needs_enough_samples(count, verdict):
    assert audited("leo-8200-a", {"level_dbw": [-170.0] * count})["short-term"]["verdict"] == verdict


def test_the_interpolated_limit_catches_what_both_ends_allow():
    rows = audited("leo-8200-a", {"level_dbw": [-136.0] * 400 + [-170.0] * 7600})  # 5 %; at 3 % the limit is −141.9
    assert [rows[name]["verdict"] for name in ("long-term", "short-term", "interpolated")] == [
        "pass",
        "pass",
        "violation",
    ]


def test_low_samples_are_left_out_even_for_an_omnidirectional_antenna():
    samples = {"level_dbw": [-100.0] * 5 + [-170.0] * 5, "elevation_deg": [24.9] * 5 + [25.0] * 5}
    assert audited("leo-137-analogue", samples)["long-term"]["exceeded_percent"] == 0


def test_samples_are_restated_in_the_reference_bandwidth():
    rows = audited("leo-8200-a", {"level_dbw": [-154.0] * 5, "bandwidth_khz": [1000.0] * 5})
    assert rows["long-term"]["verdict"] == "violation"


def test_a_good_flight_does_not_hide_a_bad_one():
    levels = [-150.0] * 3 + [-170.0] * 97
    rows = audited("radiosonde-gps", {"level_dbw": levels, "flight_id": ["01"] * 10 + ["02"] * 90})
    assert (rows["long-term", "01"]["verdict"], rows["long-term", "02"]["verdict"]) == ("violation", "pass")
    assert audited("radiosonde-gps", {"level_dbw": levels})["long-term"]["verdict"] == "unassessed"


def test_the_coordination_trigger_is_six_percent_of_the_noise():
    def verdict(level_dbw, **notice):  # kTB is −188.6 dBW for 100 K in 100 Hz
        return audited("dcs-earth-1670", {"level_dbw": [level_dbw]}, **notice)["coordination"]["verdict"]

    assert [verdict(level, noise_temperature_k=100) for level in (-200.9, -200.7)] == ["pass", "study"]
    assert verdict(-250.0) == "unassessed"


def test_nothing_to_audit_is_not_green():
    assert audit_status(audit_stations([], RULES)) == 3
    assert audit_status(audit_stations([Station("S", "leo-8200-a")], RULES, {})) == 3


def test_unknown_stations_and_types_are_refused():
    with pytest.raises(CheckerError, match="station_id 'T' is not in the stations file"):
        read_measurements(pa.table({"station_id": ["S", "T"], "level_dbw": [-150.0, -150.0]}), ["S"])
    with pytest.raises(CheckerError, match="the nearest is 'radiosonde-gps'"):
        audited("radiosonde_gps")


def test_a_station_of_several_types_is_audited_under_each():
    table = audit_stations([Station("S", "leo-8200-a;leo-8200-b", declared_long_term_dbw=-140)], RULES).to_pylist()
    declared = {row["rule_id"]: row["verdict"] for row in table if row["check"] == "declared-long-term"}
    assert declared == {"sa1026-8200-a": "pass", "sa1026-8200-b": "violation"}


@pytest.mark.parametrize(("margin_db", "verdict"), [(None, "pass"), (6, "study")])
def test_the_protection_margin_lowers_the_limit_for_measurements(margin_db, verdict):
    rows = audited("gps-l1-tracking", {"level_dbw": [-153.0]}, protection_margin_db=margin_db)  # the level is -150.5
    assert rows["narrowband"]["verdict"] == verdict
