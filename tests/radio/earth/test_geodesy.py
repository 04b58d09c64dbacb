import numpy as np
import pytest
from pyproj import Geod

from checker.radio.antennas import unit_vectors
from checker.radio.earth import geodesy

KARNEY = Geod(ellps="WGS84")  # PROJ's geodesics, which share no code with ours


def turn_deg(first, second):
    return np.abs((first - second + 180) % 360 - 180)


def test_the_quarter_meridian_and_a_degree_of_the_equator():
    distance_km, at_tx, at_rx = geodesy.inverse([90, 0], [0, 1], 0, 0)
    assert distance_km == pytest.approx([10_001.965_729, 111.319_491], abs=1e-6)
    assert (at_tx[1], at_rx[0], at_rx[1]) == pytest.approx((270, 0, 90))


@pytest.mark.parametrize("receiver", [(45.6, -75.8), (0, 0), (-47.4, -179.9), (89.9, 20), (-33, 180)])
def test_distances_and_azimuths_agree_with_proj(receiver):
    rng = np.random.default_rng(1)
    true_km = np.concatenate([10 ** rng.uniform(-2, 4.3, 2000), rng.uniform(19_500, 20_003, 200)])  # to the antipode
    lat, lon = geodesy.forward(*receiver, rng.uniform(0, 360, len(true_km)), true_km)
    tx_deg, rx_deg, metres = KARNEY.inv(*np.broadcast_arrays(lon, lat, receiver[1], receiver[0]))
    distance_km, at_tx, at_rx = geodesy.inverse(lat, lon, *receiver)
    np.testing.assert_allclose(distance_km * 1000, metres, rtol=0, atol=0.001)
    assert max(turn_deg(at_tx, tx_deg).max(), turn_deg(at_rx, rx_deg).max()) < 1e-5
    assert min(at_tx.min(), at_rx.min()) >= 0 and max(at_tx.max(), at_rx.max()) <= 360


def test_one_site_twice_is_no_distance_and_nan_stays_nan():
    distance_km, at_tx, _ = geodesy.inverse([12.5, np.nan], [7, 7], 12.5, 7)
    assert distance_km[0] == 0 and np.isfinite(at_tx[0]) and np.isnan(distance_km[1])


def test_points_along_a_line_agree_with_proj():
    for lat, lon, azimuth, km in np.random.default_rng(2).uniform((-90, -180, 0, 0), (90, 180, 360, 20_000), (1000, 4)):
        found_lat, found_lon = geodesy.point(geodesy.line(lat, lon, azimuth), km)
        true_lon, true_lat, _ = KARNEY.fwd(lon, lat, azimuth, km * 1000)
        assert KARNEY.inv(found_lon, found_lat, true_lon, true_lat)[2] < 0.2


@pytest.mark.parametrize(("start", "azimuth"), [((60, 179.5), 80), ((-0.3, -0.3), 45), ((89.5, 10), 0.1)])
def test_a_track_stays_within_a_metre_over_the_antimeridian_equator_and_pole(start, azimuth):
    lat, lon = np.empty((2, 1001))
    geodesy.fill_track(geodesy.line(*map(float, (*start, azimuth))), 100.0, -0.1, 30, lat, lon)
    true_lat, true_lon = geodesy.forward(*start, azimuth, np.linspace(100, 0, 1001))
    assert KARNEY.inv(lon, lat, true_lon, true_lat)[2].max() < 1
    assert lon.min() >= -180 and lon.max() < 180


def test_a_geodesic_bows_toward_the_pole():
    middle = geodesy.midpoint_latitudes(50.0, np.array([60.0]), np.array([5000.0]))
    assert middle[0] == pytest.approx(geodesy.forward(50, 0, 60, 2500)[0], abs=1e-5)


def test_a_stretch_follows_its_geodesic_within_30_m():
    rng = np.random.default_rng(5)
    for lat, lon, azimuth in rng.uniform((-89.9, -180, 0), (89.9, 180, 360), (300, 3)):
        part = geodesy.stretch(geodesy.line(lat, lon, azimuth), 0.0, 1.0, 5000)
        steps = np.unique(np.linspace(0, part.steps, 20).astype(int))
        found = np.array([geodesy.place_on.py_func(part, step) for step in steps])
        true_lat, true_lon = geodesy.forward(lat, lon, azimuth, steps)
        assert KARNEY.inv(found[:, 1], found[:, 0], true_lon, true_lat)[2].max() < 30


def test_least_distances_are_never_too_long_and_are_close_within_3000_km():
    rng = np.random.default_rng(6)
    lat, lon = rng.uniform((-90, -180), (90, 180), (20_000, 2)).T
    for site in [(0.0, 0.0), (52.0, 179.0), (-89.0, 30.0)]:
        least_km = geodesy.least_distances_km(unit_vectors(lon, lat), np.arange(len(lat)), *site)
        true_km = geodesy.inverse(lat, lon, *site)[0]
        assert (least_km <= true_km).all() and (least_km > 0.985 * true_km)[true_km < 3000].all()
