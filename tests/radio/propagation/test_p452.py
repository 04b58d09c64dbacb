import csv

import numpy as np
import pytest

from checker.radio.propagation import p452
from checker.radio.propagation.p452.gases import gas_table, path_gas_db_km
from checker.radio.propagation.p676 import specific_attenuation

PERCENTS = [0.001, 0.01, 0.1, 1, 3, 10, 20, 50]


def analysed(frequency_ghz, x, h, tx_m, rx_m, delta_n=45.0, clutter=()):
    paths = p452.new_paths(np.array([frequency_ghz]), x[-1], h[0] + tx_m, h[-1] + rx_m, delta_n)
    p452.analyse_profiles(paths, np.array([0, len(x)]), x, h, np.array(clutter, dtype=float))
    return paths


def zones_of(x, zone):
    zones = np.zeros(1, p452.ZONES)
    p452.summarise_zones(np.array(x, dtype=float), np.array(zone, dtype=np.uint8), zones[0])
    return zones


def losses(paths, zone=p452.INLAND, latitude_deg=45.0):
    p452.prepare(paths, zones_of([0, paths["distance_km"][0]], [zone, zone]), np.array([latitude_deg]), 325)
    return p452.loss_db(paths, PERCENTS, [0])[0]


def midpoint_latitude(case):
    """On a sphere of 6371 km, half the profile's length from the transmitter, as the validation examples have it."""
    lat1, lat2, east = np.radians([case["phit_n"], case["phir_n"], case["phir_e"] - case["phit_e"]])
    bearing = np.arctan2(np.sin(east), np.cos(lat1) * np.tan(lat2) - np.sin(lat1) * np.cos(east))
    arc = case["dtot"] / 2 / 6371
    return np.degrees(np.arcsin(np.sin(lat1) * np.cos(arc) + np.cos(lat1) * np.sin(arc) * np.cos(bearing)))


def validation_cases(folder):
    for file in sorted(folder.glob("results/*.csv")):
        profile = folder / "profiles" / file.name.replace("result", "profile")
        points = np.loadtxt(profile, delimiter=",", skiprows=1, usecols=(0, 1, 2, 4)).T.copy()
        for row in csv.DictReader(file.read_text().splitlines()):
            case = {name.split()[0]: text.strip() for name, text in row.items()}
            yield points, {name: text if name in ("profile", "path") else float(text) for name, text in case.items()}


def test_all_595_itu_validation_cases(reference_data):
    fields = {
        "theta_t": "tx_angle_mrad",
        "theta_r": "rx_angle_mrad",
        "dlt": "tx_horizon_km",
        "dlr": "rx_horizon_km",
        "hm": "roughness_m",
        "hte": "tx_duct_m",
        "hre": "rx_duct_m",
        "Lbfsg": "free_space_db",
        "Ld50": "diffraction_50_db",
    }
    errors = []
    for (x, h, clutter, zone), case in validation_cases(reference_data / "reference/p452-18"):
        paths = analysed(case["f"], x, h, case["htg"], case["hrg"], case["DN"], clutter)
        zones = zones_of(x, zone)
        zones["tx_coast_km"], zones["rx_coast_km"] = case["dct"], case["dcr"]
        air = {"pressure_hpa": case["press"], "temperature_c": case["temp"]}
        antennas = {"vertical": case["pol"] == 2, "gains_dbi": case["Gt"] + case["Gr"]}
        p452.prepare(paths, zones, np.array([midpoint_latitude(case)]), case["N0"], **air, **antennas)
        found = {name: paths[field][0] for name, field in fields.items()}
        found |= {"dtm": zones["land_km"][0], "dlm": zones["inland_km"][0], "b0": 10 ** paths["log_beta0"][0]}
        assert found == pytest.approx({name: case[name] for name in found}, abs=1e-3), case
        assert paths["line_of_sight"][0] == (case["path"] == "Line of Sight")
        errors.append(abs(p452.loss_db(paths, [case["p"]], [0])[0, 0] - case["Lb"]))
    assert len(errors) == 595
    assert np.max(errors) < 0.001


@pytest.mark.parametrize(
    ("frequency_ghz", "percent", "expected_db"),
    [(0.1, 50, 156.8371), (25, 50, 224.6491), (2, 0.01, 132.5310), (2, 1, 152.4971), (2, 20, 188.9493)],
)
def test_some_cases_of_the_itu_100_km_land_path(frequency_ghz, percent, expected_db):
    paths = analysed(frequency_ghz, np.arange(101.0), np.zeros(101), 10, 10, delta_n=42.496465)
    p452.prepare(paths, zones_of([0, 100], [2, 2]), np.array([51.35034]), 326.521892, gains_dbi=25)
    assert p452.loss_db(paths, [percent], [0])[0, 0] == pytest.approx(expected_db, abs=0.001)


def test_a_short_clear_path_has_the_free_space_loss():
    found = losses(analysed(2.0, np.linspace(0, 1, 11), np.zeros(11), 100, 100))
    assert found[-1] == pytest.approx(92.4 + 20 * np.log10(2.0) + 0.007, abs=0.001)


def test_a_ridge_that_grazes_the_ray_is_a_6_db_knife_edge():
    h = np.zeros(101)
    h[50] = 500 - 500 * 5 * 5 / p452.effective_radius_km(45.0)
    paths = analysed(10.0, np.linspace(0, 10, 101), h, 500, 500)
    losses(paths)
    assert paths["diffraction_50_db"][0] == pytest.approx(6.03 + (1 - np.exp(-6.03 / 6)) * 10.2, abs=0.01)


def test_clutter_counts_only_50_m_or_more_from_the_ends():
    x, h = np.array([0, 0.04, 0.5, 0.96, 1]), np.zeros(5)
    bare, at_ends, between = (
        losses(analysed(2.0, x, h, 10, 10, clutter=clutter))[-1]
        for clutter in ((), (20, 20, 0, 20, 20), (0, 0, 20, 0, 0))
    )
    assert bare == at_ends < between - 20


def test_the_flat_profile_is_the_limit_of_fine_sampling():
    rng = np.random.default_rng(1)
    for _ in range(300):
        f, d, tx_m, rx_m = 10 ** rng.uniform((-1, -2, 0, 0), (1.69, 3.2, 3, 3))
        level_m, zone = rng.uniform(0, 60), rng.choice([p452.INLAND, p452.SEA])
        x = d * (1 - np.cos(np.linspace(0, np.pi, 20_001))) / 2  # closest near the ends, where the horizons may be
        sampled = analysed(f, x, np.full(len(x), level_m), tx_m, rx_m)
        closed = p452.new_paths(np.array([f]), d, level_m + tx_m, level_m + rx_m, 45.0)
        p452.analyse_flat(closed, np.array([level_m]))
        np.testing.assert_allclose(losses(closed, zone), losses(sampled, zone), atol=0.02)
        for field in ("line_of_sight", "tx_angle_mrad", "rx_angle_mrad"):
            np.testing.assert_allclose(closed[field], sampled[field], atol=0.001)


def test_zones_change_midway_between_points():
    zones = zones_of([0, 2, 4, 10, 20, 30, 40], [1, 3, 3, 1, 2, 2, 1])
    assert zones[0].tolist() == pytest.approx((6 / 40, 33, 20, 1, 33))


def test_the_gas_table_follows_the_line_by_line_sum():
    rng = np.random.default_rng(2)
    for f, sea in [(0.1, 0.0), (50.0, 1.0), *zip(rng.uniform(0.1, 50, 300), rng.random(300), strict=True)]:
        exact = sum(specific_attenuation(f, 1013.0, 288.15, (7.5 + 2.5 * sea) * 288.15 / 216.7))
        assert path_gas_db_km(gas_table(), np.log10(f), sea) == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize("frequency_ghz", [0.0999, 50.01, np.nan])
def test_no_loss_is_given_outside_the_frequency_range(frequency_ghz):
    assert np.isnan(losses(analysed(frequency_ghz, np.linspace(0, 80, 50), np.zeros(50), 10, 10))).all()


def test_percentages_are_held_at_the_ends():
    paths = analysed(1.0, np.linspace(0, 80, 50), np.zeros(50), 10, 10)
    inside = losses(paths)
    assert p452.loss_db(paths, [0, 1e-5, 90], [0])[0].tolist() == [inside[0], inside[0], inside[-1]]
