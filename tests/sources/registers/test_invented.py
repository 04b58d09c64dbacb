import json
import random
import shutil
from datetime import date

import numpy as np
import pyarrow as pa
import pytest

from checker.errors import CheckerError
from checker.sources.io import limits
from checker.sources.registers.cells import Lookup
from checker.sources.registers.pointing import aim_at_far_ends, drop_tracking
from checker.sources.registers.sns import Filing


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "format"),
    [("ised.csv", "ised"), ("acma", "acma"), ("uls", "uls"), ("rsm.json", "rsm"), ("satnogs", "satnogs")],
)
def test_recognised_plain_zipped_and_in_small_batches(read, samples, tmp_path, monkeypatch, name, format):
    rows = read(samples / name)
    assert (rows.info.format, set(rows["problem"]), rows.info.unused_columns) == (format, {None}, [])
    assert len(set(rows["assignment_id"])) == len(rows)
    monkeypatch.setattr(limits, "BATCH_ROWS", 2)
    assert read(shutil.make_archive(tmp_path / "export", "zip", samples, name)) == rows


def test_ised(read, samples):
    rows = read(samples / "ised.csv")
    assert (rows["eirp_dbw"], rows["direction"]) == ([32.15, None, None, 52.15], ["tx", "rx", "rx", "tx"])
    assert (rows["azimuth_deg"], rows[0]["height_m"]) == ([90, 270, None, None], 50)
    edit(samples / "ised.csv", '"90","-0.1"', '"0","-0.1"')
    edit(samples / "ised.csv", '"TW"', '"T","W"')
    rows = read(samples / "ised.csv")
    assert (rows[0]["azimuth_deg"], rows[0]["assumptions"]) == (pytest.approx(89.885, abs=1e-3), "azimuth-from-far-end")
    assert "ised.csv, line 3 is broken: it has 62 cells" in rows[2]["problem"]


def test_ised_under_a_title(read, samples, save):
    assert read(save("My extract\n\n" + (samples / "ised.csv").read_text("utf-8-sig"))) == read(samples / "ised.csv")


def test_acma(read, samples):
    rows = read(samples / "acma")
    assert rows["eirp_dbw"] == [36.5, None, 20, 10, None]  # a stated 0 W gives way to power, gain and loss
    assert rows["azimuth_deg"] == [180, 0, None, None, None]
    assert rows["latitude_deg"] == [-25, -25.2, -25, None, -25.2]
    assert rows["status"] == ["granted", "granted", "expired", None, "granted"]
    assert (rows[2]["height_m"], rows[0]["licensee"]) == (None, "Invented Pty Ltd")
    edit(samples / "acma/device_details.csv", "\n1,", "\n999,")
    edit(samples / "acma/device_details.csv", ",501", ",501.0")
    edit(samples / "acma/device_details.csv", "10,W,3", "10,hp,3")
    edit(samples / "acma/site.csv", "Invented Flat", "Flat, Invented")
    changed = read(samples / "acma")
    assert changed["assignment_id"] == rows["assignment_id"]
    assert "site.csv, line 3 is broken" in changed[1]["problem"]
    assert "'10 hp'" in changed[3]["problem"]


def test_uls(read, samples):
    link, cancelled, mobile = read(samples / "uls")
    assert (link["eirp_dbw"], link["licensee"], link["valid_to"]) == (40, "Invented Links Inc", date(2031, 2, 3))
    assert (link["frequency_low_mhz"], link["frequency_high_mhz"], link["bandwidth_khz"]) == (8085, 8115, 10_000)
    assert link["azimuth_deg"] == 180  # toward the passive repeater, not the path's end
    assert (cancelled["status"], cancelled["eirp_dbw"]) == ("cancelled", 22.15)
    assert (mobile["frequency_mhz"], mobile["radius_km"], mobile["azimuth_deg"]) == (2065, 80, None)


def test_uls_quirks(read, samples):
    clean = read(samples / "uls")
    for path in (samples / "uls").iterdir():
        path.write_bytes(
            path.read_bytes().replace(b"\n", b"|new|\r\n").replace(b"1 Invented", b"Caf\xe9\r\r\nInvented")
        )
    assert read(samples / "uls") == clean


@pytest.mark.parametrize(
    ("name", "old", "new", "why"),
    [
        ("LO", "1 Invented", "1|Invented", "LO.dat, line 1 is broken: it has 52 fields"),
        ("LO", "|W|", "||", "'105 0 0.0 ?'"),
        ("EM", "10M0D7W|", "10M0D7W|a|", "EM.dat, line 1 is broken"),
        ("FR", "FR|1|", "F?|1|", "FR.dat, line 1 is broken"),
    ],
)
def test_a_broken_uls_record_spoils_only_its_rows(read, samples, name, old, new, why):
    edit(samples / f"uls/{name}.dat", old, new)
    first, *others = read(samples / "uls")["problem"]
    assert why in first
    assert others == [None, None]


def test_a_uls_mobile_with_no_radius_has_no_position(read, samples):
    edit(samples / "uls/LO.dat", "80.0", "")
    assert read(samples / "uls")[2]["latitude_deg"] is None


def test_the_later_uls_day_wins(read, samples, tmp_path):
    for name, day in (("b", "Mon Jan 06"), ("a", "Tue Jan 07")):
        (samples / "uls/counts").write_text(f"File Creation Date: {day} 08:00:00 EST 2025\n  3 /out/FR.dat\n")
        shutil.make_archive(tmp_path / "days" / name, "zip", samples / "uls")
        edit(samples / "uls/FR.dat", "|70.0|" if name == "b" else "|60.0|", "|60.0|")
    assert read(tmp_path / "days")["eirp_dbw"] == [30, 22.15, 25]


@pytest.mark.parametrize("table", ["uls/LO.dat", "uls/FR.dat", "acma/site.csv", "acma/device_details.csv"])
def test_an_export_with_a_table_cut_or_absent_stops_the_job(read, samples, table):
    path = samples / table
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(CheckerError, match=f"{path.name} is cut short"):
        read(path.parent)
    path.unlink()
    with pytest.raises(CheckerError, match=f"lacks {path.name}"):
        read(path.parent)


def test_uls_counts_show_a_cut_between_lines(read, samples):
    (samples / "uls/counts").write_text("  4 /out/FR.dat\n")
    with pytest.raises(CheckerError, match="has 3 lines"):
        read(samples / "uls")


def test_rsm(read, samples):
    rows = read(samples / "rsm.json")
    assert rows["platform"] == ["ground", "ground", "space", "space", "space", "ground"]
    assert rows["gso_longitude_deg"] == [None, None, 160, None, None, None]
    assert rows["latitude_deg"] == [-42.5, None, None, None, None, -45.5]
    edit(samples / "rsm.json", "LAT_LONG_NZGD2000_D2000", "NZTM")
    edit(samples / "rsm.json", "-45.5", "45.5")
    rows = read(samples / "rsm.json")
    assert ("'NZTM'" in rows[0]["problem"], "northern" in rows[5]["problem"]) == (True, True)


def test_rsm_pages(read, samples, tmp_path):
    page, folder = json.loads((samples / "rsm.json").read_text()), tmp_path / "pages"
    folder.mkdir()
    for number in (1, 2, 3):
        part = {**page, "page": number, "items": page["items"][2 * number - 2 : 2 * number]}
        (folder / f"page_{number}.json").write_text(json.dumps(part))
    assert read(folder) == read(samples / "rsm.json")
    assert "2 of the 6 rows" in read(folder / "page_1.json").info.warnings[0]
    (folder / "page_2.json").unlink()
    with pytest.raises(CheckerError, match="pages are missing"):
        read(folder)


def test_satnogs(read, samples):
    rows = read(samples / "satnogs")
    assert (rows["norad_id"], rows["direction"]) == (["99001;70001", "70002", "99001"], ["tx", "tx", "rx"])
    assert (rows["frequency_mhz"], rows[1]["status"]) == ([137.5, 401.05, 402], "re-entered")
    assert read(samples / "satnogs/transmitters.json")[1]["status"] == "active"
    with pytest.raises(CheckerError, match="one list of SatNOGS transmitters"):
        read(samples / "satnogs/satellites.json")


def test_a_space_filing(read):
    def group(number, notice, side):
        return {
            "grp_id": number,
            "ntc_id": notice,
            "emi_rcp": side,
            "beam_name": "B",
            "freq_min": 401.0,
            "freq_max": 402.0,
        }

    groups = [group(1, 1, "E"), group(2, 2, "E"), {**group(3, 2, "R"), "bdwdth": 200}, group(4, 3, "R")]
    orbit = {"ntc_id": 1, "inclin_ang": 97.5999984741211, "perig": 5.0, "perig_exp": 2, "nbr_sat_pl": 4}
    tables = {
        "com_el": [{"ntc_id": 1, "sat_name": "INVENTED"}],
        "grp": groups,
        "emiss": [{"grp_id": n, "seq_no": 1, "pep_max": 3.0, "design_emi": "10K0G1D--"} for n in (1, 2, 3, 4, 9)],
        "s_beam": [{**g, "gain": 2.0} for g in groups],
        "carrier_fr": [{"grp_id": 2, "seq_emiss": 1, "freq_carr": mhz} for mhz in (401.25, 401.75)],
        "assgn": [{"grp_id": 3, "freq_mhz": 401.5}],
        "orbit": [{**orbit, "orb_id": 1, "apog": 520.0}, {**orbit, "orb_id": 2, "apog": 39_000.0}],
        "geo": [{"ntc_id": 2, "long_nom": 0.0}],
        "e_as_stn": [{"grp_id": 3, "seq_no": 1, "gain": 10.0, "lat_dec": 50.0, "long_dec": 5.0}],
        "e_stn": [{"ntc_id": 3, "lat_dec": 40.0, "long_dec": 4.0}],
    }
    found = list(Filing(tables).rows())
    rows = read(pa.table({key: [row.get(key) for row in found] for key in {key for row in found for key in row}}))
    assert rows["altitude_km"][:2] == [510, None]  # an eccentric orbit is left unassessed
    assert (rows[0]["inclination_deg"], rows[0]["count"], rows[0]["frequency_low_mhz"]) == (97.6, 4, 401)
    assert rows["eirp_dbw"][:5] == [5, 5, 5, 5, 13]
    assert (rows["frequency_mhz"][2:4], rows["gso_longitude_deg"][2:5]) == ([401.25, 401.75], [0, 0, 0])
    assert (rows[4]["frequency_high_mhz"], rows[4]["platform"], rows[5]["direction"]) == (401.6, "ground", "rx")
    assert "belongs to no group" in rows[6]["problem"]


def test_a_corrupt_access_file(read, save):
    with pytest.raises(CheckerError, match="cut short or corrupt"):
        read(save(b"\0\1\0\0Standard Jet DB".ljust(8192, b"\0"), "filing.mdb"))


@pytest.mark.parametrize(
    ("azimuth", "gain", "width", "ends", "expected"),
    [
        ("181", "40", None, [(-1, 0)], "181"),
        ("999", "40", None, [(-1, 0)], "180"),
        (None, "40", None, [(1, 0)], "360"),
        ("170", "40", None, [(-1, 0)], "180"),
        ("170", "12", "60", [(-1, 0)], "170"),  # inside a sector's beam
        (None, "9", "360", [(-1, 0)], None),  # a collinear antenna gains no direction
        ("0", "40", None, [(-1, 0), (1, 0)], "0"),
        ("90", "40", None, [(-1, 0), (1, 0)], None),
        ("90", "40", None, [(0, 0)], "90"),  # the far end is a copy of the site
        ("east", "40", None, [(-1, 0)], "east"),  # stays, to be reported
    ],
)
def test_far_ends(azimuth, gain, width, ends, expected):
    cells = {"azimuth_deg": azimuth, "gain_dbi": gain, "beamwidth_deg": width}
    row = {name: pa.array([value], pa.string()) for name, value in cells.items()}
    aim_at_far_ends(row, (np.array([40.0]), np.array([10.0])), np.zeros(len(ends), int), np.add(ends, (40.0, 10.0)).T)
    assert row["azimuth_deg"].to_pylist() == [expected]
    assert row["assumptions"][0].is_valid == (expected not in (None, azimuth))


def test_only_an_earth_station_that_points_at_the_arc_keeps_its_pointing():
    # From 45°N, a satellite 30° to the east is at azimuth 140.8° and elevation 30.3°.
    cells = {
        "latitude_deg": ["45", "45", "38.9"],
        "azimuth_deg": ["140.8", "140.8", "180"],
        "elevation_deg": ["30.3", "10", "45"],
    }
    row = {name: pa.array(values) for name, values in cells.items()}
    drop_tracking(row, np.ones(3, bool))
    assert row["azimuth_deg"].to_pylist() == ["140.8", None, None]


@pytest.mark.parametrize("seed", range(5))
def test_joins_equal_a_plain_loop(seed):
    rng = random.Random(seed)
    right, left = ([rng.choice([None, "1", "2", "11", "é", "123456"]) for _ in range(n)] for n in (seed * 3, 20))
    lookup = Lookup(
        [pa.record_batch({"key": pa.array(right, pa.string()), "at": pa.array(range(len(right)), pa.int64())})], "key"
    )
    pairs = [(i, j) for i, a in enumerate(left) for j, b in enumerate(right) if a and a == b]
    owners, rows = lookup.every(pa.array(left))
    assert list(zip(owners.tolist(), rows["at"].to_pylist(), strict=True)) == pairs
    assert lookup.first(pa.array(left))["at"].to_pylist() == [dict(pairs[::-1]).get(i) for i in range(20)]
