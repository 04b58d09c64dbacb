import hashlib
from pathlib import Path

import pytest

import checker
from checker.errors import CheckerError
from checker.sources.defaults import read_defaults

EXAMPLE = Path(__file__).parents[2] / "fixtures/defaults/defaults.csv"


def test_the_first_matching_line_with_a_value_fills_each_empty_cell(read, save):
    path = save(
        "id,frequency_mhz,service,platform,eirp_dbw,emission\n"
        "meter,403,Fixed TELEMETRY,,,\nother,470,Fixed,,,\nlink,8200,,,,\nstated,403,,,1,16K0F3E\n"
        "aircraft,403,,air,,\nbeacon,137.5,,space,,\nfar,900,,,,\n"
    )
    rows = read(path, defaults=read_defaults(EXAMPLE).lines)
    assert rows["bandwidth_khz"] == [12.5, 25, 28000, 16, None, 40, None]
    assert rows["eirp_dbw"] == [0, 14, 40, 1, None, 5, None]
    assert rows["assumptions"][1:4:2] == ["assumed:bandwidth_khz=25;assumed:eirp_dbw=14", None]


def test_assume_fills_what_the_defaults_leave(read, save):
    lines = read_defaults(save("band_low_mhz;eirp_dbm;mask\n1000;40;wide\n;;narrow\n", "d.csv")).lines
    path = save("id,frequency_low_mhz,frequency_high_mhz\nA,900,1200\nB,900,1000\n")
    rows = read(path, defaults=lines, assume={"eirp_dbw": 3})
    assert (rows["eirp_dbw"], rows["mask"]) == ([10, 3], ["wide", "narrow"])
    assert rows["assumptions"] == ["assumed:mask=wide;assumed:eirp_dbm=40", "assumed:mask=narrow;assumed:eirp_dbw=3"]


@pytest.mark.parametrize(
    ("content", "why"),
    [
        ("band_lo_mhz,eirp_dbw\n400,3\n", "'band_lo_mhz' is not known"),
        ("frequency_mhz,eirp_dbw\n400,3\n", "'frequency_mhz' is not known"),
        ("band_low_mhz,band_high_mhz,eirp_dbw\n470,400,3\n", r"row 1 \(line 2\): band_low_mhz 470 is above"),
        ("service,eirp_dbw\nFixed,loud\n", "eirp_dbw 'loud' is not a number"),
        ("platform,eirp_dbw\nsea,3\n", "platform 'sea'"),
        ("service,emission\nFixed,wide\n", "emission 'wide'"),
        ("service,platform\nFixed,air\n", "no value to fill in"),
        ("format_version,eirp_dbw\n2,3\n", "Upgrade"),
        ("service,eirp_dbw\n" + "x,3\n" * 1001, "over 1,000 lines"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_stops_the_job(save, content, why):
    with pytest.raises(CheckerError, match=why):
        read_defaults(save(content))


def test_a_coordinator_reads_the_file_once_and_lists_it(save):
    defaults = save(EXAMPLE.read_bytes(), "d.csv")
    stations = save("station_id,station_type,lat,lon\nS,radiosonde-omni,52.1,5.18\n", "s.csv")
    coordinator = checker.Coordinator(save("id,frequency_mhz\nA,150\n"), stations, defaults=defaults, zone="inland")
    defaults.unlink()
    result = coordinator.check({"id": "B", "frequency_mhz": 403, "lat": 52.1, "lon": 5.2})
    assert result.summary["verdicts"]["violation"] == 1
    listed = [(file["name"], file["sha256"]) for file in result.summary["inputs"] if file["role"] == "defaults"]
    assert listed == [("d.csv", hashlib.sha256(EXAMPLE.read_bytes()).hexdigest())]
