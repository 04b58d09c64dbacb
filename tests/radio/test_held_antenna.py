import numpy as np
import pytest

from checker.radio import held_antenna
from checker.radio.antennas import Antenna, MeasuredPattern, dish, off_axis_deg, sector, unit_vectors
from tests.evidence.reference import grid

SIDE_LOBE = MeasuredPattern(((0, 30), (4, 5), (17, 0), (20, 24), (23, 0), (180, -10)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("antenna", [Antenna(sector, 8.0), Antenna(dish, 28.0), Antenna(SIDE_LOBE, 30.0)])
def test_no_direction_of_a_dense_grid_is_worse(antenna, seed):
    rng = np.random.default_rng(seed)
    lone, close = rng.uniform((0, -1), (360, 40), (10, 2)), rng.uniform((0, -1), (360, 30)) + rng.normal(0, 2, (15, 2))
    directions, power = unit_vectors(*np.concatenate([lone, close]).T), np.repeat([1.0, 0.3], [10, 15])
    sources = held_antenna.as_sources(directions, np.zeros(25), np.full(25, np.inf))
    sources[held_antenna.POWER] = power
    dome = np.radians([[0, 360, 5, 90]])
    found, *axis = held_antenna.worst_directions(antenna.lobes, sources, dome, np.empty((6, 0), "f4"), 1.0)[0]

    def received(axes):
        return 10 ** (antenna.gain_dbi(off_axis_deg(axes[:, None], directions)) / 10) @ power

    assert found == pytest.approx(received(unit_vectors(*np.degrees(axis))[None])[0], rel=0.01)
    assert 10 * np.log10(received(unit_vectors(*grid(5, 65, 0.5).T)).max() / found) <= held_antenna.ERROR_DB
