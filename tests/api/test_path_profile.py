import numpy as np
import pytest

from checker.api.path_profile import path_profile
from checker.api.setup import load
from tests.scans import SONDE, ground, table

STATION = SONDE | {"latitude_deg": 50.2, "longitude_deg": 10.5, "ground_elevation_m": 100}
FAR = ground(latitude_deg=50.8, longitude_deg=10.5, ground_elevation_m=140)


def ridge(folder):
    """An invented tile: a plain at 200 m, with a ridge of 900 m along 50.6° N that is 180 m wide."""
    heights = np.full((1201, 1201), 200, ">i2")
    heights[479:482] = 900
    folder.mkdir(exist_ok=True)
    heights.tofile(folder / "N50E010.hgt")
    return folder


def profile_of(assignment, **options):
    setup = load(table([STATION]), {"zone": "inland", **options})
    return path_profile(assignment, setup.receivers[0], setup.options)


def test_a_narrow_ridge_survives_the_thinning(tmp_path):
    profile = profile_of(FAR, terrain=ridge(tmp_path))
    assert (profile.has_terrain, profile.tx_m, profile.rx_m, len(profile.ground_m)) == (True, 230, 210, 240)
    assert max(profile.ground_m) == 900
    assert profile.distance_km[np.argmax(profile.ground_m)] == pytest.approx(22.25, abs=0.15)  # 0.2° of latitude


def test_without_terrain_it_is_level_with_the_lower_site_and_curves_with_the_earth():
    profile = profile_of(FAR)
    assert (profile.has_terrain, {*profile.ground_m}, profile.tx_m, profile.rx_m) == (False, {100}, 170, 110)
    assert max(profile.bulge_m) == pytest.approx(66.74**2 / 8 / 8931 * 1000, abs=0.1)  # ΔN = 45 gives 8,931 km


def test_a_path_that_leaves_the_tiles_is_flat(tmp_path):
    assert not profile_of(FAR | {"latitude_deg": 51.4}, terrain=ridge(tmp_path)).has_terrain


@pytest.mark.parametrize(
    "change", [{"platform": "air"}, {"radius_km": 5}, {"latitude_deg": None}, {"latitude_deg": 50.2}]
)
def test_only_a_path_between_two_sites_on_the_ground_has_one(change):
    assert profile_of(FAR | change) is None
