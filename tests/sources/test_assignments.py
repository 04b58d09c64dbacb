import sqlite3
import subprocess
import sys
from datetime import date

import pandas as pd
import pyarrow as pa
import pytest

from checker.errors import CheckerError
from checker.hookspecs import Reader


@pytest.fixture
def one(read):
    def one(cells, **options):
        base = {"assignment_id": "A"} | (
            {} if any("freq" in key.lower() for key in cells) else {"frequency_mhz": "402"}
        )
        return read(pa.table({key: [value] for key, value in (base | cells).items()}), **options)[0]

    return one


@pytest.mark.parametrize(
    ("cells", "name", "value"),
    [
        ({"Frequency (GHz)": "0.406"}, "frequency_mhz", 406),
        ({"TX_FREQ_HZ": 402_500_000}, "frequency_mhz", 402.5),
        ({"frequencyKHz": "402 500"}, "frequency_mhz", 402.5),
        ({"Frequency": "1.68 GHz"}, "frequency_mhz", 1680),
        ({"frequency": "402500", "frequency_unit": "kHz"}, "frequency_mhz", 402.5),
        ({"frequency_low_mhz": "401", "frequency_high_mhz": "402"}, "frequency_mhz", 401.5),
        ({"E.I.R.P. [dBm]": "−5"}, "eirp_dbw", -35),
        ({"EIRP (mW)": "100"}, "eirp_dbw", -10),
        ({"Peak EIRP (MW)": "1"}, "eirp_dbw", 60),
        ({"eirp_w": "0"}, "eirp_dbw", None),
        ({"eirp_dbw": "40 dBm"}, "eirp_dbw", 10),
        ({"erp_kw": "1"}, "eirp_dbw", 32.15),
        ({"power_w": "10", "Antenna gain (dBd)": "3", "Feeder loss": "1"}, "eirp_dbw", 14.15),
        ({"power_w": "10"}, "eirp_dbw", None),
        ({"eirp_dbw": "5", "erp_dbw": "9", "Power": "25"}, "eirp_dbw", 5),
        ({"height_ft": "100"}, "height_m", 30.48),
        ({"Elevation (m)": "100"}, "ground_elevation_m", 100),
        ({"Elevation (°)": "3"}, "elevation_deg", 3),
        ({"Ground elevation (m)": "100", "Elevation": "3"}, "elevation_deg", 3),
        ({"height_m (m)": "7"}, "height_m", 7),
        ({"Downtilt": "3"}, "elevation_deg", -3),
        ({"Longitude (°W)": "75.5"}, "longitude_deg", -75.5),
        ({"lat_deg": 0, "lat_min": 30, "lat_sec": 36.0, "lat_dir": "S"}, "latitude_deg", -0.51),
        ({"lat": "0", "lon": "0"}, "latitude_deg", 0.0),
        ({"azimuth_deg": "999"}, "azimuth_deg", None),
        ({"azimuth_deg": "-90"}, "azimuth_deg", 270),
        ({"gso_longitude_deg": "285"}, "gso_longitude_deg", -75),
        ({"bandwidth_khz": "25", "emission": "16K0F3E"}, "bandwidth_khz", 25),
        ({"bandwidth_khz": "0", "emission": "16K0F3E"}, "bandwidth_khz", 16),
        ({"emission": "20K0F3E;10K0F3E"}, "frequency_low_mhz", 401.99),
        ({"emission": "20K0F3E;10K0F3E"}, "bandwidth_khz", 10),
        ({"eirp_dbw": "NaN"}, "eirp_dbw", None),
        ({"eirp_dbw": "n/a"}, "eirp_dbw", None),
        ({"platform": " Satellite "}, "platform", "space"),
        ({"norad_id": 965.0}, "norad_id", "965"),
        ({"Expiry date": "31 Jan 2030"}, "valid_to", date(2030, 1, 31)),
    ],
)
def test_values(one, cells, name, value):
    row = one(cells)
    assert row["problem"] is None
    assert row[name] == (pytest.approx(value, abs=1e-9) if isinstance(value, float) else value)


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ({"frequency_mhz": "four"}, "frequency_mhz 'four' is not a number"),
        ({"frequency_mhz": ""}, "frequency_mhz is empty"),
        ({"frequency_mhz": "0"}, "frequency_mhz '0' is impossible"),
        ({"frequency_mhz": "402,125"}, "frequency_mhz '402,125' is ambiguous"),
        ({"frequency_low_mhz": "403", "frequency_high_mhz": "402"}, "frequency_low_mhz 403 is above"),
        ({"frequency_mhz": "900", "frequency_low_mhz": "401", "frequency_high_mhz": "402"}, "900 is not between"),
        ({"frequency_mhz": "402", "frequency_low_mhz": "401"}, "has no frequency_high_mhz"),
        ({"bandwidth_khz": "28000000"}, "reaches below 0 Hz"),
        ({"Lat": "95"}, "latitude_deg (column 'Lat') '95' is impossible"),
        ({"eirp_dbw": float("inf")}, "eirp_dbw 'inf' is impossible"),
        ({"eirp_w": "-1"}, "'-1' is impossible"),
        ({"eirp_dbw": "10 ft"}, "'10 ft' is not a number in a known unit"),
        ({"count": "1.5"}, "count '1.5' is impossible"),
        ({"emission": "wide"}, "emission 'wide' is not"),
        ({"platform": "submarine"}, "platform 'submarine' is not one of"),
        ({"valid_to": "01/02/2030"}, "valid_to '01/02/2030' is ambiguous"),
        ({"assignment_id": " "}, "assignment_id is empty"),
    ],
)
def test_invalid_rows_name_the_column_and_value(one, cells, problem):
    found = one(cells)["problem"]
    assert found.startswith("Arrow table, row 1: ")
    assert problem in found


@pytest.mark.parametrize(
    "header",
    [
        "Frequency",
        "EIRP",
        "Power",
        "Gain (dB)",
        "Height",
        "Height (m AMSL)",
        "height_m (ft)",
        "Elevation",
        "Altitude (m)",
        "Tilt",
        "POWER_MW",
    ],
)
def test_a_doubtful_header_is_refused_by_name(one, header):
    with pytest.raises(CheckerError) as error:
        one({header: "12"})
    assert f"column '{header}'" in str(error.value)


def test_two_columns_for_one_quantity(one):
    with pytest.raises(CheckerError, match="could both be eirp_dbw"):
        one({"EIRP (W)": "1", "EIRP (dBm)": "40"})
    assert one({"EIRP (W)": "1", "eirp_dbw": "7"})["eirp_dbw"] == 7


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["402,125", "402,5"], [402.125, 402.5]),
        (["402.125", "402.5"], [402.125, 402.5]),
        (["1,680", "8,160.5"], [1680, 8160.5]),
        (["1.680", "8.160,5"], [1680, 8160.5]),
        (["1,680", "402.5"], [None, 402.5]),
        (["1.680", "402,5"], [None, 402.5]),
    ],
)
def test_the_other_cells_settle_a_mark_or_it_is_refused(read, cells, values):
    assert read(pa.table({"id": ["A", "B"], "frequency_mhz": cells}))["frequency_mhz"] == values


def test_one_date_settles_its_column(read):
    rows = read(pa.table({"id": ["A", "B"], "frequency_mhz": [1, 2], "valid_to": ["01/02/2030", "31/01/2030"]}))
    assert rows["valid_to"] == [date(2030, 2, 1), date(2030, 1, 31)]


def test_an_assumed_value_displaces_nothing(read, save):
    path = save(
        "id,frequency_mhz,eirp_dbw,power_dbw,gain_dbi,emission\nA,402,1,,,16K0F3E\nB,402,,2,3,\nC,402,,,,\nD,402,x,,,\n"
    )
    rows = read(path, assume={"eirp_dbm": "40", "bandwidth_khz": "25"})
    assert (rows["eirp_dbw"], rows["bandwidth_khz"]) == ([1, 5, 10, None], [16, 25, 25, None])
    assert rows["assumptions"] == [
        None,
        "assumed:bandwidth_khz=25",
        "assumed:bandwidth_khz=25;assumed:eirp_dbm=40",
        None,
    ]


def test_assumed_parts_give_an_eirp(one):
    row = one({"gain_dbi": "3"}, assume={"power_w": "10", "line_loss_db": "1", "platform": "air"})
    assert (row["eirp_dbw"], row["platform"]) == (12, "air")


@pytest.mark.parametrize(
    "assume", [{"colour": "1"}, {"eirp": "3"}, {"eirp_dbw": "x"}, {"height_m": ""}, {"emission": "x"}]
)
def test_a_bad_assumption_stops_the_job(one, assume):
    with pytest.raises(CheckerError, match="--assume"):
        one({}, assume=assume)


def test_a_data_frame_with_mixed_cells_and_an_index(read):
    frame = pd.DataFrame(
        {
            "assignment_id": [7.0, 8.0, 9.0],
            "frequency_mhz": [402.125, "403,5", None],
            "eirp_dbw": pd.array([1.1, None, 3], "Float32"),
            "status": pd.Categorical(["active", None, "expired"]),
            "valid_to": pd.to_datetime(["2030-01-31 09:00", None, None], utc=True),
            5: [[1], [2], [3]],
        }
    )
    rows = read(frame.set_index("assignment_id"))
    assert rows["assignment_id"] == ["7", "8", "9"]
    assert (rows["frequency_mhz"], rows["eirp_dbw"]) == ([402.125, 403.5, None], [1.1, None, 3])
    assert (rows[0]["valid_to"], rows[2]["status"], rows.info.unused_columns) == (date(2030, 1, 31), "expired", ["5"])
    assert rows.info.sha256 == read(frame.set_index("assignment_id")).info.sha256 != read(frame[:2]).info.sha256


def test_a_cursor(read):
    connection = sqlite3.connect(":memory:")
    rows = read(connection.execute("SELECT '007' AS id, 402.5 AS frequency_mhz UNION ALL SELECT 8, 'x'"))
    connection.close()
    assert (rows["assignment_id"], rows["frequency_mhz"]) == (["007", "8"], [402.5, None])


def test_a_plugin_is_asked_first_and_is_named_when_it_fails(read, save):
    table = pa.table({"assignment_id": ["P"], "frequency_mhz": [402], "problem": ["bad"], "assumptions": ["mine"]})
    path = save("id,frequency_mhz\nA,1\n")
    rows = read(path, readers={"mine": Reader("mine", "", lambda path: True, lambda path: [table])})
    assert (rows["problem"], rows["assumptions"], rows.info.format) == (["bad"], ["mine"], "mine")
    with pytest.raises(CheckerError, match=r"'mine' failed on in\.csv"):
        read(path, readers={"mine": Reader("mine", "", lambda path: True, lambda path: 1 / 0)})


def test_standard_input_is_read_and_pandas_is_not_imported(samples):
    program = (
        "import sys; from checker.sources.assignments import AssignmentSource as A;"
        "from checker.sources.builtin import register_readers as r;"
        "print(sum(map(len, A('-', readers={x.name: x for x in r()}))), 'pandas' in sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", program], input=(samples / "table.csv").read_bytes(), capture_output=True
    )
    assert run.stdout.split() == [b"3", b"False"]
