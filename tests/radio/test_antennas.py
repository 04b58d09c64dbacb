import numpy as np

from checker.radio import antennas


def test_the_falling_patterns_never_rise_by_more_than_they_state():
    angle_deg, unknown = np.linspace(0, 180, 18_001), np.full(18_001, np.nan)
    for pattern in antennas.FALLING:
        for peak_dbi in np.arange(antennas.DIRECTIONAL_FROM_DBI, 95, 0.37):
            gain_dbi = pattern(angle_deg, np.full(len(angle_deg), peak_dbi), unknown)
            assert (gain_dbi - np.minimum.accumulate(gain_dbi)).max() <= antennas.FALLING_WITHIN_DB


def test_the_least_angle_is_that_of_the_nearest_elevation():
    aside_deg, tilt_deg = np.random.default_rng(0).uniform((-360, -90), (360, 90), (500, 2)).T
    toward = antennas.unit_vectors(aside_deg, np.linspace(-90, 90, 1801)[:, None])
    plain_deg = antennas.off_axis_deg(antennas.unit_vectors(0, tilt_deg), toward).min(axis=0)
    shortfall_deg = plain_deg - antennas.least_off_axis_deg(aside_deg, tilt_deg)
    assert shortfall_deg.min() > -1e-6 and shortfall_deg.max() < 0.05
