import csv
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


def test_all_faults_of_all_rows_come_at_once(save):
    rows = [f"S{n},t,95,5,up," for n in range(8)] + ["S0,t,52,5,,absent.csv", "T,t,52,5,,,,", "GOOD,t,52,5,,"]
    path = save("\n".join(["station_id,station_type,latitude_deg,longitude_deg,pointing,pattern_file", *rows, ""]))
    stations, _ = read_stations(path, keep_faults=True)
    assert [len(station.faults) for station in stations] == [2] * 9 + [1, 0]
    with pytest.raises(CheckerError) as raised:
        read_stations(path)
    assert str(raised.value).splitlines() == [fault for station in stations for fault in station.faults]


def test_types_and_tracks_have_one_spelling(save):
    header = "station_id,station_type,tracks\n"
    stations, _ = read_stations(save(header + "A, a ; b;a;,043013.0\nB,a,A0001\nC,a,\n"))
    assert [(s.station_type, s.tracks) for s in stations] == [("a;b", "43013"), ("a", "100001"), ("a", None)]
    for cell, why in [("43013;37849", "must be one catalogue number"), ("NOAA 20", "is not a satellite catalogue")]:
        with pytest.raises(CheckerError, match=f"tracks '{cell}' {why}"):
            read_stations(save(f"{header}A,a,{cell}\n"))


@pytest.mark.parametrize(
    ("gains", "gain_dbi", "expected"),
    [
        ((0, -20, -45), 40, (40, 20, -5)),
        ((40, 20, -5), "", (40, 20, -5)),
        ((0, -1, -3), "", (0, -1, -3)),  # a whip of 0 dBi
        ((0, -3, -20), 0, (0, -3, -20)),
        ((0, -20, -45), "", "relative to its peak"),
        ((-0.2, -3, -20), "", "relative to its peak"),
        ((-15, -35, -55), "", "relative to its peak"),  # levels from an analyser
        ((-8, -9, -10), "", (-8, -9, -10)),
        ((0, 20, 45), 45, "attenuation"),
    ],
)
def test_a_pattern_that_is_relative_to_its_peak_needs_a_gain(save, gains, gain_dbi, expected):
    save("off_axis_deg,gain_dbi\n0,{}\n10,{}\n180,{}\n".format(*gains), "dish.csv")
    path = save(f"station_id,station_type,gain_dbi,pattern_file\nS,t,{gain_dbi},dish.csv\n")
    if isinstance(expected, str):
        with pytest.raises(CheckerError, match=f"pattern_file: dish.csv .*{expected}"):
            read_stations(path)
    else:
        assert read_stations(path)[0][0].measured_pattern == tuple(zip((0, 10, 180), expected, strict=True))


def test_the_built_in_list_says_what_it_assumes():
    stations, info = read_stations("builtin:US88")
    assert (len(stations), info.name, info.unused_columns) == (27, "builtin:us88", [])
    assert {(station.assumptions, station.height_m) for station in stations} == {(("station-type-assumed",), None)}
    assert "assumed" in info.warnings[0]
    with pytest.raises(CheckerError, match="lists are: builtin:us88"):
        read_stations("builtin:us99")


def test_the_built_in_list_has_the_footnotes_sites_and_bands(reference_data):
    with open(reference_data / "reference/us88.csv", newline="") as file:
        names = ("latitude_deg", "longitude_deg", "band_low_mhz", "band_high_mhz")
        expected = {tuple(float(row[name]) for name in names) for row in csv.DictReader(file)}
    assert expected == {
        (s.latitude_deg, s.longitude_deg, *(s.frequency_mhz + side * s.bandwidth_khz / 2000 for side in (-1, 1)))
        for s in read_stations("builtin:us88")[0]
    }


def test_a_receivers_height_under_an_unknown_header_is_not_replaced_by_the_default(save):
    path = save("station_id,station_type,lat,lon,Receiver height (m)\nS,radiosonde-omni,52,5,80\n")
    with pytest.raises(CheckerError, match=r"'Receiver height \(m\)' may be the antenna's height"):
        read_stations(path)
