from datetime import date

import pytest

from checker.errors import CheckerError
from checker.records.columns import Column
from checker.sources.stations import read_stations
from checker.sources.tables import read_table

WAIVERS = [Column("assignment_id", "text", True), Column("expires", "date"), Column("level_dbw", "number")]


def test_stations_in_other_spellings_with_their_files(save):
    pattern = save("off_axis_deg,gain_dbi\n180,-10\n0,30\n", "dish.csv")
    horizon = save("Azimuth,Elevation,Distance (m)\n360,2,500\n90,1,2000\n0,2,500\n", "hills.csv")
    path = save(
        "Station;Type;Lat;Lon;Height (ft);System;Pointing;pattern_file;horizon_file;Notes\n"
        '007;leo-8200-a;0°30\'S;5,5;100;"A; 25544";Fixed;dish.csv;hills.csv;x\n'
    )
    (station,), info = read_stations(path)
    assert (station.station_id, station.latitude_deg, station.longitude_deg, station.height_m) == (
        "007",
        -0.5,
        5.5,
        30.48,
    )
    assert (station.systems, station.pointing, station.gain_dbi) == (("A", "25544"), "fixed", None)
    assert (station.measured_pattern, station.horizon) == (((0, 30), (180, -10)), ((0, 2, 0.5), (90, 1, 2)))
    assert (info.paths, info.unused_columns) == ((path, pattern, horizon), ["Notes"])


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        ("", "lists no station"),
        ("S,t,95,5,,\n", r"row 1 \(line 2\): latitude_deg '95' is impossible"),
        ("S,,52,5,,\n", "station_type is empty"),
        ("S,t,52,,,\n", "longitude_deg is empty"),
        ("S,t,52,5,up,\n", "pointing 'up'"),
        ("S,t,52,5,,\nS,t,53,5,,\n", "row 2.*'S' is also in"),
        ("S,t,52,5,,\nT,t,52,5,5,,\n", "7 cells"),
        ("S,t,52,5,,absent.csv\n", "pattern_file: Cannot read"),
        ("S,t,52,5,,half.csv\n", "from 0 to 180"),
    ],
)
def test_a_bad_station_stops_the_job(save, rows, why):
    save("off_axis_deg,gain_dbi\n0,30\n90,0\n", "half.csv")
    with pytest.raises(CheckerError, match=why):
        read_stations(save("station_id,station_type,latitude_deg,longitude_deg,pointing,pattern_file\n" + rows))


def test_a_small_table_has_every_column_asked_for(save):
    table, _ = read_table(save("ID;Expiry\n'=1+1;31.01.2030\n"), WAIVERS)
    assert table.to_pylist() == [{"assignment_id": "=1+1", "expires": date(2030, 1, 31), "level_dbw": None}]
    assert read_table(save("assignment_id\n"), WAIVERS)[0].num_rows == 0
    with pytest.raises(CheckerError, match="expires 'soon' is not a date"):
        read_table(save("assignment_id,expires\nA,soon\n"), WAIVERS)
    with pytest.raises(CheckerError, match="no column for assignment_id"):
        read_table(save("a,b\n1,2\n"), WAIVERS)
