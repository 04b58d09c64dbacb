import pickle
from dataclasses import fields, replace

import numpy as np
import pytest

from checker.errors import CheckerError
from checker.radio.earth import geodesy
from checker.radio.earth.terrain import Terrain
from checker.radio.propagation import ground, p452
from checker.radio.propagation.ground import Surroundings

PERCENTS = np.array([0.01, 1, 20])
KANSAS, NORTH_SEA, SYDNEY, FIJI = (38.5, -98.5), (56.0, 3.0), (-33.9, 151.2), (-16.8, 179.9)


def losses(paths, surroundings):
    return ground.trace(paths, surroundings).loss_db(PERCENTS, np.arange(len(paths.flat)))


@pytest.fixture(scope="module")
def mountains(tmp_path_factory, write_hgt):
    """Invented ranges, a plain and a plateau around 39° N 99° W, with one tile of sixteen absent."""
    folder = tmp_path_factory.mktemp("mountains")

    def height_m(lat, lon):
        ranges = (
            2500 * np.maximum(np.sin(lat * 9) * np.sin(lon * 7), 0) ** 3 * (1 + 0.2 * np.sin(lat * 700 + lon * 900))
        )
        return np.where(lat < 38.2, 300, np.where(lon > -97.6, 1500, 300 + ranges))

    for south in range(37, 41):
        for west in range(-101, -97):
            if (south, west) != (39, -100):
                write_hgt(folder, south, west, height_m)
    return Terrain(folder)


def test_the_flat_profile_lies_at_the_lower_site(make_paths):
    on_a_hill = make_paths(KANSAS, 39.2, -98.5, tx_ground_elevation_m=700, rx_ground_elevation_m=500)
    on_a_mast = make_paths(KANSAS, 39.2, -98.5, tx_ground_elevation_m=500, rx_ground_elevation_m=500, tx_height_m=230)
    np.testing.assert_allclose(losses(on_a_hill, Surroundings()), losses(on_a_mast, Surroundings()))


def test_angles_are_to_the_other_antenna_or_to_the_horizon(make_paths):
    paths = make_paths(KANSAS, *geodesy.forward(*KANSAS, 90, [1, 200]), tx_height_m=110)
    traced = ground.trace(paths, Surroundings(zone="inland"))
    assert traced.line_of_sight.tolist() == [True, False]
    assert traced.rx_elevation_deg == pytest.approx([5.707, -0.0857], abs=0.001)  # atan(0.1), and √(2h/ae)
    assert traced.tx_elevation_deg == pytest.approx([-5.714, -0.2844], abs=0.001)
    assert traced.slant_km == pytest.approx([1.005, 200], abs=0.001)
    assert traced.no_terrain.all() and not traced.missing_tiles


def test_frequencies_outside_the_model_have_no_loss_and_no_bound(make_paths):
    paths = make_paths(KANSAS, [39, 41, 41], -98, frequency_mhz=[99, 50_001, 100])
    assert np.isnan(losses(paths, Surroundings())).all(axis=1).tolist() == [True, True, False]
    assert np.isnan(ground.bound(paths, 1, Surroundings())[0]).tolist() == [True, True, False]


def test_an_unknown_zone_is_refused():
    with pytest.raises(CheckerError, match="'coastal'; it must be one of auto, inland, sea"):
        Surroundings(zone="coastal")


def test_no_paths_give_no_losses(make_paths, mountains):
    paths = make_paths(KANSAS, [], [])
    assert losses(paths, Surroundings(mountains)).shape == (0, 3)
    assert ground.bound(paths, 1, Surroundings(mountains))[0].shape == (0,)


def test_terrain_gives_the_loss_of_a_profile_drawn_point_by_point(make_paths, mountains):
    paths = make_paths(KANSAS, 38.9, -100.4, tx_ground_elevation_m=4000)  # with terrain, that elevation is not used
    d = paths.distance_km[0]
    x = np.linspace(0, d, int(np.ceil(d / (111.2 / 1200))) + 1)
    lat, lon = geodesy.forward(*KANSAS, paths.rx_azimuth_deg[0], d - x)
    h = mountains.heights_m(lat, lon)
    drawn = p452.new_paths(np.array([1.68]), d, h[0] + 30, h[-1] + 10, 45)
    p452.analyse_profiles(drawn, np.array([0, len(x)]), x, h, np.empty(0))
    p452.prepare(drawn, np.array([(0, d, d, 500, 500)], p452.ZONES), np.array([np.median(lat)]), 325)
    np.testing.assert_allclose(losses(paths, Surroundings(mountains)), p452.loss_db(drawn, PERCENTS, [0]), atol=0.02)


def test_a_path_that_lacks_a_tile_is_flat_and_names_it(make_paths, mountains):
    paths = make_paths(
        KANSAS, [38.9, 40.5, 42.5, 38.9], [-98.2, -100.5, -98.5, -98.2], flat=[False, False, False, True]
    )
    traced = ground.trace(paths, Surroundings(mountains))
    assert traced.no_terrain.tolist() == [False, True, True, True]
    assert traced.missing_tiles == {"N39W100", "N41W099", "N42W099"}
    np.testing.assert_array_equal(losses(paths, Surroundings(mountains))[1:], losses(paths, Surroundings())[1:])


def test_open_sea_needs_no_tile_but_a_lake_does(make_paths, tmp_path):
    empty = Surroundings(Terrain(tmp_path))
    paths = make_paths(NORTH_SEA, 57.0, 2.0)
    traced = ground.trace(paths, empty)
    assert not traced.no_terrain[0] and not traced.missing_tiles
    np.testing.assert_allclose(losses(paths, empty), losses(paths, Surroundings(zone="sea")), atol=0.05)
    assert ground.trace(make_paths((47.6, -87.2), 47.8, -87.6), empty).missing_tiles == {"N47W088"}


def test_a_path_does_not_depend_on_its_company(random_paths, mountains):
    paths = random_paths(np.random.default_rng(3), KANSAS, 600, 300)
    surroundings = pickle.loads(pickle.dumps(Surroundings(mountains)))
    together = losses(paths, Surroundings(mountains))
    arrays = {f.name: value for f in fields(paths) if isinstance(value := getattr(paths, f.name), np.ndarray)}
    for i in range(0, 600, 15):
        alone = replace(paths, **{name: values[i : i + 1] for name, values in arrays.items()})
        np.testing.assert_array_equal(losses(alone, surroundings)[0], together[i])


@pytest.mark.parametrize("zone", ["inland", "sea", "auto"])
def test_the_bound_holds_on_flat_paths(random_paths, check_bound, zone):
    rng = np.random.default_rng(4)
    for receiver in [KANSAS, NORTH_SEA, SYDNEY, FIJI, (0.0, 9.5), (71.0, 25.0), (-89.9, 0.0), (43.6, -79.4)]:
        for percent, farthest_km in [(0.001, 400), (0.0125, 3000), (0.3, 19_000), (2, 100), (20, 1000), (50, 200)]:
            check_bound(ground, random_paths(rng, receiver, 300, farthest_km), percent, Surroundings(zone=zone))


def test_the_bound_holds_for_an_inland_area_that_reaches_the_shore(make_paths):
    shore = make_paths(NORTH_SEA, *geodesy.forward(*NORTH_SEA, 160, 290), flat=True)
    lat, lon = geodesy.forward(*NORTH_SEA, 160, [690])
    centre = replace(shore, tx_latitude_deg=lat, tx_longitude_deg=lon)
    for percent, loss_db in zip(PERCENTS, losses(shore, Surroundings())[0], strict=True):
        assert ground.bound(centre, percent, Surroundings())[0] <= loss_db


@pytest.mark.parametrize("zone", ["inland", "sea"])
def test_the_bound_holds_over_mountains(random_paths, check_bound, mountains, zone):
    rng = np.random.default_rng(5)
    for percent in [0.001, 0.01, 0.1, 1, 5, 20, 50] * 2:
        receiver = rng.uniform(37, 41), rng.uniform(-101, -97)
        check_bound(ground, random_paths(rng, receiver, 400, 400), percent, Surroundings(mountains, zone))


def test_the_bound_holds_over_real_hills_and_coasts(random_paths, check_bound, real_tiles):
    rng = np.random.default_rng(6)
    surroundings = Surroundings(Terrain(real_tiles))
    for percent in [0.001, 0.1, 2, 20, 50]:
        for low, high, farthest_km in [((49, 11), (51, 12), 150), ((55.6, -2.4), (56, -2), 400)]:
            check_bound(
                ground, random_paths(rng, tuple(rng.uniform(low, high)), 500, farthest_km), percent, surroundings
            )


@pytest.mark.parametrize("receiver", [KANSAS, NORTH_SEA, SYDNEY])
@pytest.mark.parametrize("percent", [0.0125, 20])
def test_the_bound_is_close_where_screening_decides(make_paths, check_bound, receiver, percent):
    rng = np.random.default_rng(7)
    sites = geodesy.forward(*receiver, rng.uniform(0, 360, 500), rng.uniform(200, 700, 500))
    paths = make_paths(receiver, *sites, frequency_mhz=rng.choice([403, 1680, 8200], 500))
    assert np.median(check_bound(ground, paths, percent, Surroundings())) < 6
