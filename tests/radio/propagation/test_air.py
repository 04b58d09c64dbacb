import numpy as np
import pytest

from checker.radio.earth import geodesy
from checker.radio.propagation import air, ground, p528

SITE = (10.0, -30.0)
AT_SEA = ground.Surroundings(zone="sea")


@pytest.fixture
def losses(make_paths):
    def find(distance_km, percents, model=air, **values):
        paths = make_paths(SITE, *geodesy.forward(*SITE, 90, distance_km), **values)
        return model.trace(paths, AT_SEA).loss_db(np.array(percents, dtype=float), np.arange(len(paths.flat)))

    return find


def test_heights_are_above_the_flat_profile_and_at_least_1_5_m(losses):
    found = losses(
        250, [1, 20], tx_height_m=3000, tx_ground_elevation_m=900, rx_ground_elevation_m=400, rx_height_m=1.0
    )
    np.testing.assert_allclose(found, p528.predict(250, 1.5, 3500, 1680, vertical=True).loss_db([1, 20]))


def test_the_loss_is_held_below_1_and_above_50_percent(losses):
    rare, one, half, most = losses(300, [0.01, 1, 50, 90], tx_height_m=1001)[0]
    assert rare == one < half == most


def test_below_1_percent_low_paths_may_be_ducted(losses):
    rare, one = losses(300, [0.01, 1], tx_height_m=1000)[0]
    on_the_ground = losses(300, [0.01, 1], ground, tx_height_m=1000)[0]
    assert rare == on_the_ground[0] < one
    assert one == pytest.approx(p528.predict(300, 10, 1000, 1680, vertical=True).loss_db([1])[0, 0])


def test_above_20_km_there_is_free_space_up_to_the_horizon(losses):
    found = losses([40, 720, 735], [1, 50], tx_height_m=30_010)  # the horizons add up to 727 km
    np.testing.assert_allclose(found[0], 32.45 + 20 * np.log10(1680 * 50), atol=0.001)
    np.testing.assert_allclose(found[1], 32.45 + 20 * np.log10(1680 * np.hypot(720, 30)), atol=0.001)
    np.testing.assert_allclose(found[2], losses(735, [1, 50], tx_height_m=20_000)[0])


def test_beyond_2000_km_the_loss_is_held(losses):
    near, at, far = losses([1900, 2000, 9000], [20], tx_height_m=10_000)[:, 0]
    assert near < at == pytest.approx(far)


def test_frequencies_outside_p528_have_no_loss(losses):
    found = losses([100] * 3, [0.01, 20], frequency_mhz=[99, 30_001, 40_000], tx_height_m=[500, 500, 25_000])
    assert np.isnan(found).all()


def test_a_path_does_not_depend_on_its_company(losses):
    together = losses([90, 400, 700], [5], tx_height_m=9000, frequency_mhz=[403, 8200, 22_000])
    assert together[1] == losses(400, [5], tx_height_m=9000, frequency_mhz=8200)[0]


def test_the_bound_holds(random_paths, check_bound):
    rng = np.random.default_rng(1)
    for percent in [0.001, 0.1, 1, 5, 20, 50]:
        for farthest_km, highest_m in [(60, 1000), (900, 40_000), (6000, 20_000)]:
            check_bound(air, random_paths(rng, SITE, 150, farthest_km, highest_m, top_mhz=30_000), percent, AT_SEA)
