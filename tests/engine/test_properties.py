"""Seeded random scenes."""

import numpy as np
import pandas as pd
import pytest

from tests.evidence import families
from tests.evidence.model import db
from tests.evidence.paths import Path
from tests.scans import DISH, SONDE, ground, random_scene, scan, verdicts

KEY = ["assignment_id", "station_id", "criterion"]
NAMED = ["violation", "contributes", "study"]


@pytest.mark.parametrize("where", ["inland", "sea", "auto", "terrain", "unwanted"])
def test_screening_changes_nothing_that_matters(where, hills):
    if where == "terrain":
        scene, options = random_scene(4, 450, 0.49, (50.5, 10.5), eirp_dbw=-75), {"terrain": hills}
    elif where == "unwanted":
        rows, stations = random_scene(5, 600, 9, eirp_dbw=5)
        for index, row in enumerate(rows):  # many lie beside a range, or at half its frequency
            row["frequency_mhz"] *= [1, 0.5, 0.99, 0.992][index % 4]
        scene, options = (rows, stations), {"unwanted_emissions": True}
    else:
        scene, options = random_scene(1, 600, 9, eirp_dbw=-5), {"zone": where}
    quick, full = (scan(*scene, screening=screening, **options) for screening in (True, False))
    assert quick.summary["pairs"]["computed"] < full.summary["pairs"]["computed"]
    assert len(quick.findings)
    pd.testing.assert_frame_equal(quick.assignments, full.assignments)
    pd.testing.assert_frame_equal(quick.findings, full.findings)
    near = full.stations.margin_db < 20
    assert np.allclose(quick.stations.margin_db[near], full.stations.margin_db[near], atol=0.1)


def test_screening_by_the_pattern_loses_no_beam():
    rng, rows = np.random.default_rng(8), []
    for index, bearing in enumerate(rng.uniform(0, 2 * np.pi, 1500)):
        away_deg = 10 ** rng.uniform(-4, 0.3)
        place = {
            "latitude_deg": 52 + away_deg * np.cos(bearing),
            "longitude_deg": 5 + away_deg * np.sin(bearing) / 0.616,
        }
        azimuth_deg = (np.degrees(bearing) + 180 + rng.choice([1, 10, 180]) * rng.normal()) % 360
        beam = {
            "azimuth_deg": azimuth_deg,
            "elevation_deg": rng.choice([0, -45, -89, 5]),
            "gain_dbi": rng.uniform(4, 50),
        }
        height_m, eirp_dbw = 10 ** rng.uniform(0, 3), rng.uniform(-90, 0)
        rows.append(ground(f"A{index}", frequency_mhz=468.8, height_m=height_m, eirp_dbw=eirp_dbw, **place, **beam))
    station = SONDE | {"station_type": "dcs-earth-460", "gain_dbi": 10, "gso_longitude_deg": 0}
    quick, full = (scan(rows, [station], screening=screening) for screening in (True, False))
    pd.testing.assert_frame_equal(quick.findings, full.findings)
    unaimed = scan([row | {"pattern": "omni"} for row in rows], [station])
    assert len(quick.findings) > 100 and quick.summary["pairs"]["computed"] < unaimed.summary["pairs"]["computed"]


@pytest.fixture(scope="module")
def scene():
    return random_scene(2, 240, 1.5, eirp_dbw=-12)


def test_row_order_never_matters(scene):
    rows, stations = scene
    shuffled = [rows[index] for index in np.random.default_rng(0).permutation(len(rows))]
    first, second = scan(rows, stations), scan(shuffled, stations[::-1])
    assert "contributes" in verdicts(first)
    tables = [result.findings.drop(columns="row").sort_values(KEY, ignore_index=True) for result in (first, second)]
    pd.testing.assert_frame_equal(*tables)


def test_more_power_never_helps(scene):
    rows, stations = scene
    louder = [row | {"eirp_dbw": row["eirp_dbw"] + 3 * (index % 2)} for index, row in enumerate(rows)]
    before, after = scan(rows, stations, all_pairs=True), scan(louder, stations, all_pairs=True)
    assert np.allclose(
        before.findings.margin_db - after.findings.margin_db, 3 * (1 - before.findings.row % 2), atol=0.03
    )
    assert (after.stations.margin_db <= before.stations.margin_db + 0.03).all()


def test_budgets_add_up_and_no_sum_is_below_its_parts(scene):
    result = scan(*scene, all_pairs=True)
    found = result.findings
    gains = found.eirp_dbw + found.count_db + found.bandwidth_db + found.tx_pattern_db + found.rx_gain_dbi
    # Each term is rounded to 0.01 dB.
    assert np.allclose(gains - found.path_loss_db - found.shielding_db - found.noise_dbw, found.level_db, atol=0.035)
    assert np.allclose(found.level_db + found.margin_db, found.limit_db, atol=1e-6)
    sums = result.stations.set_index(KEY[1:]).margin_db
    assert (sums <= found.groupby(KEY[1:]).margin_db.min()[sums.index]).all()


def test_the_budget_shows_the_models_own_loss():
    rows = [ground(latitude_deg=52 + km / 111, frequency_mhz=8200, eirp_dbw=60) for km in (2, 30, 120)]
    for station in (DISH, DISH | {"pointing": "fixed", "azimuth_deg": 20, "elevation_deg": 10}):
        for found in scan(rows, [station], all_pairs=True).findings.itertuples():
            row = rows[found.row - 1]
            loss_db = row["eirp_dbw"] - db(Path(row, station, False, 8200).watts(found.percent)[0])
            assert found.path_loss_db == pytest.approx(loss_db, abs=0.006)


@pytest.mark.parametrize("seed", range(1, len(families.FAMILIES), 3))
def test_adding_a_source_never_lowers_a_sum(seed):
    _, site, rows = families.scene(seed, most=150)
    rng, rows = np.random.default_rng(seed), [{"assignment_id": "A", **row} for row in rows]
    faint = rows[0] | {"platform": "space", "gso_longitude_deg": None, "latitude_deg": None, "longitude_deg": None}
    faint |= {"altitude_km": 800, "inclination_deg": 98, "eirp_dbw": rows[0]["eirp_dbw"] - 45, "height_m": None}
    stages = [rows[: rng.integers(1, len(rows) + 1)], rows, [*rows, faint]]
    margins_db = [scan(some, [site], screening=False).stations.margin_db.fillna(200) for some in stages]
    assert (np.diff(margins_db, axis=0) <= 0.25).all()


def test_without_the_named_every_station_complies(scene):
    rows, stations = scene
    kept = [row for row, verdict in zip(rows, verdicts(scan(rows, stations)), strict=True) if verdict not in NAMED]
    assert set(scan(kept, stations).stations.verdict) == {"pass"}


def test_a_crowded_band_is_cleared_with_little_to_spare():
    rng = np.random.default_rng(3)
    rows = [
        ground(f"A{i}", frequency_mhz=round(rng.uniform(401, 404), 4), eirp_dbw=rng.normal(-78, 3)) for i in range(6000)
    ]
    named = np.isin(verdicts(scan(rows, [SONDE])), NAMED)
    assert named.sum() > 2000
    after = scan([row for row, gone in zip(rows, named, strict=True) if not gone], [SONDE])
    assert 0 <= after.stations.margin_db.min() < 1
