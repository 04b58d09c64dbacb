"""The hand-written vector code, against plain numpy."""

import numba
import numpy as np
import pytest

from checker.radio import antennas, elementary
from checker.radio.space import constellations, sky, tracked_low
from checker.radio.space.orbits import Orbit
from checker.radio.space.views import Observer


def test_exp_and_log1p_have_ten_digits():
    exp, log1p = numba.njit(lambda x: elementary.exp(x)), numba.njit(lambda x: elementary.log1p(x))
    wide, small = np.random.default_rng(0).uniform(-700, 700, 3000), np.linspace(0, 1, 1000)
    np.testing.assert_allclose([exp(x) for x in wide], np.exp(wide), rtol=2e-11)
    np.testing.assert_allclose([log1p(x) for x in small], np.log1p(small), rtol=1e-10)
    assert np.isnan(exp(np.nan)) and exp(-np.inf) < 1e-300


@pytest.mark.parametrize("step_db", [0.1, 0.5])
@pytest.mark.parametrize("columns", [1, 3, 8, 10, 17])
def test_a_sum_of_two_powers_equals_that_of_every_pair_of_bins(columns, step_db):
    rng, bins = np.random.default_rng(columns), int(30 / step_db)
    first, second = (rng.dirichlet(np.full(bins, 0.3), columns).T.astype(np.float32) for _ in range(2))
    found = constellations.added(*(constellations.Histogram(0.0, each) for each in (first, second)), step_db)
    grid = np.append(0, 10 ** (step_db * np.arange(1, len(found.chances)) / 10))
    sums = (grid[:bins, None] + grid[:bins]).ravel()
    below = np.searchsorted(grid, sums, "right") - 1
    upper = (sums - grid[below]) / (grid[below + 1] - grid[below])
    for k in range(columns):
        chance = np.outer(first[:, k], second[:, k]).ravel()
        plain = np.bincount(below, chance * (1 - upper), len(grid)) + np.bincount(below + 1, chance * upper, len(grid))
        np.testing.assert_allclose(found.chances[:, k], plain, rtol=1e-4, atol=1e-8)


@pytest.mark.parametrize(("count", "weathers", "lowest_deg"), [(1, 1, 5), (40, 19, 5), (3000, 9, 5), (200, 32, 40)])
def test_low_sources_give_each_cell_the_sum_of_their_gains(count, weathers, lowest_deg):
    rng, antenna = np.random.default_rng(count), antennas.Antenna(antennas.dish, 45.0)
    azimuth_deg, depth_deg = rng.uniform((0, 4.5), (360, 5.5), (count, 2)).T
    power, weight = rng.uniform(0.1, 1, (count, weathers)).astype(np.float32), rng.uniform(0.1, 1, count)
    chosen = rng.permutation(count)
    lattice = tracked_low.low_sources(antenna, lowest_deg, azimuth_deg, depth_deg, power)
    found = tracked_low.received(lattice, chosen, weight, np.full(weathers, 0.01, np.float32))
    sources = antennas.unit_vectors(azimuth_deg, lowest_deg - depth_deg)[chosen]
    gain_dbi = antenna.gain_dbi(antennas.off_axis_deg(sources[:, None], sky.centres(sky.grid_boxes(lowest_deg))))
    plain = (power[chosen] * weight[:, None]).T @ 10 ** (gain_dbi / 10) + 0.01
    assert np.abs(10 * np.log10(found / plain)).max() < 0.15


def test_turned_chances_are_those_of_the_turned_boxes():
    seen, lowest = sky.tracking(Orbit(7200, 60), Observer(48, 0, 6378), 5), np.radians(5)
    turned = numba.njit(lambda *given: sky.fill_turned_chances(*given))
    plain, found = numba.njit(lambda *given: sky.chance_in(*given)), np.empty(sky.TURNS)
    for box in sky.split_round(seen.coarse, antennas.unit_vectors(100, 9), 0.01, sky.FINENESS)[::7, :4].copy():
        turned(seen.cumulative, lowest, box, found)
        starts = (box[0] + 1e-12 + np.arange(sky.TURNS) * 2 * np.pi / sky.TURNS) % (2 * np.pi)
        wanted = [plain(seen.cumulative, lowest, start, start + box[1] - box[0] - 2e-12, *box[2:]) for start in starts]
        np.testing.assert_allclose(found, wanted, rtol=1e-6, atol=1e-13)
