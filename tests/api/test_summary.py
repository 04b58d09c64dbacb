from checker.api.result import deliver
from tests.scans import DISH, SONDE, ground, scan, verdicts


def test_it_says_how_much_was_assessed(tmp_path):
    rows = [ground(eirp_dbw=-120), ground(frequency_mhz=137.5), ground(frequency_mhz=465), ground(frequency_mhz=900)]
    result = scan(rows, [SONDE, DISH])
    assert result.summary["coverage"] == {
        "rows_on_protected_frequencies": 1,
        "rows_assessed": 1,
        "stations": 2,
        "stations_without_sources": 1,
        "sums_without_sources": 3,
    }
    (bands,) = (text for text in result.summary["warnings"] if "but no station" in text)
    assert "137 to 138 MHz (1)" in bands
    assert "460 to 470 MHz (1)" in bands
    assert "3 with no source" in deliver(result, tmp_path / "out", "csv")


def test_a_reason_names_the_assumed_values_that_it_rests_on():
    rows = [ground(eirp_dbw=None), ground(eirp_dbw=-120), ground(eirp_dbw=None, bandwidth_khz=None, frequency_mhz=900)]
    result = scan(rows, [SONDE], assume={"eirp_dbw": -120, "bandwidth_khz": 25})
    assert verdicts(result) == ["pass", "pass", "not-applicable"]
    assert [reason.partition("; ")[2] for reason in result.assignments.reason] == [
        "with assumed eirp_dbw=-120",
        "",
        "with assumed bandwidth_khz=25",
    ]


def test_rows_whose_skirts_reach_a_protected_range_name_the_option():
    """The range is 400.15 to 406 MHz, and a skirt is 50 kHz wide."""
    reaching = {406.0125: True, 406.06: True, 406.0625: False, 406: True, 405.9875: False, 400.1: True, 403.02: False}
    rows = [ground(frequency_mhz=mhz, eirp_dbw=-120) for mhz in reaching]
    rows += [ground(frequency_mhz=406.0125, status="cancelled"), ground(frequency_mhz=403, bandwidth_khz=8000)]
    result = scan(rows, [SONDE])
    assert result.assignments.reason.str.contains("--unwanted-emissions").tolist() == [*reaching.values(), False, False]
    assert result.summary["skirts_not_assessed"] == 4


def test_an_unknown_mask_is_invalid_only_with_the_option():
    rows = [ground(frequency_mhz=900, mask=mask) for mask in ("Generic", "absent")]
    assert verdicts(scan(rows, [SONDE])) == ["not-applicable"] * 2
    result = scan(rows, [SONDE], unwanted_emissions=True)
    assert verdicts(result) == ["not-applicable", "invalid"]
    assert "mask 'absent' is not one of: generic" in result.assignments.reason[1]
