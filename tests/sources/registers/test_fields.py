"""Fields that can change a verdict. All records are invented."""

import json
import math

import pyarrow as pa
import pytest

from checker.sources.registers.sns import Filing


def fields(count, values):
    return [str(values.get(place, "")) for place in range(1, count + 1)]


@pytest.fixture
def uls(read, tmp_path):
    """One licence at 40° N, 100° W. A far end lies due south if `far_end` is true."""

    def rows(fr=(), lo=(), an=(), far_end=False):
        place = {7: "F", 9: 1, 20: 40, 21: 0, 23: "N", 24: 100, 25: 0, 27: "W"}
        records = {
            "HD": (50, [{5: "WZZ9", 6: "A"}]),
            "FR": (29, [{7: 1, 8: 1, 11: 462, 17: 5, 27: 1, **dict(fr)}]),
            "LO": (51, [{**place, **dict(lo)}, {**place, 9: 2, 20: 39}]),
            "AN": (36, [{7: 1, 8: 1, 12: 12, **dict(an)}]),
            "PA": (22, [{8: 1, 9: 1 if far_end else 9, 10: 2}]),
        }
        for kind, (count, entries) in records.items():
            lines = ("|".join(fields(count, {1: kind, 2: 77, **entry})) + "\n" for entry in entries)
            (tmp_path / f"{kind}.dat").write_text("".join(lines))
        return read(tmp_path)

    return rows


@pytest.fixture
def ised(read, save):
    def row(changes):
        cells = fields(61, {1: "TX", 2: 403, 15: 3, 29: 10, 41: 50, 42: -100, 48: "09-1", **changes})
        return read(save(",".join(cells) + "\n"))[0]

    return row


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("uls", ("WZZA001", "1")),
        ("ised.csv", (None, "090000001-001")),
        ("acma", ("Invented Hill", "900001/1")),
        ("rsm.json", ("INVENTED PEAK", "1")),
        ("satnogs", ("INVENTED A", None)),
    ],
)
def test_names_and_licences(read, samples, name, expected):
    row = read(samples / name)[0]
    assert (row["name"], row["licence"]) == expected


@pytest.mark.parametrize(
    ("gain", "width", "azimuth", "far_end", "expected"),
    [
        (18, 360, 360, False, None),
        (18, 360, 90, False, None),
        (18, 360, 360, True, None),  # a hub with one remote station
        (18, 20, 360, False, 360),
        (40, 360, 0, False, None),
        (40, 360, 90, False, 90),  # a dish, whose beamwidth is a placeholder
        (40, 360, 360, True, 180),
    ],
)
def test_a_beamwidth_of_360_gives_no_beam(uls, gain, width, azimuth, far_end, expected):
    assert uls(an={17: width, 18: gain, 19: azimuth}, far_end=far_end)["azimuth_deg"] == [expected]


@pytest.mark.parametrize(
    ("fr", "lo", "expected"),
    [
        ({9: "MA"}, {}, [("air", None, None)]),
        ({9: "MO"}, {47: 3}, [("air", 3, None)]),
        ({9: "MO", 25: 40}, {45: 500}, [("ground", 40, 12)]),
        ({9: "MO", 25: 0}, {44: 20, 45: 5}, [("ground", 25, 12)]),
        ({9: "MO"}, {45: 10, 47: 2}, [("air", 2, None), ("ground", 10, 12)]),
        ({9: "FB2"}, {7: "F", 45: 10, 47: 2}, [("ground", None, 12)]),
    ],
)
def test_uls_units_and_aircraft(uls, fr, lo, expected):
    rows = uls(fr, {7: "M", 16: 30, **lo})
    assert [(row["platform"], row["count"], row["height_m"]) for row in rows] == expected
    assert rows["assumptions"] == ["units-take-turns" if count else None for _, count, _ in expected]
    assert rows["assignment_id"] == ["77/1/1/1/air", "77/1/1/1"][-len(expected) :]


NO_POSITION = dict.fromkeys((20, 21, 23, 24, 25, 27), "")


@pytest.mark.parametrize(
    ("lo", "latitude"),
    [
        ({}, 40),
        ({7: "6"}, None),
        ({7: "6", 11: 2, **NO_POSITION}, None),
        ({7: "6", 11: 2, 16: 50, **NO_POSITION}, 39),
        ({11: 2, **NO_POSITION}, None),
        ({7: "", 17: "S"}, None),
        ({28: 41}, None),
    ],
)
def test_a_uls_control_station_or_area_is_not_a_point(uls, lo, latitude):
    assert uls({9: "FX1"}, lo)["latitude_deg"] == [latitude]


def test_an_antenna_with_no_height_is_at_the_top_of_a_tall_structure(uls, ised):
    for row in (uls(lo={40: 120}, an={12: ""})[0], ised({29: "", 44: 120})):
        assert (row["height_m"], row["assumptions"]) == (120, "height-from-structure")
    assert [ised({29: "", 44: 8})["height_m"], ised({44: 120})["height_m"]] == [None, 10]


def test_ised_stations_and_classes(ised):
    counted = [ised({38: count}) for count in (0, 1, 200)]
    assert [(row["count"], row["assumptions"]) for row in counted] == [
        (None, None),
        (1, None),
        (200, "units-take-turns"),
    ]
    assert "'many'" in ised({38: "many"})["problem"]
    aircraft = ised({36: "TJ", 34: "CZZ1", 44: 90})
    assert (aircraft["platform"], aircraft["height_m"], aircraft["name"]) == ("air", None, "CZZ1")
    services = [ised({36: kind, 49: 9})["service"] for kind in ("", "UA", "RA", "FX", "MS")]
    assert services == ["satellite", "satellite", "radio astronomy", "fixed", None]


def test_a_new_zealand_radiosonde_flies_and_keeps_its_licence_type(read, samples, save):
    entry = json.loads((samples / "rsm.json").read_text())["items"][0]
    (row,) = read(save(json.dumps([entry | {"licenceType": "Meteorological Aid (Radiosonde)"}]), "nz.json"))
    assert (row["service"], row["platform"]) == ("Meteorological Aid (Radiosonde)", "air")
    assert row["system"] == entry["location"]


def test_satnogs_edges_and_drift(read, save):
    changes = [
        {"downlink_high": 137_500_000, "uplink_low": 145_900_000},
        {"downlink_low": 400_000_000, "downlink_drift": -25_000},
        {"downlink_low": 402_000_000, "downlink_high": 401_000_000, "downlink_drift": 1000},
        {"downlink_low": 400_000_000, "downlink_drift": "some"},
        {"downlink_low": "UHF"},
    ]
    rows = read(save(json.dumps([{"uuid": "u", "downlink_low": None, **change} for change in changes]), "a.json"))
    assert (rows["frequency_mhz"][:2], rows[0]["direction"]) == ([137.5, 399.99], "tx")
    assert (rows[2]["frequency_low_mhz"], rows[2]["frequency_high_mhz"]) == (401.000401, 402.000402)
    assert rows["assumptions"][:2] == [None, "frequency-drift"]
    assert "downlink_drift 'some'" in rows[3]["problem"] and "'UHF'" in rows[4]["problem"]


@pytest.mark.parametrize(
    ("emission", "carrier", "expected"),
    [
        ({"pep_max": 0.0, "pwr_ds_max": -59.9}, True, (0, 1000, None)),  # flat, but for rounding
        ({"pep_max": 0.0, "pwr_ds_max": -40.0}, True, (0, 10, 8199.5)),
        ({"pep_max": 0.0, "pwr_ds_max": -40.0}, False, (0, 10, 8195)),
        ({"pep_max": 0.0, "pwr_ds_max": -40.0, "design_emi": None}, False, (0, 10, 8195)),
        ({"pwr_ds_max": -50.0}, True, (10, 1000, None)),
    ],
)
def test_a_filed_density_is_reached_and_the_power_is_kept(read, emission, carrier, expected):
    group = {"grp_id": 1, "ntc_id": 5, "emi_rcp": "E", "freq_min": 8195.0, "freq_max": 8205.0}
    tables = {
        "com_el": [{"ntc_id": 5, "sat_name": "INVENTED"}],
        "grp": [group],
        "s_beam": [{**group, "gain": 0.0}],
        "emiss": [{"grp_id": 1, "seq_no": 1, "design_emi": "1M00G7D", **emission}],
        "carrier_fr": [{"grp_id": 1, "seq_emiss": 1, "freq_carr": 8200.0}] * carrier,
        "orbit": [{"ntc_id": 5, "orb_id": 1, "apog_km": 620.0, "perig_km": 600.0, "inclin_ang": 98.0}],
    }
    (row,) = read(pa.Table.from_pylist(list(Filing(tables).rows())))
    assert (row["eirp_dbw"], row["bandwidth_khz"], row["frequency_low_mhz"]) == expected
    density_dbw_hz = row["eirp_dbw"] - 10 * math.log10(row["bandwidth_khz"] * 1000)
    assert density_dbw_hz == pytest.approx(emission["pwr_ds_max"], abs=0.11)
    assert (row["altitude_km"], row["name"], row["licence"], row["problem"]) == (610, "INVENTED", "5", None)


@pytest.mark.parametrize(
    ("name", "envelope", "incomplete"),
    [
        ("rsm.json", {"page": 1, "totalItems": 6, "totalPages": 1}, False),
        ("rsm.json", {"page": 1, "totalItems": "60"}, True),
        ("rsm.json", {"page": 1, "totalPages": 3}, True),
        ("rsm.json", {"page": 3}, True),
        ("satnogs/transmitters.json", {"next": None}, False),
        ("satnogs/transmitters.json", {"next": "?page=2"}, True),
    ],
)
def test_one_page_of_many_is_incomplete(read, samples, save, name, envelope, incomplete):
    content = json.loads((samples / name).read_text())
    items = content if isinstance(content, list) else content["items"]
    rows = read(save(json.dumps({**envelope, "items": items}), "page.json"))
    assert (len(rows), rows.info.incomplete, bool(rows.info.warnings)) == (len(items), incomplete, incomplete)
