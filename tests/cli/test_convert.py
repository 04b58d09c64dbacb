import csv
from pathlib import Path

import pyarrow.parquet
import pytest

from checker.cli.convert import convert
from checker.errors import CheckerError
from checker.sources.stations import read_stations

SAMPLES = Path(__file__).parents[2] / "fixtures/registers"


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
