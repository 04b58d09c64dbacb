"""Counts and records of real exports, which were worked out apart from these readers."""

from collections import Counter

import pytest

from checker.errors import CheckerError
from checker.sources.orbits.catalogue import read_orbits

BANDS = [
    *[(137, 138), (400.15, 406), (460, 470), (1164, 1300), (1559, 1610), (1668.4, 1710), (2025, 2110), (5010, 5030)],
    *[(7750, 7850), (8025, 8400), (25_500, 27_000)],
]
SITE = ("frequency_mhz", "bandwidth_khz", "eirp_dbw", "latitude_deg", "longitude_deg", "ground_elevation_m", "height_m")
LINK = (*SITE, "gain_dbi", "azimuth_deg", "elevation_deg")


@pytest.fixture
def registers(reference_data):
    return reference_data / "registers"


def check(rows, key, names, *values):
    (row,) = (row for row in rows if row["assignment_id"] == key)
    for name, value in zip(names, values, strict=True):
        assert row[name] == (
            pytest.approx(value, abs=0.005 if name == "eirp_dbw" else 1e-6) if isinstance(value, float) else value
        )


def by_band(rows):
    centres = [row["frequency_low_mhz"] or row["frequency_mhz"] or 0 for row in rows]
    return [sum(low <= centre <= high for centre in centres) for low, high in BANDS]


def in_band(row):
    return any(by_band([row]))


def test_ised(read, registers):
    rows = read(registers / "ised")
    assert (Counter(rows["direction"]), set(rows["problem"]), set(rows["assumptions"])) == (
        {"tx": 40, "rx": 15},
        {None},
        {None},
    )
    assert len({key.split("/")[0] for key in rows["assignment_id"] if key.endswith("TX")}) == 32
    check(
        rows, "010037257-001/8160/TX", LINK, 8160, 27500, 33.10, 45.47083333, -76.10111111, 86, 80, 43.6, 134.2, -0.183
    )
    check(
        rows, "010030935-006/8160/TX", (*SITE, "gain_dbi"), 8160, 30000, 32.10, 45.33916667, -75.90388889, 81, 74, 42.9
    )
    check(rows, "010032153-003/8130/TX", (*SITE, "gain_dbi"), 8130, 27400, 29.18, 45.45513889, -75.58541667, 53, 28, 41)
    check(
        rows, "011084055-001/8230/RX", LINK, 8230, 101230, None, 45.58583333, -75.80927778, 270, 6.845, 55.4, None, None
    )
    assert [row["azimuth_deg"] for row in rows if row["service"]] == [None] * 12


def test_acma(read, registers):
    rows = read(registers / "acma")
    assert (len(rows), set(rows["problem"]), rows["status"].count(None)) == (25, {None}, 9)
    assert by_band(rows) == [0, 6, 11, 0, 0, 0, 0, 0, 2, 4, 0]
    check(rows, "10660717/1:3230379", LINK, 8222.095, 29650, 41.70, -23.729977, 150.533851, 596, 15, 37.3, 356.13, None)
    check(rows, "10271089/1:1933265", LINK, 7807, 59300, 32.80, -28.227005, 151.48898, 622, 30, 37.3, 69.19, 0)
    check(rows, "10334270/1:2107879", LINK, 404.2, 25, 15.00, -22.905965, 148.149787, 457, 20, 16.2, 290.4, None)
    check(rows, "1986157/1:979062", ["eirp_dbw"], 35.8)


def test_uls(read, registers):
    mon, tue, wed = (read(registers / f"fcc-uls/l_mw_{day}.zip") for day in ("mon", "tue", "wed"))
    rows = [*mon, *tue, *wed]
    assert (len(mon), len(tue), len(wed)) == (10_373, 4_639, 10_566)
    empty = [sum(row[name] is None for row in rows) for name in ("eirp_dbw", "emission", "latitude_deg", "problem")]
    assert empty == [12, 8, 20, len(rows)]
    assert sum(row["status"] == "cancelled" for row in rows) == 88
    edges = [
        (r["frequency_low_mhz"] or r["frequency_mhz"], r["frequency_high_mhz"] or r["frequency_mhz"]) for r in rows
    ]
    assert [(a, b) for a, b in edges if any(a < high and b > low for low, high in BANDS)] == [(2025.5, 2109.5)]
    names = (*SITE, "azimuth_deg", "gain_dbi")
    check(
        tue,
        "956257/1/3/1",
        (*names, "radius_km"),
        2067.5,
        12000,
        26.8,
        40.602583,
        -122.658889,
        9.1,
        6.1,
        None,
        18,
        112.7,
    )
    check(mon, "960563/1/5/1", names, 6825, 10000, 40.3, 35.316333, -119.03925, 111.9, 25.9, 78.8, 42.3)
    check(mon, "1000822/1/1/1", names, 946.5, 500, 22.7, 36.527028, -95.653583, 224.9, 137.2, 135.7, None)
    check(wed, "974248/1/11/1", LINK, 19405, 30000, 16.4, 32.782222, -96.775556, 140.5, 15.2, 39, 263.9, -2)
    check(wed, "993621/1/1/1", (*SITE, "status"), 946.875, 250, 28.0, 18.48575, -66.943222, 104.9, 138.7, "cancelled")
    latest = {row["assignment_id"].split("/")[0]: day for day in (mon, tue, wed) for row in day}
    expected = [row for day in (mon, tue, wed) for row in day if latest[row["assignment_id"].split("/")[0]] is day]
    assert read(registers / "fcc-uls") == expected


def test_new_zealand(read, registers):
    rows = read(registers / "nz-rsm/licences-2025-07-18.json.gz")
    assert (len(rows), len(set(rows["assignment_id"])), len(set(rows["licensee"]))) == (82_345, 82_345, 3_341)
    assert by_band(rows) == [0, 52, 3773, 53, 0, 0, 349, 0, 214, 508, 0]
    assert sum(problem is not None for problem in rows["problem"]) == 23 + 1  # no frequency; a lost minus sign
    names = ("frequency_mhz", "latitude_deg", "longitude_deg")
    assert [[rows[at][name] for name in names] for at in (65, 66, 385, 386, 1336, 27139)] == [
        [468.4375, None, None],
        [463.25, -42.5960866, 172.8045593],
        [8133.145, -40.5835277, 176.4454515],
        [7821.825, -40.5600499, 176.0366974],
        [2071.35, -46.52864, 168.37913],
        [403, -36.7910253, 174.6257405],
    ]
    assert [row["platform"] for row in rows if row["assignment_id"].startswith("111236/")] == ["space"] * 4
    page = read(registers / "nz-rsm/api-page-1.json.gz")
    assert (page["assignment_id"], sum(by_band(page))) == (rows["assignment_id"][:1000], 54)


def test_satnogs(read, registers):
    rows = read(registers / "satnogs/transmitters-2024-09-26.json.gz")
    assert Counter(rows["status"]) == {"active": 2308, "inactive": 1326}
    sent = [row for row in rows if row["direction"] == "tx" and in_band(row)]
    active = [row for row in sent if row["status"] == "active"]
    assert by_band(sent) == [97, 622, 22, 7, 5, 54, 8, 0, 9, 78, 1]
    assert by_band(active) == [71, 400, 16, 7, 5, 52, 6, 0, 9, 71, 1]
    orbits = read_orbits([registers / "orbits/celestrak-active-2024-09-26.tle.gz"]).elements
    found = [[number in orbits for number in row["norad_id"].split(";")] for row in active]
    assert Counter(hits.index(True) if any(hits) else None for hits in found) == {0: 461, 1: 66, None: 111}
    joined = read(registers / "satnogs")
    statuses = {row["assignment_id"]: row["status"] for row in joined}
    assert Counter(statuses[row["assignment_id"]] for row in active) == {"active": 627, "dead": 7, "re-entered": 4}
    names = ("system", "norad_id", "frequency_mhz")
    check(joined, "kE4VaYKpnFmzEquEjKKi8D", names, "NOAA 19", "33591", 137.1)
    check(joined, "iGPN87g9R4dungWm2vjS2n", names, "FENGYUN 3A", "32958", 8145.95)
    check(joined, "YHVFKvLdZaAbXSX3Xyo8u5", names, "SPARTAN", "99672;48964", 400.36)


def test_space_filing(read, registers, save):
    path = registers / "itu-sns/PRO_API_v20220519.mdb"
    names = ("platform", "frequency_mhz", "bandwidth_khz", "eirp_dbw", "gain_dbi", "altitude_km", "inclination_deg")
    assert [[row[name] for name in names] for row in read(path)] == [
        ["space", 436.5675, 125, -8.8, 1.2, 550, 97.6],
        ["ground", 436.5675, 125, 49, 16, None, None],
    ]
    with pytest.raises(CheckerError, match="cut short or corrupt"):
        read(save(path.read_bytes()[: 4096 * 200], "cut.mdb"))
