import csv
from pathlib import Path

import pyarrow.parquet
import pytest

from checker.cli.convert import convert
from checker.errors import CheckerError
from checker.sources.stations import read_stations

SAMPLES = Path(__file__).parents[2] / "fixtures/registers"
SITES = SAMPLES / "igra-station-list.txt"


@pytest.mark.parametrize("name", ["table.csv", "ised.csv", "acma", "uls", "rsm.json", "satnogs"])
def test_the_canonical_table_reads_back_unchanged(tmp_path, name):
    convert(str(SAMPLES / name), tmp_path / "direct.parquet")
    convert(str(SAMPLES / name), tmp_path / "a.csv")
    convert(str(tmp_path / "a.csv"), tmp_path / "again.parquet")
    direct, again = (pyarrow.parquet.read_table(tmp_path / f"{name}.parquet") for name in ("direct", "again"))
    assert direct.num_rows > 0
    assert again == direct


def test_an_invalid_row_stays_invalid_and_a_formula_stays_text(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("id,frequency_mhz,eirp_dbw,colour\n=1+1,402,loud,red\n")
    convert(str(tmp_path / "in.csv"), tmp_path / "a.csv")
    assert "Invalid rows: 1" in (said := capsys.readouterr().out)
    assert "not used: colour" in said
    assert "'=1+1" in (tmp_path / "a.csv").read_text()
    convert(str(tmp_path / "a.csv"), tmp_path / "b.parquet")
    (row,) = pyarrow.parquet.read_table(tmp_path / "b.parquet").to_pylist()
    assert (row["assignment_id"], row["problem"]) == ("=1+1", "in.csv, row 1 (line 2): eirp_dbw 'loud' is not a number")


def test_neither_the_input_nor_an_earlier_output_is_lost(tmp_path):
    source, out = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text("id,frequency_mhz\nA,402\n")
    with pytest.raises(CheckerError, match="is an input"):
        convert(str(source), source)
    assert source.read_text() == "id,frequency_mhz\nA,402\n"
    source.write_text("id,frequency_mhz,eirp_dbw\nA,402,1\nB,4")
    out.write_text("earlier")
    with pytest.raises(CheckerError, match="cut short"):
        convert(str(source), out)
    assert (out.read_text(), sorted(tmp_path.iterdir())) == ("earlier", [source, out])


def test_a_draft_of_stations_says_what_it_lacks_and_then_loads(tmp_path, capsys):
    draft = tmp_path / "stations.csv"
    convert(str(SAMPLES / "ised.csv"), draft, receivers=True)
    assert "station_type, empty in 1 of 1" in capsys.readouterr().out
    (row,) = csv.DictReader(draft.read_text().splitlines())
    assert row["possible_types"] == "leo-8200-a;leo-8200-b;leo-8200-c"
    with pytest.raises(CheckerError, match="station_type is empty"):
        read_stations(draft)
    draft.write_text(draft.read_text().replace('RX",,', 'RX",leo-8200-a,'))
    (station,), _ = read_stations(draft)
    assert (station.frequency_mhz, station.bandwidth_khz, station.gain_dbi) == (8230, 100_000, 55)
    assert (station.systems, station.azimuth_deg) == (("INVENTED-1",), None)


def test_a_register_with_no_earth_station(tmp_path):
    with pytest.raises(CheckerError, match="no receiving earth station"):
        convert(str(SAMPLES / "uls"), tmp_path / "stations.csv", receivers=True)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_only_its_own_unedited_output_is_replaced_without_a_copy(tmp_path, capsys, suffix):
    out = tmp_path / f"out.{suffix}"
    out.write_text("someone's work")
    for name in ("uls", "acma"):
        convert(str(SAMPLES / name), out)
    edited = out.read_bytes() + b"\n"
    out.write_bytes(edited)
    convert(str(SAMPLES / "acma"), out)
    copies = sorted(tmp_path.glob("*backup*"))
    assert [copy.read_bytes() for copy in copies] == [b"someone's work", edited]
    said = capsys.readouterr().out
    assert [said.count(f"kept as {copy}") for copy in copies] == [1, 1]


@pytest.mark.parametrize("to", ["postgresql://me:s3cret@db/x", " jdbc:postgresql://me:s3cret@db/x.csv"])
def test_a_url_is_not_made_a_file_and_its_password_is_not_shown(tmp_path, monkeypatch, to):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CheckerError, match=r"--to.*URL") as raised:
        convert(str(SAMPLES / "uls"), Path(to))
    assert "s3cret" not in str(raised.value) and not list(tmp_path.iterdir())


def test_escape_codes_are_not_printed(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("id,frequency_mhz,note\x1b[2J\nA,402,x\n")
    convert(str(tmp_path / "in.csv"), tmp_path / "a.csv")
    assert "note [2J" in capsys.readouterr().out


def test_only_earth_stations_are_drafted(tmp_path, capsys):
    line = (SAMPLES / "ised.csv").read_text("utf-8").splitlines()[2]
    (tmp_path / "in.csv").write_text("".join(line.replace("TW", kind) + "\n" for kind in ("RA", "TC", "FX")))
    convert(str(tmp_path / "in.csv"), tmp_path / "s.csv", receivers=True, station_type=["leo-1700-direct,leo-8200-c"])
    (row,) = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    assert (row["service"], row["station_type"]) == ("fixed-satellite", "leo-8200-c")
    assert "not marked as an earth station by `service`: 2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "124"),
        ({"country": ["xb"]}, "4"),
        ({"near": "-41.5,175"}, "1"),
        ({"near": "-41.5 175", "within_km": 900}, "12"),
    ],
)
def test_radiosonde_sites_that_still_report(tmp_path, options, expected):
    types = ["radiosonde-omni", "Radiosonde-GPS"]
    convert(str(SITES), tmp_path / "s.csv", receivers=True, station_type=types, **options)
    stations, _ = read_stations(tmp_path / "s.csv")
    places = {"1": (-41, 175, 30), "2": (-46, 168, None), "4": (42.5, -122.5, 398.2)}
    found = {s.station_id[-1]: (s.latitude_deg, s.longitude_deg, s.ground_elevation_m) for s in stations}
    assert found == {key: places[key] for key in expected}
    assert {station.station_type for station in stations} == {"radiosonde-omni;radiosonde-gps"}


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"receivers": False}, "Add --receivers"),
        ({"receivers": False, "country": ["XA"]}, "need --receivers"),
        ({"country": ["XA,DE"]}, "--country DE: no site"),
        ({"station_type": ["sonde"]}, "'sonde' is not one of"),
        ({"near": "175,-41"}, "must be a latitude and a longitude"),
        ({"near": "0,0"}, "No site in .* meets the conditions"),
        ({"within_km": 5}, "needs --near"),
    ],
)
def test_a_wrong_choice_of_sites_writes_nothing(tmp_path, options, why):
    with pytest.raises(CheckerError, match=why):
        convert(str(SITES), tmp_path / "s.csv", **{"receivers": True, **options})
    assert not list(tmp_path.iterdir())


def test_a_list_of_sites_may_come_from_windows_but_not_be_damaged(tmp_path):
    (tmp_path / "list.txt").write_bytes(b"\xef\xbb\xbf" + SITES.read_bytes().replace(b"\n", b"\r\n"))
    convert(str(tmp_path / "list.txt"), tmp_path / "s.csv", receivers=True)
    assert len((tmp_path / "s.csv").read_text().splitlines()) == 1 + 3
    (tmp_path / "list.txt").write_text(SITES.read_text().replace("-46.0000", "-46"))
    with pytest.raises(CheckerError, match=r"list\.txt, line 2"):
        convert(str(tmp_path / "list.txt"), tmp_path / "s.csv", receivers=True)


def test_noaas_real_list(reference_data, tmp_path):
    convert(str(reference_data / "registers/sites/igra2-station-list.txt"), tmp_path / "s.parquet", receivers=True)
    sites = {row["station_id"]: row for row in pyarrow.parquet.read_table(tmp_path / "s.parquet").to_pylist()}
    place = [sites["USM00072597"][name] for name in ("latitude_deg", "longitude_deg", "ground_elevation_m")]
    assert (len(sites), place) == (882, [42.3769, -122.8822, 398.2])
