from pathlib import Path

import pyarrow as pa
import pytest

from checker.criteria.builtin import register_rule_packs
from checker.criteria.loader import load_rules
from checker.errors import CheckerError
from checker.records.station import Station
from checker.workflow.measurements import measurement_checks
from checker.workflow.samples import read_measurements

(RULE,) = load_rules(register_rule_packs()).for_station_type("leo-8200-a")  # long term: -145 dBW in 10 MHz, for 20 %
DISH = Station("S", "leo-8200-a", frequency_mhz=8200, bandwidth_khz=100_000)


def long_term(levels_dbw, **columns):
    table = pa.table({"station_id": ["S"] * len(levels_dbw), "level_dbw": levels_dbw, **columns})
    samples = read_measurements(table, ["S"])[0]["S"]
    return next(check for check in measurement_checks(DISH, RULE, samples) if check.check == "long-term")


@pytest.mark.parametrize(
    ("header", "width"), [("RBW (kHz)", 100), ("Resolution bandwidth (Hz)", 1e5), ("rbw_mhz", 0.1)]
)
def test_the_resolution_bandwidth_is_the_measuring_bandwidth(header, width):
    assert [long_term([level] * 5, **{header: [width] * 5}).verdict for level in (-164.9, -165.1)] == [
        "violation",
        "pass",
    ]


@pytest.mark.parametrize("columns", [{"RBW": [100]}, {"IF BW (kHz)": [100]}, {"rbw_khz": [1], "bandwidth_khz": [2]}])
def test_an_unclear_bandwidth_stops_the_audit(columns):
    with pytest.raises(CheckerError, match=next(iter(columns))[:3]):
        long_term([-150], **columns)


@pytest.mark.parametrize(("mhz", "verdict"), [(2200, "unassessed"), (8300, "unassessed"), (8250, "violation")])
def test_only_samples_in_the_passband_count(mhz, verdict):
    assert long_term([-120] * 5, frequency_mhz=[mhz] * 5, **{"VBW (kHz)": [1] * 5}).verdict == verdict


def test_quiet_frequencies_of_a_sweep_do_not_hide_a_loud_one():
    check = long_term(([-120] + [-170] * 9) * 5, frequency_mhz=list(range(8155, 8250, 10)) * 5)
    assert (check.verdict, check.detail[:11]) == ("violation", "At 8155 MHz")


def test_a_power_is_not_compared_with_a_field_strength():
    (rule,) = load_rules([Path(__file__).parents[2] / "fixtures/rules/limits.yaml"]).for_station_type("border-point")
    samples = read_measurements(pa.table({"station_id": ["S"] * 20, "level_dbw": [-30.0] * 20}), ["S"])[0]["S"]
    (check,) = measurement_checks(Station("S", "border-point"), rule, samples)
    assert check.verdict == "unassessed"
    assert "dB(uV/m)" in check.detail
