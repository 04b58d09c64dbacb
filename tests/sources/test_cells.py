"""Cells in unusual forms are read rightly, and those that read two ways are named. All values are invented."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pyarrow as pa
import pytest

from checker.errors import CheckerError
from checker.sources.io import limits
from checker.sources.stations import read_stations


def table(**columns):
    count = len(next(iter(columns.values())))
    return pa.table({"id": ["A"] * count, "frequency_mhz": ["402"] * count} | columns)


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        *[("frequency_mhz", cell, 403.1) for cell in ("٤٠٣٫١", "۴۰۳.۱", "४०३.१", '="403.1"', "403,1 МГц", "0.4031 G")],
        ("frequency_mhz", "٨٫٢٠٠", 8.2),
        *[("eirp_dbw", f"{sign}3", -3) for sign in ("\u2010", "\u2011", "\u2012", "－", "\u200e-", "\u202a−")],
        *[("longitude_deg", cell, 38 + 45.5 / 60) for cell in ("038E4530", "38e4530", "03845.5E", "0384530E")],
        *[("longitude_deg", cell, 0.5) for cell in ("000E3000", "000E30", "00030E", "5E-1", "0.05E1")],
        ("longitude_deg", "354.8", -5.2),
        ("latitude_deg", "5206N", 52.1),
        ("latitude_deg", "5206.6S", -52.11),
        ("bandwidth_khz", "12.5k", 12.5),
        ("licensee", '="007"', "007"),
    ],
)
def test_ordinary_forms(read, column, cell, value):
    (row,) = read(table(**{column: [cell]}))
    assert (row["problem"], row[column]) == (None, pytest.approx(value))


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("longitude_deg", ["412.5"]),
        ("longitude_deg", ["354.8", "-35.5"]),
        ("latitude_deg", ["5275N"]),
        ("Latitude (°S)", ["-31.5"]),
        ("eirp_dbw", ["3-"]),
        ("eirp_dbw", ["5 M"]),
        *[("frequency_mhz", [cell]) for cell in ("=400+3", "403-401", "401 403", "401,402,403", "2 m")],
        ("frequency_mhz", ["401,403", "401,402,403"]),
        ("frequency_mhz", ["1675,1680", "403.1", "404.1"]),
    ],
)
def test_look_alikes_are_invalid(read, column, cells):
    assert repr(cells[0]) in read(table(**{column: cells}))[0]["problem"]


@pytest.mark.parametrize("cell", ["401-403", "401 – 403 MHz", "0.401 to 0.403 GHz", "401000 kHz - 403 MHz", "401..403"])
def test_a_range_gives_both_edges(read, cell):
    row = read(table(frequency_mhz=[cell, "404.5"], bandwidth_khz=["12.5", "25"]))[0]
    assert [row[f"frequency{part}_mhz"] for part in ("_low", "", "_high")] == [401, 402, 403]
    assert (row["bandwidth_khz"], row["problem"]) == (12.5, None)


@pytest.mark.parametrize("header", ["Latitude (°S)", "Lat (deg S)", "Latitude (S)", "Latitud Sur", "Широта, ю.ш."])
def test_a_hemisphere_in_the_header(read, header):
    assert read(table(**{header: ["31.5", "31°30'", "31 30 s", "10 N"]}))["latitude_deg"] == [-31.5, -31.5, -31.5, 10]


@pytest.mark.parametrize(
    ("line", "mhz"),
    [
        ("8.200;28.000;38;52°31'N", None),
        ("8.200;28.000;38,5;52.52", None),
        ("8.200;28.000;38;52.52", None),  # a coordinate does not vouch for a frequency
        ("8200;28.000;38;52°31'N", None),
        ("8.010;56.000;38;52°31'N", None),  # only both larger readings together reach 8025 MHz
        ("8.200;3.5;38;52°31'N", 8.2),
        ("8.200;3;10.000;52°31'N", 8.2),
        ("403.125;12.500;3;52°31'N", 403.125),
        ("14.200;3;10;52°31'N", 14.2),  # neither reading is protected
        ("8.200;1.000.000;38;52°31'N", 8200),
    ],
)
def test_a_point_in_a_file_with_semicolons(read, save, line, mhz):
    rows = read(save(f"id;frequency_mhz;bandwidth_khz;eirp_dbw;lat\nA;{line}\n"))
    if mhz is None:
        assert "may mark decimals or thousands" in rows[0]["problem"]
    else:
        assert (rows["frequency_mhz"], rows["problem"]) == ([mhz], [None])
        assert bool(rows.info.warnings) == (mhz == 14.2)


def test_late_cells_and_unused_columns_are_evidence_too(read, save):
    late = read(save("id;frequency_mhz\nA;8.200\n" + "B;9\n" * 5000 + "C;9.5\n"))
    unused = read(save("id;frequency_mhz;Fee\nA;8.200;12.50\n"))
    assert [(rows[0]["frequency_mhz"], rows[0]["problem"]) for rows in (late, unused)] == [(8.2, None)] * 2


def test_the_scans_own_bands_decide_whether_a_doubt_matters(read, save):
    path = save("id;frequency_mhz\nA;14.200\n")
    assert "'14.200' is ambiguous" in read(path, protected=lambda: [(14_000, 14_500)])[0]["problem"]


def test_a_doubtful_number_stops_a_stations_file(save):
    with pytest.raises(CheckerError, match=r"'8\.200' is ambiguous"):
        read_stations(save("station_id;station_type;frequency_mhz\nS;leo-8200-a;8.200\n"))


def test_a_column_of_units_may_hold_prefixes(read, save):
    assert read(save("id,Frequency,Unit\nA,461.5,M\nB,25.5,G\nC,1605,K\n"))["frequency_mhz"] == [461.5, 25500, 1.605]


@pytest.mark.parametrize(
    ("cells", "last"),
    [
        (["12.01.2026"], date(2026, 1, 12)),
        (["31.12.2026", "12.01.2026"], date(2026, 1, 12)),
        (["12.31.2026", "12.01.2026"], date(2026, 12, 1)),
        (["12.31.2026", "31.12.2026", "12.01.2026"], None),
        (["12/31/2026", "12.01.2026"], None),
        (["12.31.2026", "31/12/2026", "12/01/2026"], None),
        (["35/12/31", "26/12/01"], date(2026, 12, 1)),
        (["2026-12-20T23:00:00Z"], date(2026, 12, 21)),  # midnight in Berlin
        (["2026-12-20T23:59:59Z"], date(2026, 12, 20)),
        (["2026-12-21T00:00:00+01:00"], date(2026, 12, 21)),
        (["9999-12-31T23:00:00Z"], date(9999, 12, 31)),
        ([datetime(2026, 12, 20, 23, tzinfo=UTC)], date(2026, 12, 21)),
        ([datetime(2026, 12, 21, tzinfo=ZoneInfo("Pacific/Auckland"))], date(2026, 12, 21)),
        ([datetime(2026, 12, 20, 23)], date(2026, 12, 20)),
    ],
)
def test_dates(read, cells, last):
    row = read(table(valid_to=cells))[-1]
    assert (row["valid_to"], bool(row["problem"])) == (last, last is None)


def test_a_later_batch_that_shows_another_order_stops_the_job(read, monkeypatch):
    monkeypatch.setattr(limits, "BATCH_ROWS", 1)
    with pytest.raises(CheckerError, match=r"'12\.31\.2026' has another order"):
        read(table(valid_to=["12.01.2026", "12.31.2026"]))


def test_an_endless_time_is_no_date_and_a_hijri_year_is_named(read):
    assert read(table(valid_to=pa.array([2**63 - 1], pa.timestamp("us", "UTC"))))["valid_to"] == [None]
    assert "Hijri" in read(table(valid_to=["1448-05-12"])).info.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "position"),
    [
        ("gridReference", "-37.5000000 175.0000000", (-37.5, 175)),
        ("Coordinates", "52.1, 5.2", (52.1, 5.2)),
        ("Lon/Lat", "5,2; 52,1", (52.1, 5.2)),
        ("Position", "33°24'S 70°36'W", (-33.4, -70.6)),
        ("Position", "070W3600 33S2400", (-33.4, -70.6)),
        ("Position", "S 33.4, W 70.6", (-33.4, -70.6)),
        ("geometry", "POINT (5.2 52.1)", (52.1, 5.2)),
        ("coordinates", [5.2, 52.1], (None, None)),
        ("Location", "North mast", (None, None)),
    ],
)
def test_a_position_in_one_cell(read, header, cell, position):
    rows = read(table(**{header: [cell]}))
    assert (rows[0]["latitude_deg"], rows[0]["longitude_deg"]) == pytest.approx(position)
    assert (rows["problem"], rows.info.unused_columns) == ([None], [header] * (position[0] is None))


@pytest.mark.parametrize(
    "header",
    [
        "Identifiant;Fréquence assignée (kHz);Puissance (W);Gain d'antenne (dBi);Hauteur de l'antenne (mètres)",
        "Identificador;Frecuencia en kHz;Potencia (vatios);Ganancia (dBi);Altura de antena (metros)",
        "Kennung;Sendefrequenz [kHz];Sendeleistung in W;Antennengewinn (dBi);Höhe über Grund (m)",
        "Идентификатор;Частота, кГц;Мощность, Вт;Коэффициент усиления (дБи);Высота подвеса антенны, м",
        "المعرّف;التردد (كيلوهرتز);القدرة (واط);كسب الهوائي (dBi);ارتفاع الهوائي (م)",
        "编号;频率kHz;发射功率（瓦）;天线增益（dBi）;天线高度（米）",
    ],
)
def test_headers_in_other_languages(read, save, header):
    (row,) = read(save(f"{header}\nA;403100;10;3;20\n"))
    assert [row[name] for name in ("assignment_id", "frequency_mhz", "eirp_dbw", "height_m")] == ["A", 403.1, 13, 20]


def test_translations_guess_no_unit_and_give_way_to_english(read, save):
    with pytest.raises(CheckerError, match="'Частота' is not stated"):
        read(save("id,Частота\nA,403.1\n"))
    rows = read(save("id,Частота (МГц),Frequency (MHz),ЭИИМ (мВт)\nA,1,2,1000\n"))
    assert (rows["frequency_mhz"], rows["eirp_dbw"], rows.info.unused_columns) == ([2], [0], ["Частота (МГц)"])
    assert read(save("id,frequency_mhz,ЭИИМ (МВт)\nA,1,1\n"))["eirp_dbw"] == [60]
